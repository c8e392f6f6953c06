import { excerpt } from "../excerpt.ts";
import type { Card } from "./abaqus_cards.ts";
import { type Frame, nodeFrame } from "./abaqus_frames.ts";
import { isLabel, type Row } from "./abaqus_row.ts";
import type { Scope } from "./abaqus_scope.ts";
import { abaqusType } from "./abaqus_types.ts";
import type { Draft } from "./draft.ts";

export function readNodes(
  card: Card,
  frame: Frame,
  scope: Scope,
  draft: Draft,
): void {
  const name = card.options.get("NSET");
  const set = name ? scope.set("node", name) : undefined;
  const rectangular = nodeFrame(card);
  for (const row of card.rows()) {
    const label = row.label(0, "a node's number");
    checkNodeFields(row, label);
    const point = frame(rectangular(row.vector(1, "a coordinate")));
    if (!point.every(Number.isFinite)) {
      row.fail(`node ${label} is moved out of range; check its placement`);
    }
    let node = scope.numbers.node.get(label);
    if (node === undefined) {
      node = draft.addNode(point[0], point[1], point[2]);
      scope.numbers.node.add(label, node);
    } else {
      // As in Abaqus, the last definition holds.
      draft.coordinates.splice(3 * node, 3, ...point);
    }
    set?.add(node);
  }
}

/** Decimal commas would otherwise pass for further coordinates. */
function checkNodeFields(row: Row, label: number): void {
  const { length } = row.fields;
  if (length <= 4) return;
  const normal = Math.hypot(...row.vector(4, "a direction cosine"));
  if (length > 7 || (normal !== 0 && Math.abs(normal - 1) > 0.1)) {
    row.fail(
      `node ${label} has ${
        length - 1
      } values, which are not three coordinates and a unit normal; write numbers with a decimal point`,
    );
  }
}

export function readElements(card: Card, scope: Scope, draft: Draft): void {
  const typeName = card.required("TYPE");
  const type = abaqusType(typeName, card.head);
  const name = card.options.get("ELSET");
  const set = name ? scope.set("element", name) : undefined;
  const rows = card.rows();
  for (const row of rows) {
    const label = row.label(0, "an element's number");
    let fields = row.fields.slice(1);
    // A beam may add a node for its orientation, and a connector leave one out.
    if (type.dimension < 2) {
      fields = fields.filter((field) => field !== "").slice(0, type.nodeCount);
    }
    const onFirstLine = fields.length;
    while (fields.length < type.nodeCount) {
      const more = rows.next().value;
      if (more === undefined) break;
      fields = fields.concat(more.fields);
    }
    if (fields.length !== type.nodeCount) {
      const found = fields.length > type.nodeCount && !endsInComma(row)
        ? onFirstLine
        : fields.length;
      row.fail(
        `element ${label} has ${found} nodes, but ${
          excerpt(typeName)
        } has ${type.nodeCount}; correct the line or the type, and check that the file is complete`,
      );
    }
    if (scope.numbers.element.get(label) !== undefined) {
      row.fail(`element ${label} is defined twice; renumber one of them`);
    }
    const nodes = fields.map((field) => findNode(field, scope, row));
    const element = draft.addElement(type, label, nodes);
    scope.numbers.element.add(label, element);
    set?.add(element);
  }
}

function endsInComma({ source, start, end }: Row): boolean {
  return source.text.slice(start, end).trimEnd().endsWith(",");
}

function findNode(field: string, scope: Scope, row: Row): number {
  const own = isLabel(field)
    ? scope.numbers.node.get(Number(field))
    : undefined;
  if (own !== undefined) return own;
  const [node, ...others] = scope.members("node", field, row);
  if (node === undefined || others.length > 0) {
    row.fail(`the set ${excerpt(field)} is not one node; give a node's number`);
  }
  return node;
}
