import type { Formula } from "../../../dsl/study.ts";
import { dot, solve, zeros } from "../../numerics/dense.ts";
import type { Discretisation } from "../discretisation.ts";
import { factorsOf } from "../facets/factors.ts";
import {
  ruleOfSeam,
  type Sample,
  sampleOf,
  shapeOfSeam,
} from "../facets/sample.ts";
import { FACETS } from "../mesh/domain.ts";
import { ARGUMENT, type Frame } from "../mesh/frame.ts";
import { type Seam, seamAt, seamsOf } from "../mesh/seams.ts";
import { combinedTable, type Table, tabulate } from "../reference/element.ts";
import { memo } from "../reference/memo.ts";
import { complete, orthogonal } from "../reference/polynomials.ts";
import { indicesUpTo, type Point, type Shape } from "../reference/shapes.ts";

const degreeOf = (index: readonly number[]): number =>
  index.reduce((a, b) => a + b);

/** Orthogonal polynomials up to a degree, and the degree of each. */
const polynomialsAt = memo(
  (
    shape: Shape,
    k: number,
    points: readonly Point[],
  ): Table & { degrees: number[] } => {
    const indices = indicesUpTo(shape.dimension, k, true);
    const identity = indices.map((_, a) =>
      indices.map((_, b) => Number(a === b))
    );
    return {
      ...combinedTable(orthogonal(shape, indices), identity, points),
      degrees: indices.map(degreeOf),
    };
  },
);

/** A vector function at a point. */
interface Vector {
  readonly value: readonly number[];
  readonly divergence: number;
}

/**
 * The post-processing of Cockburn, Schötzau and Wang (2006). In each cell, u* is the function of Raviart and
 * Thomas that has the moments of u inside, and those of the numerical flux on the facets. So its normal
 * component is continuous, and its divergence is the cell's change of volume at every point.
 */
export class Postprocessed {
  readonly #coefficients: number[][];
  readonly #frame: Frame;
  readonly #factors: ReturnType<typeof factorsOf>;

  constructor(
    private readonly space: Discretisation,
    private readonly state: Float64Array,
    private readonly holds: (index: number) => boolean,
  ) {
    [this.#frame, this.#factors] = [space.newFrame(), factorsOf(space)];
    this.#coefficients = space.domain.maps.map((_, cell) => this.#fit(cell));
  }

  /** P_k in each component, and then x times the polynomials of degree k. It moves the frame to the point. */
  #basis(cell: number, points: readonly Point[], q: number): Vector[] {
    const { domain, sizes, study: { family: { degree: k } } } = this.space;
    const [frame, table] = [
      this.#frame,
      polynomialsAt(domain.shapeOf(cell), k, points),
    ];
    frame.move(cell, tabulate(domain.maps[cell], points), q);
    const arm = [...domain.positionOf(domain.corner(cell, 0))].map((x, j) =>
      (frame.position[j] - x) / sizes[cell]
    );
    return table.degrees.flatMap((degree, a) => {
      const [value, slopes] = [
        table.values[q * table.count + a],
        arm.map((_, j) => frame.slope(table, q, a, j)),
      ];
      const plain = slopes.map((divergence, c) => ({
        value: arm.map((_, j) => j === c ? value : 0),
        divergence,
      }));
      const radial = {
        value: arm.map((x) => x * value),
        divergence: arm.length * value / sizes[cell] + dot(arm, slopes),
      };
      return degree === k ? [...plain, radial] : plain;
    });
  }

