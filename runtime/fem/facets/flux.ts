import type { Family } from "../../../dsl/family.ts";
import { strainIndex } from "../../../dsl/kinematics.ts";
import type { Discretisation } from "../discretisation.ts";
import {
  type Integrand,
  type Link,
  type Sheet,
  suppliedField,
} from "../formulation.ts";
import type { Seam } from "../mesh/seams.ts";
import { tabulate } from "../reference/element.ts";
import { identityOf } from "../reference/memo.ts";
import { extrapolated } from "./extrapolation.ts";
import type { Item } from "./gather.ts";
import { functionsAt, isSelective, jumpAt, loweringAt } from "./jump.ts";
import { stiffnessOf } from "./moduli.ts";
import { GradientRows } from "./rows.ts";
import { cellsOfSeam, ruleOfSeam, sampleOf } from "./sample.ts";

/** The factor of the term that makes the form symmetric. */
const SYMMETRY: Partial<Record<Family["name"], number>> = { nipg: -1, iipg: 0 };
/** s h at finite strain, where a cell must not be turned over by a trial jump. */
const FINITE_STEP = 0.02;

/**
 * The flux from one side of a seam. With the jump J = [u] ⊗ n, it is the potential
 *
 *     (W(∇u − s J) − W(∇u + s J)) / 2s,
 *
 * so it takes the material's kernel at two points for each of the facet's. That is −P : J for a quadratic
 * energy, and consistent for any: its variation has the mean traction and the symmetrising term, with
 * no third derivative. The unsymmetric methods scale the gradient of the test function.
 */
class Flux implements Item {
  readonly key: string;
  readonly cell: number;
  readonly material: number;
  readonly rotation: Item["rotation"];
  readonly indices: readonly Int32Array[];
  readonly #rows: GradientRows;
  readonly #count: number;
  readonly #kind: string;

  constructor(
    private readonly space: Discretisation,
    private readonly seam: Seam,
    private readonly side: number,
  ) {
    const cell = this.cell = cellsOfSeam(seam)[side];
    const part = space.partOf[cell];
    const functions = functionsAt(space, seam);
    [this.material, this.rotation] = [part.material, part.rotation];
    this.indices = [
      ...functions,
      ...part.formulation.fields.slice(1).map((_, f) =>
        space.indicesOf(cell, f + 1)
      ),
    ];
    this.#rows = new GradientRows(space.domain.space, !seam.beyond);
    this.#count = functions[0].length + functions[1].length;
    this.#kind = [
      "flux",
      !seam.beyond,
      this.#count,
      ruleOfSeam(space, seam).weights.length,
    ].join();
    this.key = `${identityOf(part)} ${this.#kind}`;
  }

  integrand(): Integrand {
    const { space, space: { study: { kinematics, size, family, space: d } } } =
      this;
    const { key, fields: [u, ...others], material, rest } =
      space.partOf[this.cell].formulation;
    const { points, weights } = ruleOfSeam(space, this.seam);
    // Selective integration changes J by a multiple of I, which only the mean stress feels.
    const means = [0, 1, 2].slice(0, isSelective(space) ? d : 0).flatMap((c) =>
      [0, 1, 2].slice(0, size).map((
        i,
      ): Link => [
        c,
        this.#rows.hoop + 1 + c,
        strainIndex(kinematics, size, i, i),
      ])
    );
    return {
      key: `${key} ${this.#kind}`,
      rule: {
        points: [...points, ...points],
        weights: [...weights, ...weights],
      },
      fields: [
        suppliedField(
          "u",
          this.#count,
          d,
          [...this.#rows.links(u), ...means],
          family.name in SYMMETRY,
        ),
        ...others.map(({ name, table, variables }) =>
          suppliedField(name, table.count, 1, [[0, 0, variables[0][0]]])
        ),
      ],
      material,
      rest,
    };
  }

  supply(sheet: Sheet, holds: (index: number) => boolean): void {
    const { space, seam, side, space: { study, study: { space: d } } } = this;
    const [rows, { values }] = [this.#rows, sheet];
    const sample = sampleOf(space, seam);
    const { areas, normals, positions, sides, closeness } = sample;
    const [own, jump] = [
      study.family.pressure ? sides[side] : extrapolated(space, sides[side]),
      jumpAt(space, seam, sample, holds),
    ];
    const s = closeness * (study.kinematics === "finite" ? FINITE_STEP : 1);
    const symmetry = SYMMETRY[study.family.name];
    const first = side === 0 ? 0 : sides[0].indices.length;
    const put = (
      a: number,
      q: number,
      row: number,
      slope: number,
      jumped: number,
    ): void => {
      for (let k = 0; k < 2; k++) {
        const at = sheet.at(0, a, q + k * areas.length) + row,
          shift = (2 * k - 1) * s * jumped;
        values[at] = slope + shift;
        if (symmetry !== undefined) {
          values[at + sheet.widths[0] / 2] = symmetry * slope + shift;
        }
      }
    };
    const lower = isSelective(space) && loweringAt(space, seam, sample);
    const { share } = stiffnessOf(study.materials[this.material]);
    for (let a = 0; a < this.#count; a++) {
      const b = a - first, inside = b >= 0 && b < own.indices.length;
      for (let q = 0; q < areas.length; q++) {
        for (let c = 0; c < rows.components; c++) {
          for (let j = 0; j < d; j++) {
            put(
              a,
              q,
              rows.of(c, j),
              inside ? own.slope(c, q, b, j) : 0,
              jump(c, q, a) * normals[q][j],
            );
          }
        }
        if (inside && study.hypothesis === "axisymmetric") {
          put(a, q, rows.hoop, own.value(0, q, b) / positions[q][0], 0);
        }
      }
      for (let c = 0; lower && c < d; c++) {
        const normal = normals.map((n, q) => jump(c, q, a) * n[c]);
        lower(normal).forEach((low, q) =>
          put(a, q, rows.hoop + 1 + c, 0, share * (low - normal[q]))
        );
      }
    }
    const tables = space.partOf[this.cell].formulation.fields.slice(1).map((
      { element },
    ) => tabulate(element!, own.points));
    areas.forEach((area, q) =>
      [q, q + areas.length].forEach((point, k) => {
        sheet.place(
          point,
          (1 - 2 * k) * area / (2 * s * sides.length),
          positions[q],
        );
        tables.forEach(({ count, values: basis }, f) => {
          for (let a = 0; a < count; a++) {
            values[sheet.at(f + 1, a, point)] = basis[q * count + a];
          }
        });
      })
    );
  }
}

export function fluxesAt(space: Discretisation, seam: Seam): Item[] {
  return cellsOfSeam(seam).map((_, side) => new Flux(space, seam, side));
}
