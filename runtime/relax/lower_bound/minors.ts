import { unitVector, zeros } from "../../numerics/dense.ts";

/** A signed product of entries, which adds to one minor. */
interface Term {
  readonly minor: number;
  readonly sign: number;
  readonly entries: readonly number[];
}

/** Leibniz's terms of X, of cof X in 3D, and of det X. Cyclic indices give the cofactors their signs. */
function termsOf(size: number): Term[] {
  const count = size * size;
  const entries = zeros(count).map((_, k): Term => ({
    minor: k,
    sign: 1,
    entries: [k],
  }));
  if (size === 1) return entries;
  const at = (i: number, j: number): number => i % size * size + j % size;
  const block = (minor: number, i: number, j: number): Term[] => [
    { minor, sign: 1, entries: [at(i, j), at(i + 1, j + 1)] },
    { minor, sign: -1, entries: [at(i, j + 1), at(i + 1, j)] },
  ];
  if (size === 2) return [...entries, ...block(count, 0, 0)];
  const cofactors = entries.flatMap((_, k) =>
    block(count + k, Math.floor(k / size) + 1, k + 1)
  );
  const determinant = cofactors.slice(0, 2 * size).map((term): Term => ({
    minor: 2 * count,
    sign: term.sign,
    entries: [term.minor - count, ...term.entries],
  }));
  return [...entries, ...cofactors, ...determinant];
}

/**
 * The minors m(X) = (X, cof X, det X) of flat matrices; cof X only in 3D. A polyaffine function is
 * given by its coefficients c, as c · m(X).
 */
export class Minors {
  readonly degrees: readonly number[];
  readonly #terms: readonly Term[];

  constructor(readonly size: number) {
    this.#terms = termsOf(size);
    const degrees: number[] = [];
    for (const term of this.#terms) degrees[term.minor] = term.entries.length;
    this.degrees = degrees;
  }

  of(X: readonly number[]): number[] {
    const minors = zeros(this.degrees.length);
    for (const { minor, sign, entries } of this.#terms) {
      let product = sign;
      for (let p = 0; p < entries.length; p++) product *= X[entries[p]];
      minors[minor] += product;
    }
    return minors;
  }

  /** Subtracts the derivatives of c · m(X). Each term is linear in each of its entries. */
  subtract(
    c: readonly number[],
    X: readonly number[],
    slope: number[],
    curvature?: number[][],
  ): void {
    for (const { minor, sign, entries } of this.#terms) {
      const [factor, n] = [sign * c[minor], entries.length];
      for (let p = 0; p < n; p++) {
        let first = factor;
        for (let q = 0; q < n; q++) {
          if (q === p) continue;
          first *= X[entries[q]];
          if (!curvature) continue;
          const third = n === 3 ? X[entries[3 - p - q]] : 1;
          curvature[entries[p]][entries[q]] -= factor * third;
        }
        slope[entries[p]] -= first;
      }
    }
  }

  slope(c: readonly number[], X: readonly number[]): number[] {
    const slope = zeros(X.length);
    this.subtract(c, X, slope);
    return slope.map((entry) => -entry);
  }

  /** The coefficients of X ↦ c · m(X + shift), less its constant. */
  shifted(c: readonly number[], shift: readonly number[]): number[] {
    const count = shift.length;
    const higher = c.slice(count).map((entry, k) =>
      this.size === 3 && k < count ? entry + c[2 * count] * shift[k] : entry
    );
    return [...this.slope(c, shift), ...higher];
  }

  /** The matrix M for which c · m(QA) = Q : M + a constant, over rotations Q. */
  moment(c: readonly number[], A: readonly number[]): number[] {
    const { size } = this;
    const minors = this.of(A);
    const moment = zeros(A.length);
    for (let first = 0; first + A.length <= c.length; first += A.length) {
      for (let k = 0; k < A.length; k++) {
        const [i, j] = [Math.floor(k / size), k % size];
        for (let l = 0; l < size; l++) {
          moment[k] += c[first + i * size + l] * minors[first + j * size + l];
        }
      }
    }
    return moment;
  }

  /** Orthonormal coefficients that span all polyaffine functions. */
  basis(): number[][] {
    return this.degrees.map((_, k) => unitVector(this.degrees.length, k));
  }
}
