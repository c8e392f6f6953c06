import type { Controls } from "../loading/medium.ts";
import {
  dot,
  inverse,
  type Matrix,
  plus,
  times,
  zeros,
} from "../numerics/dense.ts";
import {
  biconjugateGradients,
  conjugateGradients,
  type KrylovLimits,
  type KrylovResult,
} from "../numerics/krylov.ts";
import type { Calls } from "../parallel/team.ts";
import {
  inDouble,
  type KrylovFields,
  operate,
  precondition,
} from "./krylov_fields.ts";
import type { Reference } from "./reference.ts";
import { VECTOR } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";

/** One amplitude for each stress control. */
interface Mean {
  mean: readonly number[];
}

/** That, and a field on the slabs. */
interface Vector extends Mean {
  readonly field: number;
}

/**
 * One linearised problem of a cell. The free parts of the mean strain are
 * unknowns of the same Krylov solve as the displacement. The residual field holds
 * the internal forces, so the solution is the negative of the Newton direction.
 */
export class LinearSolver {
  /** The norm of the residual, squared. */
  readonly square: number;
  readonly #r: Vector;
  readonly #compliance: Matrix;

  constructor(
    private readonly team: Calls<CellMember>,
    private readonly controls: Controls,
    private readonly reference: Reference,
    private readonly fields: KrylovFields = inDouble(team),
  ) {
    const { free, residual } = controls;
    this.#compliance = inverse(
      free.map((row) => times(free, times(reference.stiffness, row))),
    );
    this.#r = { field: VECTOR.residual, mean: residual.map((value) => -value) };
    this.square = fields.descend(0, reference) + this.#meanSquare();
  }

  get exact(): boolean {
    return this.fields.reach === 0;
  }

  #meanSquare(): number {
    const { mean } = this.#r;
    return dot(mean, times(this.#compliance, mean));
  }

  /** Sets the mean part of to = K from, given what does the rest. Returns from·to, if K is symmetric. */
  #apply(to: Mean, from: Mean, apply: KrylovFields["apply"]): number {
    const { free, byStress, byStrain } = this.controls;
    const strain = free.reduce<number[]>(
      (sum, row, k) => plus(sum, from.mean[k], row),
      zeros(this.reference.stiffness.length),
    );
    const [product, ...stress] = apply(strain, free.length > 0);
    to.mean = plus(times(byStress, stress), 1, times(byStrain, strain));
    return product;
  }

  /** Adds `sign` times the solution to the field `into`, and returns its mean part. */
  symmetric(
    into: number,
    sign: number,
    limits: KrylovLimits,
    radius: (length: number, indefinite: boolean) => number,
  ): KrylovResult & {
    mean: readonly number[];
    length: number;
    product: number;
  } {
    const { fields } = this;
    fields.prepare();
    const r = this.#r;
    const [p, q]: Mean[] = [0, 1].map(() => ({ mean: zeros(r.mean.length) }));
    let [mean, product, square] = [p.mean, 0, this.square];
    // Every search direction p has r₀·p = r·G r, which gives r₀·x for nothing.
    const advance = (alpha: number): void => {
      mean = plus(mean, sign * alpha, p.mean);
      product += alpha * square;
    };
    let latest = square;
    const result = conjugateGradients(
      {
        turn: (alpha, beta) => {
          fields.turn(into, sign * alpha, beta);
          advance(alpha);
          square = latest;
          p.mean = plus(times(this.#compliance, r.mean), beta, p.mean);
        },
        apply: () => this.#apply(q, p, fields.apply),
        descend: (alpha) => {
          r.mean = plus(r.mean, -alpha, q.mean);
          return latest = fields.descend(alpha, this.reference) +
            this.#meanSquare();
        },
        finish: (alpha) => {
          fields.advance(into, sign * alpha);
          advance(alpha);
        },
      },
      square,
      {
        ...limits,
        target: Math.max(limits.target, fields.reach * Math.sqrt(square)),
      },
      radius,
    );
    return { ...result, mean, product };
  }

  /** The same for any tangent, in double precision. */
  unsymmetric(
    into: number,
    sign: number,
    limits: KrylovLimits,
  ): KrylovResult & { mean: readonly number[] } {
    const { team } = this;
    const [x, ...rest]: Vector[] = [
      into,
      VECTOR.search,
      VECTOR.image,
      ...[0, 1, 2, 3, 4].map((k) => VECTOR.spare + k),
    ]
      .map((field) => ({ field, mean: zeros(this.#r.mean.length) }));
    const result = biconjugateGradients<Vector>(
      {
        apply: (to, from) =>
          void this.#apply(
            to,
            from,
            (strain, wantsMean) =>
              operate(team, from.field, to.field, strain, wantsMean),
          ),
        precondition: (to, from) => {
          precondition(team, from.field, to.field, 0, this.reference);
          team.each("inverse", to.field);
          to.mean = times(this.#compliance, from.mean);
        },
        combine: (to, a, b, from) => {
          if (to === x) b *= sign;
          team.each("combine", to.field, a, b, from.field);
          to.mean = plus(to.mean.map((value) => a && a * value), b, from.mean);
        },
        dot: (r, other) =>
          team.sum("dot", r.field, other.field)[0] + dot(r.mean, other.mean),
      },
      [x, this.#r, ...rest],
      limits,
    );
    return { ...result, mean: x.mean };
  }
}
