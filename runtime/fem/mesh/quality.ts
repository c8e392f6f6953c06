import type { Span } from "../../../dsl/syntax/source.ts";
import { tabulate } from "../reference/element.ts";
import { memo } from "../reference/memo.ts";
import {
  blend,
  middleOf,
  type Point,
  type Shape,
} from "../reference/shapes.ts";
import { refuse } from "../refuse.ts";
import { type Domain, FACETS } from "./domain.ts";
import { Frame } from "./frame.ts";

/** The middle, and near each corner: at the corner itself a sound cell may be flat. */
const testPoints = memo(({ corners }: Shape, linear: boolean): Point[] => {
  const middle = middleOf(corners);
  return [
    middle,
    ...(linear
      ? []
      : corners.map((corner) => blend([corner, middle], [0.9, 0.1]))),
  ];
});

/** +1 if two cells list the corners of their common facet in opposite senses, as cells of one handedness do; else −1. */
function agreement(domain: Domain, facet: number): number {
  const other = domain.across[facet];
  const [cell, neighbour] = [facet / FACETS | 0, other / FACETS | 0];
  const [own, theirs] = [
    domain.shapeOf(cell).facets[facet % FACETS],
    domain.shapeOf(neighbour).facets[other % FACETS],
  ];
  let k = 0;
  while (domain.corner(neighbour, theirs[k]) !== domain.corner(cell, own[0])) {
    k++;
  }
  if (own.length === 2) return k === 1 ? 1 : -1;
  return domain.corner(neighbour, theirs[(k + 1) % theirs.length]) ===
      domain.corner(cell, own[1])
    ? -1
    : 1;
}

/** Refuses a mesh with a cell that is flat, twisted, or folded over its neighbours. Returns each cell's size. */
export function cellSizes(
  domain: Domain,
  span: Span,
  axisymmetric: boolean,
): Float64Array {
  const { count, space, maps, across, overlapping } = domain;
  const hint = "mend the mesh there";
  if (overlapping !== undefined) {
    refuse(
      span,
      `${
        domain.describe(overlapping)
      }, overlaps other cells: one of its sides belongs to three`,
      hint,
    );
  }
  const frame = new Frame(domain);
  const [sizes, signs] = [new Float64Array(count), new Int8Array(count)];
  for (let cell = 0; cell < count; cell++) {
    const map = maps[cell];
    const points = testPoints(map.shape, map.degree === 1 && map.shape.simplex);
    const table = tabulate(map, points);
    for (let q = 0; q < points.length; q++) {
      frame.move(cell, table, q);
      if (q === 0) {
        signs[cell] = Math.sign(frame.determinant);
        sizes[cell] = Math.abs(frame.determinant) ** (1 / space);
      }
      let longest = 0;
      for (let k = 0; k < 3 * space; k++) {
        longest = Math.max(longest, Math.abs(frame.jacobian[k]));
      }
      if (!(signs[cell] * frame.determinant > 1e-13 * longest ** space)) {
        refuse(
          span,
          `${domain.describe(cell)}, is ${
            q === 0 ? "flat" : "inverted in part"
          }`,
          hint,
        );
      }
      if (axisymmetric && frame.position[0] <= 0) {
        refuse(
          span,
          `${domain.describe(cell)}, lies across the axis`,
          "an axisymmetric body has the radius x[1] >= 0, and the axis x[2]",
        );
      }
    }
  }
  // A folded cell is on the wrong side of all its neighbours, and they of it alone.
  let [worst, most] = [-1, 0];
  for (let cell = 0; cell < count; cell++) {
    let [wrong, all] = [0, 0];
    for (let facet = FACETS * cell; facet < FACETS * (cell + 1); facet++) {
      if (!domain.isMatched(facet)) continue;
      all++;
      if (
        agreement(domain, facet) * signs[cell] *
            signs[across[facet] / FACETS | 0] < 0
      ) wrong++;
    }
    const blame = wrong && wrong / all + wrong / 100 - signs[cell] / 1000;
    if (blame > most) [worst, most] = [cell, blame];
  }
  if (worst >= 0) {
    refuse(
      span,
      `${domain.describe(worst)}, is inverted: it folds over its neighbours`,
      hint,
    );
  }
  return sizes;
}
