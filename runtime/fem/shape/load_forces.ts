import type { ConditionSlopes } from "../../../dsl/shape.ts";
import type { Formula } from "../../../dsl/study.ts";
import { dot } from "../../numerics/dense.ts";
import type { Reader } from "../measure/reader.ts";
import { FACETS } from "../mesh/domain.ts";
import { tabulate } from "../reference/element.ts";
import type { Rule } from "../reference/quadrature.ts";

/**
 * Subtracts the derivative of a dead load's work, ∫ f(x, n) · u over some cells or facets, by each
 * node's position. A motion V changes the measure by div V and the normal by −∇Vᵀ n, both along the surface.
 */
export function addLoadForces(
  reader: Reader,
  { values, byPosition, byNormal }: ConditionSlopes,
  items: Iterable<number>,
  surface: boolean,
  into: Float64Array,
): void {
  const { space, frame, u } = reader;
  const axes = [...u.keys()];
  const timesU = (pick: (i: number) => Formula): number =>
    u.reduce((sum, value, i) => sum + value * pick(i)(frame.at), 0);
  for (const item of items) {
    const cell = surface ? Math.floor(item / FACETS) : item;
    const indices = space.indicesOf(cell);
    const add = ({ points }: Rule, q: number, measure: number): void => {
      if (measure === 0) return;
      reader.read(cell, points, q, []);
      const table = tabulate(space.elementOf(cell), points);
      const normal = axes.map((j) => surface ? frame.normal[j] : 0);
      const work = timesU((i) => values[i]);
      const [moved, turned] = [byPosition, byNormal].map((slopes) =>
        axes.map((j) => timesU((i) => slopes[i][j]))
      );
      if (frame.axisymmetric) moved[0] += work / frame.position[0];
      indices.forEach((index, a) => {
        const slope = axes.map((j) => frame.slope(table, q, a, j));
        const along = slope.map((x, j) => x - dot(slope, normal) * normal[j]);
        for (const j of axes) {
          into[index + j] -= measure *
            (moved[j] * table.values[q * table.count + a] + work * along[j] -
              normal[j] * dot(turned, along));
        }
      });
    };
    if (surface) frame.overFacet(item, space.fineOrder, add);
    else frame.overCell(item, space.fineOrder, add);
  }
}
