import type { Elimination } from "./elimination.ts";
import type { ScaledMatrix } from "./scaled_matrix.ts";

/** In place of a zero pivot, rounding leaves one that grows with the mesh, but not to this. */
const SUSPICIOUS_PIVOT = 1e-4;
const BACKWARD_ERROR = 16 * Number.EPSILON;
const MOST_REFINEMENTS = 8;

function largestAt(x: Float64Array): number {
  let at = 0;
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i])) return i;
    if (Math.abs(x[i]) > Math.abs(x[at])) at = i;
  }
  return at;
}

function normalise(x: Float64Array): number {
  const norm = Math.abs(x[largestAt(x)]);
  for (let i = 0; i < x.length; i++) x[i] /= norm;
  return norm;
}

/**
 * The largest row of a null vector, if there is one to rounding. A small pivot
 * alone could as well belong to a slender body or a stiff inclusion, so inverse
 * iteration finds the softest mode, and the factors must recover it from its load.
 */
export function singularRow(
  matrix: ScaledMatrix,
  { singular, smallest, substitute }: Elimination,
): number | undefined {
  if (singular !== undefined || smallest > SUSPICIOUS_PIVOT) return singular;
  const mode = new Float64Array(matrix.order).map((_, i) =>
    Math.sin(i * i + 1)
  );
  let growth = 0;
  for (let step = 0; step < 2; step++) {
    substitute(mode);
    growth = Math.max(growth, normalise(mode));
  }
  const error = new Float64Array(matrix.order);
  matrix.multiply(mode, error);
  substitute(error);
  for (let i = 0; i < error.length; i++) error[i] -= mode[i];
  const sound = growth * Number.EPSILON < 0.5 && normalise(error) < 0.1;
  return sound ? undefined : largestAt(mode);
}

/** Writes b − Ax, and returns the componentwise backward error (Oettli and Prager 1964). */
function residualOf(
  { order, starts, columns, values }: ScaledMatrix,
  b: Float64Array,
  x: Float64Array,
  into: Float64Array,
): number {
  // Rows in which the solution vanishes hold nothing but noise.
  const floor = Number.EPSILON * Math.abs(x[largestAt(x)]) + Number.MIN_VALUE;
  let error = 0;
  for (let row = 0; row < order; row++) {
    let sum = b[row];
    let size = Math.abs(sum) + floor;
    for (let k = starts[row], last = starts[row + 1]; k < last; k++) {
      const term = values[k] * x[columns[k]];
      sum -= term;
      size += Math.abs(term);
    }
    into[row] = sum;
    error = Math.max(error, Math.abs(sum) / size);
  }
  return error;
}

/** Solves the unscaled system, refining as Arioli, Demmel and Duff (1989) do. */
export function solveRefined(
  matrix: ScaledMatrix,
  { negative, substitute }: Elimination,
  rhs: Float64Array,
  x: Float64Array,
): void {
  const { order, left, right } = matrix;
  for (let i = 0; i < order; i++) x[i] = left[i] * rhs[i];
  // The elimination of a definite matrix is stable as it is.
  const b = negative === 0 ? undefined : x.slice();
  substitute(x);
  if (b) {
    const correction = new Float64Array(order);
    for (let step = 0, last = Infinity; step < MOST_REFINEMENTS; step++) {
      const error = residualOf(matrix, b, x, correction);
      if (!(error > BACKWARD_ERROR && error < last / 2)) break;
      last = error;
      substitute(correction);
      for (let i = 0; i < order; i++) x[i] += correction[i];
    }
  }
  for (let i = 0; i < order; i++) x[i] *= right[i];
}
