import { cross } from "../../numerics/rotation.ts";
import type { Formula } from "../../../dsl/study.ts";
import { type Table, tabulate } from "../reference/element.ts";
import {
  chosenRule,
  type FacetRule,
  facetRule,
  type Quadrature,
  type Rule,
} from "../reference/quadrature.ts";
import type { Point } from "../reference/shapes.ts";
import { SAMPLED } from "../../../dsl/body.ts";
import { type Domain, FACETS } from "./domain.ts";

/** Where a formula's arguments are. */
export const ARGUMENT = { time: 0, position: 1, sampled: 5 } as const;

/** Whether a position meets a condition. */
export function holdsAt(
  where: Formula | undefined,
  position: ArrayLike<number>,
): boolean {
  if (!where) return true;
  const at = new Float64Array(ARGUMENT.sampled);
  at.set(position, ARGUMENT.position);
  return where(at) !== 0;
}

/** One point of one cell at a time, for the integrals that are not the material's. Matrices are 3×3. */
export class Frame {
  /** The arguments of a formula at this point. */
  readonly at: Float64Array;
  readonly position: Float64Array;
  /** On a facet: outward, and of unit length. */
  readonly normal: Float64Array;
  /** By rows: ∂x/∂ξ, and ∂ξ/∂x. */
  readonly jacobian = new Float64Array(9);
  readonly inverse = new Float64Array(9);
  /** Negative in a clockwise cell. */
  determinant = 0;

  /** `columns` is the number of pointwise columns that formulas may read. */
  constructor(
    readonly domain: Domain,
    readonly axisymmetric: boolean = false,
    columns: number = 0,
  ) {
    this.at = new Float64Array(ARGUMENT.sampled + SAMPLED.columns + columns);
    this.position = this.at.subarray(ARGUMENT.position, ARGUMENT.position + 3);
    this.normal = this.at.subarray(ARGUMENT.sampled + SAMPLED.normal).subarray(
      0,
      3,
    );
  }

  /** Goes to point q of a table of the cell's map. */
  move(cell: number, { count, values, slopes }: Table, q: number): void {
    const {
      domain: { space, points, pointsAt },
      jacobian: J,
      inverse,
      position,
    } = this;
    J[8] = 1;
    for (let i = 0; i < space; i++) {
      let x = 0, a = 0, b = 0, c = 0;
      for (let k = 0, row = q * count; k < count; k++, row++) {
        const node = points[pointsAt[cell] + space * k + i];
        x += values[row] * node;
        a += slopes[3 * row] * node;
        b += slopes[3 * row + 1] * node;
        c += slopes[3 * row + 2] * node;
      }
      position[i] = x;
      J[3 * i] = a;
      J[3 * i + 1] = b;
      J[3 * i + 2] = c;
    }
    for (let i = 0; i < 3; i++) {
      const r = 3 * ((i + 1) % 3), s = 3 * ((i + 2) % 3);
      inverse[i] = J[r + 1] * J[s + 2] - J[r + 2] * J[s + 1];
      inverse[3 + i] = J[r + 2] * J[s] - J[r] * J[s + 2];
      inverse[6 + i] = J[r] * J[s + 1] - J[r + 1] * J[s];
    }
    const det = this.determinant = J[0] * inverse[0] + J[1] * inverse[3] +
      J[2] * inverse[6];
    for (let k = 0; k < 9; k++) inverse[k] /= det;
  }

  /** The circumference that a point of an axisymmetric body stands for; otherwise 1. */
  get depth(): number {
    return this.axisymmetric ? 2 * Math.PI * this.position[0] : 1;
  }

  /** A direction of the reference cell, in space. */
  pushed(direction: Point): number[] {
    const J = this.jacobian;
    return [0, 3, 6].map((i) =>
      J[i] * direction[0] + J[i + 1] * direction[1] + J[i + 2] * direction[2]
    );
  }

  /** The derivative along axis j of function a of a table. */
  slope({ count, slopes }: Table, q: number, a: number, j: number): number {
    const { inverse } = this, row = 3 * (q * count + a);
    return slopes[row] * inverse[j] + slopes[row + 1] * inverse[3 + j] +
      slopes[row + 2] * inverse[6 + j];
  }

  /** Visits the points of a rule on a cell, with the volume that each stands for. */
  overCell(
    cell: number,
    choice: Quadrature,
    visit: (rule: Rule, q: number, volume: number) => void,
  ): void {
    const map = this.domain.maps[cell];
    const rule = chosenRule(map.shape, choice);
    const table = tabulate(map, rule.points);
    for (let q = 0; q < rule.weights.length; q++) {
      this.move(cell, table, q);
      visit(rule, q, rule.weights[q] * Math.abs(this.determinant) * this.depth);
    }
  }

  /** The same on a facet, with the area. */
  overFacet(
    facet: number,
    choice: Quadrature,
    visit: (rule: FacetRule, q: number, area: number) => void,
  ): void {
    const cell = Math.floor(facet / FACETS);
    const map = this.domain.maps[cell];
    const rule = facetRule(map.shape, facet % FACETS, choice);
    const table = tabulate(map, rule.points);
    for (let q = 0; q < rule.weights.length; q++) {
      this.move(cell, table, q);
      const area = cross(
        this.pushed(rule.tangents[0]),
        this.pushed(rule.tangents[1]),
      );
      const size = Math.hypot(area[0], area[1], area[2]);
      for (let j = 0; j < 3; j++) {
        this.normal[j] = Math.sign(this.determinant) * area[j] / size;
      }
      visit(rule, q, rule.weights[q] * size * this.depth);
    }
  }
}
