import { inverse, times } from "../../numerics/dense.ts";
import type { Discretisation, Part } from "../discretisation.ts";
import { type Integral, suppliedField } from "../formulation.ts";
import { FACETS } from "../mesh/domain.ts";
import { type Seam, seamAt } from "../mesh/seams.ts";
import { functionsAt, jumpAt } from "./jump.ts";
import { GradientRows } from "./rows.ts";
import { ruleOfSeam, sampleOf, sideOf } from "./sample.ts";

/**
 * The cells of the local discontinuous Galerkin method. Their material sees ∇u less the lifting of the
 * jumps: the polynomial that has the same moments on the cell as half of [u] ⊗ n on its inner facets,
 * and all of it on the supported ones. So a cell's functions are its own, and those across each facet.
 */
export function lifted(space: Discretisation, part: Part): Integral {
  const { domain, study: { loads, space: d } } = space;
  const {
    formulation,
    formulation: { fields: [u, ...others], rule, order, map, key },
    cells,
  } = part;
  const { count, values: basis } = u.table;
  const room = Math.max(
    count,
    ruleOfSeam(space, { facet: FACETS * cells[0] }).weights.length,
  );
  const seamsAt = (cell: number): (Seam | undefined)[] =>
    map.shape.facets.map((_, f) => seamAt(domain, FACETS * cell + f))
      .map((seam) =>
        seam.beyond || space.traces.on(seam.facet) ? seam : undefined
      );
  const partly = loads.some(({ conditions }) =>
    conditions.some(({ kind, values }) =>
      kind === "u" && values.some((value) => !value)
    )
  );
  const rows = new GradientRows(d, partly);
  const indices = cells.flatMap((cell) => [
    ...space.indicesOf(cell),
    ...seamsAt(cell).flatMap((seam) => {
      const far = seam ? functionsAt(space, seam)[1] : [];
      return Array.from(
        { length: room },
        (_, a) => far[a] ?? space.indicesOf(cell)[0],
      );
    }),
    ...others.flatMap((_, f) => [...space.indicesOf(cell, f + 1)]),
  ]);
  const frame = space.newFrame();
  const atPoints = rule.points.map((
    _,
    q,
  ) => [...basis.subarray(q * count, (q + 1) * count)]);
  return {
    ...part,
    formulation: {
      ...formulation,
      key: `${key} lifted`,
      fields: [
        suppliedField(
          "u",
          count + room * map.shape.facets.length,
          d,
          rows.links(u),
        ),
        ...others,
      ],
    },
    indices: Int32Array.from(indices),
    supply: (item, sheet, holds) => {
      const [cell, { values }] = [cells[item], sheet];
      const own = sideOf(space, cell, rule.points, frame);
      const mass = atPoints[0].map(() => new Array<number>(count).fill(0));
      frame.overCell(
        cell,
        order,
        (_rule, q, volume) =>
          atPoints[q].forEach((value, a) => {
            for (let b = 0; b < count; b++) {
              mass[a][b] += volume * value * atPoints[q][b];
            }
            for (
              let row = 0;
              row < rows.hoop;
              row++
            ) values[sheet.at(0, a, q) + row] = own.slope(0, q, a, row % d);
          }),
      );
      const inverted = inverse(mass);
      const duals = atPoints.map((row) => times(inverted, row));
      seamsAt(cell).forEach((seam, f) => {
        if (!seam) return;
        const sample = sampleOf(space, seam);
        const { areas, normals, sides } = sample;
        const [jump, far] = [
          jumpAt(space, seam, sample, holds),
          functionsAt(space, seam)[1],
        ];
        areas.forEach((area, p) => {
          const kernel = times(
            duals,
            atPoints[0].map((_, a) =>
              area / sides.length * sides[0].value(0, p, a)
            ),
          );
          for (let a = 0; a < count + far.length; a++) {
            for (let row = 0; row < rows.hoop; row++) {
              const jumped = jump(Math.floor(row / d), p, a) *
                normals[p][row % d];
              for (let q = 0; jumped !== 0 && q < kernel.length; q++) {
                values[sheet.at(0, a < count ? a : a + f * room, q) + row] -=
                  kernel[q] * jumped;
              }
            }
          }
        });
      });
    },
  };
}
