import type { Discretisation } from "../discretisation.ts";
import type { Seam } from "../mesh/seams.ts";
import { complete } from "../reference/polynomials.ts";
import {
  cellsOfSeam,
  degreeOfSeam,
  ruleOfSeam,
  type Sample,
  shapeOfSeam,
} from "./sample.ts";

/** The displacement's functions at a seam: its own cell's, and then the other cell's or the trace's. */
export function functionsAt(space: Discretisation, seam: Seam): Int32Array[] {
  const own = cellsOfSeam(seam).map((cell) => space.indicesOf(cell));
  return seam.beyond ? own : [...own, space.traces.on(seam.facet)!];
}

/** The jump of component c of one of those functions, at point q. On the boundary it is 0 where nothing holds that component. */
export type Jump = (c: number, q: number, a: number) => number;

export function jumpAt(
  space: Discretisation,
  { facet }: Seam,
  { sides: [near, far] }: Sample,
  holds: (index: number) => boolean,
): Jump {
  const { length } = near.indices;
  if (far) {
    return (c, q, a) =>
      a < length ? near.value(c, q, a) : -far.value(c, q, a - length);
  }
  const [first] = space.traces.on(facet)!;
  const held = [0, 1, 2].map((c) => holds(first + c));
  return (c, q, a) =>
    !held[c] ? 0 : a < length ? near.value(c, q, a) : -Number(a - length === q);
}

/**
 * Projects values at a seam's points on the polynomials of one degree less than the displacement's.
 * On a flat facet of degree 1 that is the midpoint rule of Grieshaber, McBride and Reddy.
 */
export function loweringAt(
  space: Discretisation,
  seam: Seam,
  { areas }: Sample,
): (values: readonly number[]) => number[] {
  const span = complete(
    shapeOfSeam(space, seam),
    degreeOfSeam(space, seam) - 1,
  );
  const table = ruleOfSeam(space, seam).points.map(span);
  const basis: number[][] = [];
  const inner = (a: readonly number[], b: readonly number[]): number =>
    areas.reduce((sum, area, q) => sum + area * a[q] * b[q], 0);
  const project = (values: readonly number[]): number[] => {
    const shares = basis.map((one) => inner(one, values));
    return values.map((_, q) =>
      shares.reduce((sum, share, b) => sum + share * basis[b][q], 0)
    );
  };
  table[0].forEach((_, b) => {
    const values = table.map((row) => row[b][0]);
    const rest = project(values).map((known, q) => values[q] - known);
    basis.push(rest.map((value) => value / Math.sqrt(inner(rest, rest))));
  });
  return project;
}

/** Whether the facet terms that carry λ see only that projection of the normal jump. */
export function isSelective(
  { study: { family, kinematics } }: Discretisation,
): boolean {
  return !family.pressure && kinematics === "small" &&
    family.integration !== "full";
}
