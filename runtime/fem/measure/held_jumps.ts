import { dot, inverse, times } from "../../numerics/dense.ts";
import type { Discretisation } from "../discretisation.ts";
import { type Sample, sampleOf } from "../facets/sample.ts";
import { FACETS } from "../mesh/domain.ts";

/** The shortest vector whose products with `arms` are nearest to `gaps`. */
function slopeThrough(
  axes: readonly number[],
  arms: readonly number[][],
  gaps: readonly number[],
): number[] {
  const ridge = 1e-10 * arms.reduce((sum, arm) => sum + dot(arm, arm), 0) || 1;
  const columns = axes.map((j) => arms.map((arm) => arm[j]));
  return times(
    inverse(
      columns.map((a, i) =>
        columns.map((b, j) => dot(a, b) + (i === j ? ridge : 0))
      ),
    ),
    columns.map((column) => dot(column, gaps)),
  );
}

/**
 * ‖u − g‖² on each held facet of a nonconforming body. Its supports g are known by one value on
 * each facet, so their slope is fitted to the values of the held facets around.
 */
export function heldJumpsOf(
  space: Discretisation,
  state: Float64Array,
  holds: (index: number) => boolean,
): { facet: number; sample: Sample; square: number }[] {
  const { domain, positions } = space;
  const axes = [0, 1, 2].slice(0, domain.space);
  const nodeOf = (facet: number): number =>
    space.indicesOf(Math.floor(facet / FACETS))[facet % FACETS];
  const held = domain.boundary().filter((facet) =>
    axes.some((c) => holds(nodeOf(facet) + c))
  );
  const around = Map.groupBy(
    held.flatMap((facet) =>
      domain.cornersOf(facet).map((corner) => [corner, nodeOf(facet)])
    ),
    ([corner]) => corner,
  );
  return held.map((facet) => {
    const [own, sample] = [nodeOf(facet), sampleOf(space, { facet })];
    const { areas, sides: [{ indices, value, slope }] } = sample;
    const armTo = (x: ArrayLike<number>): number[] =>
      axes.map((j) => x[j] - positions[own + j]);
    const near = new Set(
      domain.cornersOf(facet).flatMap((corner) =>
        around.get(corner)!.map(([, node]) => node)
      ),
    );
    let square = 0;
    for (const c of axes.filter((c) => holds(own + c))) {
      const sum = (weight: (a: number) => number): number =>
        indices.reduce(
          (total, index, a) => total + weight(a) * state[index + c],
          0,
        );
      // Where the others say nothing, the support is taken to slope as the cell does.
      const guess = axes.map((j) => sum((a) => slope(c, 0, a, j)));
      const others = [...near].filter((node) => holds(node + c));
      const arms = others.map((node) => armTo(positions.subarray(node)));
      const gaps = others.map((node, k) =>
        state[node + c] - state[own + c] - dot(guess, arms[k])
      );
      const fit = slopeThrough(axes, arms, gaps).map((x, j) => x + guess[j]);
      areas.forEach((area, q) => {
        const support = state[own + c] + dot(fit, armTo(sample.positions[q]));
        square += area * (sum((a) => value(c, q, a)) - support) ** 2;
      });
    }
    return { facet, sample, square };
  });
}
