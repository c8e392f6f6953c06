// Whether a deck is too large, or has lost its end.

import type { Card } from "./abaqus_cards.ts";
import type { Instance } from "./abaqus_model.ts";

/** Fewer than a `Set` can hold, and than fit on the heap. */
const MOST_LINES = 16_000_000;
const MOST_CHARACTERS = 2 ** 30;
const MESH_KEYWORDS = [
  "NODE",
  "ELEMENT",
  "NSET",
  "ELSET",
  "SURFACE",
  "INCLUDE",
];

/** Each instance repeats its part, so a short deck can describe any number of elements. */
export function checkExpansion(instances: readonly Instance[]): void {
  const sizes = new Map<readonly Card[], readonly [number, number]>();
  let [lines, characters] = [0, 0];
  for (const { part, opening } of instances) {
    if (!sizes.has(part)) sizes.set(part, sizeOf(part));
    lines += sizes.get(part)![0];
    characters += sizes.get(part)![1];
    if (lines > MOST_LINES || characters > MOST_CHARACTERS) {
      opening.head.fail(
        "the instances repeat their parts to over 16 million lines or 1 GiB; use fewer, or coarser parts",
      );
    }
  }
}

function sizeOf(cards: readonly Card[]): [lines: number, characters: number] {
  let [lines, characters] = [cards.length, 0];
  for (const { source, start, end } of cards.flatMap((one) => one.stretches)) {
    characters += end - start;
    for (let at = start; at < end; at++) if (source.text[at] === "\n") lines++;
  }
  return [lines, characters];
}

/**
 * A deck has no end mark, and people leave out the last line break. So one that
 * stops within a line is refused only where no whole deck could stop.
 */
export function checkEnd(last: Card | undefined): void {
  if (!last || last.head.end < last.head.source.text.length) return;
  const { keyword, head } = last;
  const isBroken = MESH_KEYWORDS.some((word) =>
    word !== keyword && word.startsWith(keyword)
  );
  // A set or a surface may be empty.
  const needsData = keyword === "NODE" || keyword === "ELEMENT";
  if ((isBroken || needsData) && last.rows().next().done) {
    head.fail(
      "the file seems cut short: it stops within this line, and no data follow; " +
        "if it is complete, end it with a line break",
    );
  }
}
