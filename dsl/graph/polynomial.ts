import { exert } from "./effort.ts";
import type { Node } from "./node.ts";

/** A node that is still to be replaced by its definition, or an atom. */
export interface Variable {
  /** Identifies and orders it. A node's is its id, and an atom's is negative. */
  readonly rank: number;
  readonly node?: Node;
  /** Whether it is 0 or 1, and so its own square. */
  readonly truth: boolean;
  /** Of a root: its power `degree` is `of`. */
  readonly root?: { readonly degree: number; readonly of: Variable };
  /** At the sample of `fingerprint.ts`. */
  readonly sample: number;
}

export type Factor = readonly [variable: Variable, power: number];

export interface Term {
  /** By falling rank. Powers are whole, and may be negative. */
  readonly factors: readonly Factor[];
  readonly coefficient: number;
  /** The sum of the magnitudes that made the coefficient, which bounds its rounding. */
  readonly magnitude: number;
}

/** A coefficient this far below its magnitude is the rounding of constants. */
const ROUNDING = 64 * Number.EPSILON;

export function term(coefficient: number, ...factors: Factor[]): Term {
  const magnitude = Math.abs(coefficient);
  return { factors: normalised(factors), coefficient, magnitude };
}

export function times(a: Term, b: Term): Term {
  if (a.magnitude === 0 || b.magnitude === 0) return term(0);
  const magnitude = Math.max(
    a.magnitude * Math.abs(b.coefficient),
    b.magnitude * Math.abs(a.coefficient),
  );
  return {
    factors: normalised([...a.factors, ...b.factors]),
    coefficient: a.coefficient * b.coefficient,
    // After an underflow or an overflow, the term must never cancel.
    magnitude: magnitude > 0 && magnitude < Infinity ? magnitude : NaN,
  };
}

function normalised(factors: Factor[]): Factor[] {
  if (factors.length > 1) factors.sort((a, b) => b[0].rank - a[0].rank);
  const merged: Factor[] = [];
  const radicands: Factor[] = [];
  for (let k = 0; k < factors.length; k++) {
    const variable = factors[k][0];
    let power = factors[k][1];
    while (factors[k + 1]?.[0] === variable) power += factors[++k][1];
    if (variable.truth) power = Math.min(power, 1);
    if (variable.root) {
      const whole = Math.floor(power / variable.root.degree);
      if (whole !== 0) radicands.push([variable.root.of, whole]);
      power -= whole * variable.root.degree;
    }
    if (power !== 0) merged.push([variable, power]);
  }
  return radicands.length > 0 ? normalised([...merged, ...radicands]) : merged;
}

/** The same for terms that differ in their coefficients alone. */
export function monomial({ factors }: Term): string {
  let key = "";
  for (const factor of factors) key += `${factor[0].rank}^${factor[1]} `;
  return key;
}

/** A sum of terms, filed by their leading variables. */
export class Polynomial {
  /** The terms of atoms alone are under -1. */
  readonly #byRank = new Map<number, Map<string, Term>>();

  constructor(terms: readonly Term[] = []) {
    for (const one of terms) this.add(one);
  }

  add(one: Term): void {
    exert(1 + one.factors.length);
    if (one.magnitude === 0) return;
    const rank = Math.max(one.factors[0]?.[0].rank ?? -1, -1);
    let terms = this.#byRank.get(rank);
    if (!terms) this.#byRank.set(rank, terms = new Map());
    const key = monomial(one);
    const like = terms.get(key);
    if (!like) return void terms.set(key, one);
    const coefficient = like.coefficient + one.coefficient;
    const magnitude = like.magnitude + one.magnitude;
    if (!(Math.abs(coefficient) / magnitude <= ROUNDING)) {
      terms.set(key, { factors: one.factors, coefficient, magnitude });
    } else if (terms.delete(key) && terms.size === 0) this.#byRank.delete(rank);
  }

  terms(): Term[] {
    return [...this.#byRank.values()].flatMap((terms) => [...terms.values()]);
  }

  /** Removes the terms of the youngest node. There are none if only atoms are left. */
  takeLeading(): Term[] {
    let top = -1;
    for (const rank of this.#byRank.keys()) if (rank > top) top = rank;
    if (top < 0) return [];
    const terms = [...this.#byRank.get(top)!.values()];
    this.#byRank.delete(top);
    return terms;
  }
}
