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
    const elements = from.members("element", card.required("ELSET"), card.head);
    for (const element of elements) {
      for (const node of draft.nodesOf(element)) set.add(node);
    }
  }
  for (const row of card.rows()) {
    const lists = card.options.has("GENERATE")
      ? [generated(row, from.numbers[kind])]
      : row.fields.filter((field) => field !== "")
        .map((field) => from.members(kind, field, row));
    for (const list of lists) for (const member of list) set.add(member);
  }
}

/** A range may run over gaps in the numbering. */
function generated(row: Row, numbers: Numbering): number[] {
  const first = row.label(0, "the first number of a range");
  const last = row.label(1, "the last number of a range");
  const step = row.fields.length > 2 ? row.label(2, "a range's step") : 1;
  if (last < first || step === 0 || row.fields.length > 3) {
    row.fail(
      "this is not a range; write the first number, the last and a positive step",
    );
  }
  const length = Math.floor((last - first) / step) + 1;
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
    for (const member of scope.members(kind, field, row)) {
      if (kind === "node") surface.nodes.push(member);
      else if (side) addSide(surface, member, side.toUpperCase(), row, draft);
      else withoutSide.push(member);
    }
  }
  if (withoutSide.length > 0) addFreeSides(surface, withoutSide, draft);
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

/** With no face named, a surface has those that no two elements share. */
function addFreeSides(
  surface: DraftGroup,
  elements: readonly number[],
  draft: Draft,
): void {
  const sides = (element: number): number[][] => {
    const nodes = draft.nodesOf(element);
    return sidesOf(draft.blockOf[element].type)
      .map((side) => side.map((place) => nodes[place]));
  };
  const space = Math.max(...[...draft.blocks.keys()].map((t) => t.dimension));
  const isCell = (element: number): boolean =>
    draft.blockOf[element].type.dimension === space;

  const chosen = new Set(elements);
  const free = new Map<string, number[]>();
  for (const element of chosen) {
    if (!isCell(element)) surface.elements.push(element);
    else {
      for (const side of sides(element)) {
        const key = faceKey(side);
        if (!free.delete(key)) free.set(key, side);
      }
    }
  }
  const touched = new Set([...free.values()].flat());
  for (const element of draft.blockOf.keys()) {
    if (chosen.has(element) || !isCell(element)) continue;
    for (const side of sides(element)) {
      if (side.every((node) => touched.has(node))) free.delete(faceKey(side));
    }
  }
  for (const side of free.values()) surface.parts.push(side);
}
