import { uniformAt } from "./random.ts";
import { dotOf, move } from "./vectors.ts";

/** An operator that is symmetric in the inner product xᵀ M y. */
export interface Pencil {
  readonly order: number;
  /** Gives M x. Without it M is the identity. */
  weigh?(x: Float64Array): Float64Array;
  /** Gives the operator times x, from `weighed`, which is M x. */
  apply(weighed: Float64Array): Float64Array;
  /** Eigenvectors to leave out, orthogonal to each other. */
  readonly without?: readonly Float64Array[];
}

export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
}

/** The method starts again from its best vector when it holds this many. */
const [MOST_VECTORS, MOST_RESTARTS] = [120, 30];

/** The largest eigenvalue of a tridiagonal matrix by bisection, and its unit vector by inverse iteration. */
function topOf(
  diagonal: readonly number[],
  beside: readonly number[],
): Eigenpair {
  const n = diagonal.length;
  const pivots = new Float64Array(n);
  const isAbove = (shift: number): boolean =>
    diagonal.every((entry, k) =>
      (pivots[k] = shift - entry -
        (k > 0 ? beside[k - 1] ** 2 / pivots[k - 1] : 0)) > 0
    );
  const size = Math.max(...diagonal.map(Math.abs), ...beside) || 1;
  let [low, high] = [-4 * size, 4 * size];
  for (let k = 0; k < 54; k++) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  isAbove(high + 1e-14 * size);
  let vector = new Float64Array(n).fill(1);
  for (let round = 0; round < 3; round++) {
    for (let k = 1; k < n; k++) {
      vector[k] += beside[k - 1] / pivots[k - 1] * vector[k - 1];
    }
    for (let k = n - 1; k >= 0; k--) {
      vector[k] = (vector[k] + (k + 1 < n ? beside[k] * vector[k + 1] : 0)) /
        pivots[k];
    }
    const length = Math.hypot(...vector);
    vector = vector.map((entry) => entry / length);
  }
  return { value: high, vector };
}

/**
 * The largest eigenvalue and its vector, to a relative residual, by the method of Lanczos (1950) with full
 * reorthogonalisation. Nothing if it does not converge.
 */
export function largestEigenpair(
  { order, weigh = (x) => x, apply, without = [] }: Pencil,
  tolerance: number,
): Eigenpair | undefined {
  let start = new Float64Array(order).map((_, k) => uniformAt(1, k) - 0.5);
  for (let restart = 0; restart <= MOST_RESTARTS; restart++) {
    const basis: { x: Float64Array; weighed: Float64Array }[] = [];
    /** Adds what is new in x to the basis, and gives the length of that. */
    const extend = (x: Float64Array): number => {
      for (const known of [...basis, ...basis]) {
        move(x, x, -dotOf(x, known.weighed), known.x);
      }
      const weighed = weigh(x);
      const length = Math.sqrt(Math.max(0, dotOf(x, weighed)));
      basis.push({
        x: x.map((entry) => entry / length),
        weighed: weighed.map((entry) => entry / length),
      });
      return length;
    };
    for (const x of [...without, start]) extend(x.slice());
    const [diagonal, beside]: number[][] = [[], []];
    for (let done = false; !done;) {
      const { weighed } = basis.at(-1)!;
      const image = apply(weighed);
      diagonal.push(dotOf(image, weighed));
      beside.push(extend(image));
      if (!Number.isFinite(beside.at(-1))) return undefined;
      const { value, vector } = topOf(diagonal, beside);
      const converged = basis.length > order ||
        Math.abs(beside.at(-1)! * vector.at(-1)!) <=
          tolerance * Math.abs(value);
      done = converged || diagonal.length === MOST_VECTORS;
      if (!done) continue;
      start = new Float64Array(order);
      vector.forEach((share, k) =>
        move(start, start, share, basis[without.length + k].x)
      );
      if (converged) return { value, vector: start };
    }
  }
  return undefined;
}
