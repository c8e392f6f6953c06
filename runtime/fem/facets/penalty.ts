import { traitsOf } from "../../../dsl/family.ts";
import type { Material } from "../../../dsl/material.ts";
import type { Discretisation } from "../discretisation.ts";
import {
  type Integrand,
  type Link,
  type Sheet,
  suppliedField,
} from "../formulation.ts";
import type { Seam } from "../mesh/seams.ts";
import { tabulate } from "../reference/element.ts";
import { factorsOf, stabilisationOf } from "./factors.ts";
import type { Item } from "./gather.ts";
import { functionsAt, isSelective, jumpAt, loweringAt } from "./jump.ts";
import { cellsOfSeam, ruleOfSeam, sampleOf } from "./sample.ts";

/** A material that is half the sum of the squares of its variables, each with a sign. */
function squares(like: Material, signs: readonly number[]): Material {
  const { graph: g } = like;
  const strain = g.inputs("coupled", signs.length);
  return {
    ...like,
    kinematics: "none",
    strain,
    energy: g.zero,
    dissipation: g.zero,
    lossRate: g.zero,
    volumeChange: undefined,
    states: [],
    evolutions: [],
    inequalities: [],
    equalities: [],
    frozen: [],
    outputs: [],
    coupling: g.sum(strain.map((v, k) => g.mul(signs[k] / 2, g.mul(v, v)))),
  };
}

/** The terms that hold down the jumps at seams. Their variables are the jumps, times the roots of their factors. */
export function penaltiesAt(
  space: Discretisation,
  seams: readonly Seam[],
): Item[] {
  const { study: { family, materials, space: d } } = space;
  const axes = [0, 1, 2].slice(0, d);
  const factors = factorsOf(space);
  const normalToo = traitsOf(family).continuity === "none" && !family.pressure;
  return seams.map((seam) => {
    const [cells, rule] = [cellsOfSeam(seam), ruleOfSeam(space, seam)];
    const functions = functionsAt(space, seam);
    const pressures = seam.beyond && stabilisationOf(space) > 0
      ? cells.map((cell) => space.indicesOf(cell, 1))
      : [];
    const [count, pressureCount] = [functions, pressures].map((lists) =>
      lists.reduce((sum, { length }) => sum + length, 0)
    );
    const key = ["penalty", count, pressureCount, rule.weights.length].join();
    return {
      key,
      cell: cells[0],
      material: 0,
      indices: [...functions, ...pressures],
      integrand: (): Integrand => ({
        key,
        rule,
        fields: [
          suppliedField(
            "u",
            count,
            d,
            axes.flatMap((
              c,
            ): Link[] => [
              [c, c, c],
              ...normalToo ? [[c, d + c, d] as const] : [],
            ]),
          ),
          ...pressureCount > 0
            ? [suppliedField("pressure", pressureCount, 1, [[0, 0, d]])]
            : [],
        ],
        material: squares(materials[0], [
          ...axes.map(() => 1),
          normalToo ? 1 : -1,
        ]),
        rest: [...axes.map(() => 0), 0],
      }),
      supply(sheet: Sheet, holds: (index: number) => boolean): void {
        const { values } = sheet;
        const sample = sampleOf(space, seam);
        const { areas, normals, positions, sides } = sample;
        const { whole, normal, pressure } = factors(seam, sample);
        const jump = jumpAt(space, seam, sample, holds);
        const lower = normalToo && isSelective(space)
          ? loweringAt(space, seam, sample)
          : (same: number[]): number[] => same;
        areas.forEach((area, q) => sheet.place(q, area, positions[q]));
        for (let a = 0; a < count; a++) {
          for (const c of axes) {
            for (let q = 0; q < areas.length; q++) {
              values[sheet.at(0, a, q) + c] = Math.sqrt(whole) * jump(c, q, a);
            }
            if (!normalToo) continue;
            lower(normals.map((n, q) => jump(c, q, a) * n[c])).forEach((
              low,
              q,
            ) => values[sheet.at(0, a, q) + d + c] = Math.sqrt(normal) * low);
          }
        }
        pressures.forEach((_, side) => {
          const { count, values: basis } = tabulate(
            space.partOf[cells[side]].formulation.fields[1].element!,
            sides[side].points,
          );
          basis.forEach((value, k) =>
            values[
              sheet.at(
                1,
                side * pressures[0].length + k % count,
                Math.floor(k / count),
              )
            ] = (1 - 2 * side) * Math.sqrt(pressure) * value
          );
        });
      },
    };
  });
}
