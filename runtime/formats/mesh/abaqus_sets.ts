import { excerpt } from "../excerpt.ts";
import type { Card } from "./abaqus_cards.ts";
import type { Row } from "./abaqus_row.ts";
import type { Kind, Scope } from "./abaqus_scope.ts";
import { namedSide, sidesOf } from "./abaqus_types.ts";
import { type Draft, type DraftGroup, faceKey } from "./draft.ts";
import type { Numbering } from "./numbering.ts";

/** *Nset and *Elset. */
export function readSet(card: Card, scope: Scope, draft: Draft): void {
  const kind: Kind = card.keyword === "NSET" ? "node" : "element";
  const set = scope.set(kind, card.required(card.keyword));
  const instance = card.options.get("INSTANCE");
  const from = instance === undefined
    ? scope
    : scope.instances.get(instance.toUpperCase()) ?? card.head.fail(
      `there is no instance ${excerpt(instance)}; check its name`,
    );

  if (kind === "node" && card.options.has("ELSET")) {
    const name = card.required("ELSET");
    for (const element of membersOf(from, "element", name, card.head, draft)) {
      for (const node of draft.nodesOf(element)) set.add(node);
    }
  }
  for (const row of card.rows()) {
    const lists = card.options.has("GENERATE")
      ? [generated(row, from.numbers[kind], draft)]
      : row.fields.filter((field) => field !== "")
        .map((field) => membersOf(from, kind, field, row, draft));
    for (const list of lists) for (const member of list) set.add(member);
  }
}

function membersOf(
  scope: Scope,
  kind: Kind,
  field: string,
  row: Row,
  draft: Draft,
): Iterable<number> {
  const members = scope.members(kind, field, row);
  if (members instanceof Set) {
    draft.reserveMembers(members.size, (reason) => row.fail(reason));
  }
  return members;
}

/** A range may run over gaps in the numbering. */
function generated(row: Row, numbers: Numbering, draft: Draft): number[] {
  const first = row.label(0, "the first number of a range");
  const last = row.label(1, "the last number of a range");
  const step = row.fields.length > 2 ? row.label(2, "a range's step") : 1;
  if (last < first || step === 0 || row.fields.length > 3) {
    row.fail(
      "this is not a range; write the first number, the last and a positive step",
    );
  }
  const length = Math.floor((last - first) / step) + 1;
  draft.reserveMembers(
    Math.min(length, numbers.labels.length),
    (reason) => row.fail(reason),
  );
  const labels = length <= numbers.labels.length
    ? Array.from({ length }, (_, i) => first + i * step)
    : numbers.labels.filter((label) =>
      label >= first && label <= last && (label - first) % step === 0
    );
  return labels.map((label) => numbers.get(label))
    .filter((index) => index !== undefined);
}

/** *Surface, of element faces or of nodes. Analytical surfaces are no part of the mesh. */
export function readSurface(card: Card, scope: Scope, draft: Draft): void {
  const type = card.options.get("TYPE")?.toUpperCase() ?? "ELEMENT";
  const derived = card.options.has("COMBINE") || card.options.has("CROP");
  if (derived || (type !== "ELEMENT" && type !== "NODE")) return;
  const surface = scope.entry(card.required("NAME")).surface ??= {
    elements: [],
    parts: [],
    nodes: [],
  };
  const withoutSide: number[] = [];
  for (const row of card.rows()) {
    const [field, side] = row.fields;
    const kind = type === "NODE" ? "node" : "element";
    for (const member of membersOf(scope, kind, field, row, draft)) {
      if (kind === "node") surface.nodes.push(member);
      else if (side) addSide(surface, member, side.toUpperCase(), row, draft);
      else withoutSide.push(member);
    }
  }
  if (withoutSide.length > 0) addFreeSides(surface, withoutSide, scope, draft);
}

function addSide(
  surface: DraftGroup,
  element: number,
  name: string,
  row: Row,
  draft: Draft,
): void {
  const { type, labels } = draft.blockOf[element];
  const side = namedSide(type, name) ?? row.fail(
    `element ${labels[draft.placeOf[element]]} has no face ${
      excerpt(name)
    }; name one of its faces, such as S1`,
  );
  const nodes = draft.nodesOf(element);
  if (side === "whole") surface.elements.push(element);
  else surface.parts.push(side.map((place) => nodes[place]));
}

/** Found once for all the surfaces of a scope, which are read after its elements. */
const freeSides = new WeakMap<Scope, ReadonlyMap<number, readonly Side[]>>();

interface Side {
  readonly element: number;
  readonly nodes: number[];
}

/** With no face named, a surface has those that no two elements share. */
function addFreeSides(
  surface: DraftGroup,
  elements: readonly number[],
  scope: Scope,
  draft: Draft,
): void {
  const space = Math.max(...[...draft.blocks.keys()].map((t) => t.dimension));
  const isCell = (element: number): boolean =>
    draft.blockOf[element].type.dimension === space;
  if (!freeSides.has(scope)) {
    const { labels } = scope.numbers.element;
    const all = scope.instances.size > 0
      ? [...draft.blockOf.keys()]
      : labels.map((label) => scope.numbers.element.get(label)!);
    freeSides.set(scope, findFreeSides(all.filter(isCell), draft));
  }
  for (const element of new Set(elements)) {
    if (!isCell(element)) surface.elements.push(element);
    for (const { nodes } of freeSides.get(scope)!.get(element) ?? []) {
      surface.parts.push(nodes);
    }
  }
}

function findFreeSides(
  cells: readonly number[],
  draft: Draft,
): Map<number, Side[]> {
  const free = new Map<string, Side>();
  for (const element of cells) {
    const all = draft.nodesOf(element);
    for (const side of sidesOf(draft.blockOf[element].type)) {
      const nodes = side.map((place) => all[place]);
      const key = faceKey(nodes);
      if (!free.delete(key)) free.set(key, { element, nodes });
    }
  }
  return Map.groupBy(free.values(), ({ element }) => element);
}
