import { excerpt } from "../excerpt.ts";
import type { Card } from "./abaqus_cards.ts";
import { type Frame, instanceFrame, UNMOVED } from "./abaqus_frames.ts";

export interface Instance {
  readonly name: string;
  readonly frame: Frame;
  readonly opening: Card;
  /** The cards of its part, which come before its own. */
  readonly part: readonly Card[];
  readonly cards: readonly Card[];
}

/** A deck's instances, and the cards that are outside them and their parts. */
export interface Model {
  readonly instances: readonly Instance[];
  readonly cards: readonly Card[];
}

interface Section {
  readonly opening: Card;
  readonly cards: Card[];
}

const SECTIONS = ["PART", "ASSEMBLY", "INSTANCE"];

export function arrangeModel(all: readonly Card[]): Model {
  const cards: Card[] = [];
  const parts = new Map<string, Section>();
  const instances = new Map<string, Section>();
  const open: Section[] = [];
  for (const card of all) {
    const { keyword, head } = card;
    const current = open.at(-1);
    if (keyword === "ASSEMBLY") open.push({ opening: card, cards });
    else if (SECTIONS.includes(keyword)) {
      if (current && current.cards !== cards) refuseUnclosed(current.opening);
      const known = keyword === "PART" ? parts : instances;
      const name = card.required("NAME");
      if (known.has(name.toUpperCase())) {
        head.fail(`the name ${excerpt(name)} is taken; choose another`);
      }
      open.push({ opening: card, cards: [] });
      known.set(name.toUpperCase(), open.at(-1)!);
    } else if (SECTIONS.some((section) => keyword === `END${section}`)) {
      if (current === undefined) {
        return head.fail(
          `there is no *${keyword.slice(3)} to end; take this line out`,
        );
      }
      if (keyword !== `END${current.opening.keyword}`) {
        refuseUnclosed(current.opening);
      }
      open.pop();
    } else (current?.cards ?? cards).push(card);
  }
  if (open.length > 0) refuseUnclosed(open.at(-1)!.opening);

  // Some programs write parts and no assembly.
  const placed = instances.size === 0
    ? [...parts.values()].map(({ opening, cards }) => ({
      name: opening.required("NAME"),
      frame: UNMOVED,
      opening,
      part: [],
      cards,
    }))
    : [...instances.values()].map((section) => place(section, parts));
  return { instances: placed, cards };
}

function place(
  { opening, cards }: Section,
  parts: ReadonlyMap<string, Section>,
): Instance {
  const partName = opening.required("PART");
  const part = parts.get(partName.toUpperCase()) ?? opening.head.fail(
    `there is no part ${excerpt(partName)}; check its name`,
  );
  return {
    name: opening.required("NAME"),
    frame: instanceFrame(opening),
    opening,
    part: part.cards,
    cards,
  };
}

function refuseUnclosed({ keyword, head }: Card): never {
  return head.fail(
    `this *${keyword} has no *END ${keyword}; add it, and check that the file is complete`,
  );
}