  /** Component c of a field of the solution; 0 if the cell has no such field. */
  #solved(
    cell: number,
    name: string,
    points: readonly Point[],
    q: number,
    c: number = 0,
  ): number {
    const { fields } = this.space.partOf[cell].formulation;
    const f = fields.findIndex((field) => field.name === name);
    if (f < 0) return 0;
    const { count, values } = tabulate(fields[f].element!, points);
    return this.space.indicesOf(cell, f).reduce(
      (sum, index, a) => sum + values[q * count + a] * this.state[index + c],
      0,
    );
  }

  /** The normal component of the numerical flux. */
  #flux(seam: Seam, sample: Sample): number[] {
    const { normals, sides } = sample;
    const [trace, { pressure }] = [
      this.space.traces.on(seam.facet),
      this.#factors(seam, sample),
    ];
    return normals.map((normal, q) => {
      const onSides = (name: string, c?: number): number[] =>
        sides.map(({ cell, points }) => this.#solved(cell, name, points, q, c));
      const mean = normal.slice(0, this.space.domain.space).map((_, c) =>
        trace && this.holds(trace[q] + c)
          ? this.state[trace[q] + c]
          : onSides("u", c).reduce((a, b) => a + b) / sides.length
      );
      const [near, far = near] = onSides("pressure");
      return dot(mean, normal) + pressure * (near - far);
    });
  }

  #fit(cell: number): number[] {
    const { space, space: { domain, study: { family: { degree: k } } } } = this;
    const moments = new Map<string, { row: number[]; value: number }>();
    const add = (
      name: string,
      weight: number,
      row: readonly number[],
      value: number,
    ): void => {
      const sum = moments.get(name) ??
        moments.set(name, { row: zeros(row.length), value: 0 }).get(name)!;
      row.forEach((entry, b) => sum.row[b] += weight * entry);
      sum.value += weight * value;
    };
    const { rule: { points, weights }, map: { shape } } =
      space.partOf[cell].formulation;
    const tests = polynomialsAt(shape, k - 1, points);
    weights.forEach((weight, q) => {
      const basis = this.#basis(cell, points, q);
      for (let c = 0; c < domain.space; c++) {
        const [row, u] = [
          basis.map(({ value }) => value[c]),
          this.#solved(cell, "u", points, q, c),
        ];
        for (let a = 0; a < tests.count; a++) {
          add(
            `inside ${c} ${a}`,
            weight * tests.values[q * tests.count + a],
            row,
            u,
          );
        }
      }
    });
    shape.facets.forEach((_, f) => {
      const seam = seamAt(domain, FACETS * cell + f);
      const [sample, rule, span] = [
        sampleOf(space, seam),
        ruleOfSeam(space, seam),
        complete(shapeOfSeam(space, seam), k),
      ];
      this.#flux(seam, sample).forEach((flux, q) => {
        const row = this.#basis(cell, sample.sides[0].points, q).map((
          { value },
        ) => dot(value, sample.normals[q]));
        span(rule.points[q]).forEach(([test], a) =>
          add(`facet ${f} ${a}`, rule.weights[q] * test, row, flux)
        );
      });
    });
    const all = [...moments.values()];
    return solve(all.map(({ row }) => row), all.map(({ value }) => value));
  }

  at(cell: number, points: readonly Point[], q: number): Vector {
    const [basis, own] = [
      this.#basis(cell, points, q),
      this.#coefficients[cell],
    ];
    return {
      value: basis[0].value.map((_, c) =>
        dot(own, basis.map(({ value }) => value[c]))
      ),
      divergence: dot(own, basis.map(({ divergence }) => divergence)),
    };
  }

  /** The largest gap between div u* and the change of volume, the largest jump of u* · n, and the L2 error against any `exact` u. */
  figures(time: number, exact?: readonly Formula[]): number[] {
    const { space } = this;
    const frame = space.newFrame();
    let [gap, jump, square] = [0, 0, 0];
    frame.at[ARGUMENT.time] = time;
    for (let cell = 0; cell < space.domain.count; cell++) {
      frame.overCell(cell, space.fineOrder, ({ points }, q, volume) => {
        const { value, divergence } = this.at(cell, points, q);
        gap = Math.max(
          gap,
          Math.abs(divergence - this.#solved(cell, "volume", points, q)),
        );
        exact?.forEach((formula, c) =>
          square += volume * (value[c] - formula(frame.at)) ** 2
        );
      });
    }
    for (const seam of seamsOf(space.domain)) {
      const { normals, sides } = sampleOf(space, seam);
      normals.forEach((normal, q) => {
        const [near, far] = sides.map(({ cell, points }) =>
          dot(this.at(cell, points, q).value, normal)
        );
        jump = Math.max(jump, Math.abs(near - far));
      });
    }
    return [gap, jump, ...exact ? [Math.sqrt(square)] : []];
  }
}
