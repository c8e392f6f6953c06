import type { Discretisation } from "../discretisation.ts";
import { recovery } from "../measure/reader.ts";
import { type Side, sideOf } from "./sample.ts";

/**
 * A side whose slopes are extrapolated from the cell's own points, which changes nothing on an affine cell.
 * On a distorted one, a motion may keep the volume at those points and not on a facet. The flux would then
 * have a term in λ that nothing in the cell balances, and no penalty could make the method stable.
 */
export function extrapolated(space: Discretisation, side: Side): Side {
  const { rule, order, map } = space.partOf[side.cell].formulation;
  const inside = sideOf(space, side.cell, rule.points, space.newFrame());
  const { count, values } = recovery(map.shape, order, side.points);
  return {
    ...side,
    slope(c: number, q: number, a: number, j: number): number {
      let sum = 0;
      for (let p = 0; p < count; p++) {
        sum += values[q * count + p] * inside.slope(c, p, a, j);
      }
      return sum;
    },
  };
}
