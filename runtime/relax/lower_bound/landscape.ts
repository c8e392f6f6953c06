import { dot, largest, plus } from "../../numerics/dense.ts";
import type { Density } from "../density.ts";
import { type Laminate, leavesOf } from "../laminate.ts";
import { identity, norm, scaled } from "./matrices.ts";
import type { Minors } from "./minors.ts";

/** A gradient F + X with its energy. No bound with the coefficients c is above energy − c · minors. */
export interface Point {
  readonly X: readonly number[];
  readonly energy: number;
  readonly minors: readonly number[];
}

export interface Leaf extends Point {
  readonly fraction: number;
  readonly stress: readonly number[];
}

/** W − l at a point, or infinity outside the domain of W. */
export function height(point: Point, c: readonly number[]): number {
  const value = point.energy - dot(c, point.minors);
  return Number.isFinite(value) ? value : Infinity;
}

/**
 * The energy around a laminate's mean F, with its scales. Minors are those of X = A − F: so l(F) = 0,
 * the bound is the infimum of W − l, and small strains lose no digits.
 */
export class Landscape {
  readonly mean: readonly number[];
  /** The X of the undeformed state. */
  readonly rest: readonly number[];
  /** Those in the domain, the largest first. */
  readonly leaves: readonly Leaf[];
  /** A typical X. */
  readonly length: number;
  readonly stiffness: number;
  /** No X beyond this is searched: further out, rounding swamps the minors. */
  readonly reach: number;
  /** Energies that differ by less count as equal. */
  readonly tolerance: number;
  readonly #energy = new Float64Array(1);

  constructor(
    readonly density: Density,
    readonly minors: Minors,
    tree: Laminate,
  ) {
    const F = this.mean = tree.gradient;
    this.rest = plus(
      scaled(Number(density.finite), identity(density.size)),
      -1,
      F,
    );
    const leaves: Leaf[] = [];
    let stiffness = 0;
    for (const { gradient, fraction } of leavesOf(tree)) {
      const { energy, stress, tangent } = density.at(gradient);
      if (!(fraction > 0) || !Number.isFinite(energy + norm(stress))) continue;
      const X = plus(gradient, -1, F);
      leaves.push({ X, energy, minors: minors.of(X), fraction, stress });
      const entry = largest(tangent.map(largest));
      if (Number.isFinite(entry)) stiffness += fraction * entry;
    }
    this.leaves = leaves.sort((a, b) => b.fraction - a.fraction);
    this.stiffness = stiffness || density.modulus || 1;
    const spread = largest(leaves.map(({ X }) => norm(X)));
    this.length = [spread, norm(this.rest)].find((x) => x > 1e-9) ?? 0.01;
    this.reach = 1e6 * (1 + norm(F));
    this.tolerance =
      1e-9 * (Number.isFinite(tree.energy) ? Math.abs(tree.energy) : 0) +
      1e-15 * this.stiffness * Math.max(dot(F, F), this.length ** 2);
  }

  point(X: readonly number[]): Point {
    this.density.energies(plus(this.mean, 1, X), this.#energy);
    return { X, energy: this.#energy[0], minors: this.minors.of(X) };
  }
}
