import { StepFailure } from "./medium.ts";

// Deformation gradients are row by row, and may be followed by other variables.

type Gradient = ArrayLike<number>;

/** cof(A) : B, the derivative of det A along B. */
function alongCofactor(A: Gradient, B: Gradient, size: number): number {
  if (size === 2) return A[3] * B[0] - A[2] * B[1] - A[1] * B[2] + A[0] * B[3];
  return (A[4] * A[8] - A[5] * A[7]) * B[0] +
    (A[5] * A[6] - A[3] * A[8]) * B[1] + (A[3] * A[7] - A[4] * A[6]) * B[2] +
    (A[7] * A[2] - A[8] * A[1]) * B[3] + (A[8] * A[0] - A[6] * A[2]) * B[4] +
    (A[6] * A[1] - A[7] * A[0]) * B[5] + (A[1] * A[5] - A[2] * A[4]) * B[6] +
    (A[2] * A[3] - A[0] * A[5]) * B[7] + (A[0] * A[4] - A[1] * A[3]) * B[8];
}

export function determinantOf(F: Gradient, size: number): number {
  return alongCofactor(F, F, size) / size;
}

const change = new Float64Array(9);

/**
 * Whether det F fails to stay positive on the straight way between two gradients.
 * It can be positive at both ends, if two stretches change their signs.
 */
export function flattens(from: Gradient, to: Gradient, size: number): boolean {
  const a = determinantOf(from, size);
  if (determinantOf(to, size) <= Math.max(0, 1e-14 * a)) return true;
  for (let k = 0; k < size * size; k++) change[k] = to[k] - from[k];
  // det F = a + b s + c s² + d s³, for s from 0 to 1.
  const b = alongCofactor(from, change, size);
  const c = size === 2
    ? determinantOf(change, 2)
    : alongCofactor(change, from, 3);
  const d = size === 2 ? 0 : determinantOf(change, 3);
  const root = Math.sqrt(c * c - 3 * b * d);
  const s = c > 0 ? -b / (c + root) : (root - c) / (3 * d);
  // Two stretches that vanish together only touch zero, and rounding may miss that.
  return s > 0 && s < 1 && a + s * (b + s * (c + s * d)) <= 1e-9 * a;
}

/** Whether one gradient is the other, turned. Half a turn has no straight way, but is no inversion. */
export function isTurned(from: Gradient, to: Gradient, size: number): boolean {
  let [gap, scale] = [0, 0];
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let [before, after] = [0, 0];
      for (let k = 0; k < size; k++) {
        before += from[k * size + i] * from[k * size + j];
        after += to[k * size + i] * to[k * size + j];
      }
      gap += Math.abs(after - before);
      scale += Math.abs(before);
    }
  }
  return gap <= 1e-6 * scale && determinantOf(to, size) > 0;
}

const MOST_HALVINGS = 40;

/**
 * The first position between `from` and `to` at which det F reaches zero along a path, if it does.
 * The path is taken as straight between points that are `pieces` to the whole way, or closer.
 */
export function firstFlat(
  path: (position: number) => Gradient,
  size: number,
  [from, to]: readonly [number, number],
  pieces: number,
  depth: number = 0,
): number | undefined {
  if (pieces <= 1 && !flattens(path(from), path(to), size)) {
    // Halving may come so close to a double zero that neither half has it inside.
    const least = Math.min(
      ...[from, to].map((p) => determinantOf(path(p), size)),
    );
    return depth > 0 && least < 1e-14 ? to : undefined;
  }
  if (depth === MOST_HALVINGS) return to;
  const middle = (from + to) / 2;
  return firstFlat(path, size, [from, middle], pieces / 2, depth + 1) ??
    firstFlat(path, size, [middle, to], pieces / 2, depth + 1);
}

/** A step ends with det F ≤ 0 somewhere, or has passed through that. */
export class Inversion extends StepFailure {}

/** For a voxel or a cell of a mesh, whose det F is `determinant` at the end of the step. */
export function localInversion(place: string, determinant: number): Inversion {
  return new Inversion(
    `${place}, turns inside out: det F ${
      determinant > 0
        ? "passes through 0"
        : `is ${Number(determinant.toPrecision(3))}`
    }`,
    "keep the load short of that, resolve that place more finely, or use an energy that grows without bound as det F goes to 0",
  );
}
