import type { Mesh } from "../../../dsl/mesh.ts";
import { failAt } from "../fail.ts";
import { type Card, type Include, readCards } from "./abaqus_cards.ts";
import { checkEnd, checkExpansion } from "./abaqus_extent.ts";
import { type Frame, systemFrame, UNMOVED } from "./abaqus_frames.ts";
import { readElements, readNodes } from "./abaqus_geometry.ts";
import { arrangeModel } from "./abaqus_model.ts";
import { type Named, Scope } from "./abaqus_scope.ts";
import { readSet, readSurface } from "./abaqus_sets.ts";
import { Draft, type DraftGroup } from "./draft.ts";
import { finishMesh } from "./finish.ts";

const MISSING_CELLS =
  "give it an *Element section of continuum elements; Gmsh writes those only for a Physical Surface or Physical Volume";
/** Skipping these would leave another mesh than the deck describes. */
const GENERATORS = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"];

/** Reads the mesh of an Abaqus or CalculiX input deck. */
export function readAbaqus(
  text: string,
  file: string,
  include?: Include,
): Mesh {
  const deck = readCards({ text, file }, include);
  const { instances, cards } = arrangeModel(deck);
  checkExpansion(instances);
  const draft = new Draft();
  const model = new Scope("");
  for (const { name, frame, part, cards } of instances) {
    const scope = new Scope(name);
    model.instances.set(name.toUpperCase(), scope);
    readScope([...part, ...cards], frame, scope, draft);
  }
  readScope(cards, UNMOVED, model, draft);
  checkEnd(deck.at(-1));
  addGroups(model, draft);
  return finishMesh(draft, failAt(file), MISSING_CELLS);
}

/** In passes, since a card may refer to nodes, elements and sets further down. */
function readScope(
  cards: readonly Card[],
  placement: Frame,
  scope: Scope,
  draft: Draft,
): void {
  let system = UNMOVED;
  for (const card of cards) {
    const { keyword, head } = card;
    if (GENERATORS.includes(keyword)) {
      head.fail(
        `*${keyword} is not supported; list every node and element, as Abaqus/CAE does when it writes the deck again`,
      );
    }
    if (keyword === "SYSTEM") system = systemFrame(card);
    if (keyword === "NODE") {
      readNodes(card, (point) => placement(system(point)), scope, draft);
    }
  }
  const passes = [
    [["ELEMENT"], readElements],
    [["NSET", "ELSET"], readSet],
    [["SURFACE"], readSurface],
  ] as const;
  for (const [keywords, read] of passes) {
    for (const card of cards) {
      if (keywords.some((k) => k === card.keyword)) read(card, scope, draft);
    }
  }
}

/** A plain name is the assembly's if it has it, and else that of all instances together. */
function addGroups(model: Scope, draft: Draft): void {
  for (const named of model.named.values()) {
    addTo(draft.group(named.name), named);
  }
  const spellings = new Map<string, string>();
  for (const instance of model.instances.values()) {
    for (const [key, named] of instance.named) {
      addTo(draft.group(`${instance.name}.${named.name}`), named);
      if (model.named.has(key)) continue;
      if (!spellings.has(key)) spellings.set(key, named.name);
      addTo(draft.group(spellings.get(key)!), named);
    }
  }
}

function addTo(group: DraftGroup, { node, element, surface }: Named): void {
  const append = <T>(list: T[], items: Iterable<T> = []): void => {
    for (const item of items) list.push(item);
  };
  append(group.nodes, node);
  append(group.elements, element);
  append(group.nodes, surface?.nodes);
  append(group.elements, surface?.elements);
  append(group.parts, surface?.parts);
}
