import type { Controls, Direction } from "../loading/medium.ts";
import {
  dot,
  eigen,
  largest,
  type Matrix,
  plus,
  times,
  transpose,
  zeros,
} from "../numerics/dense.ts";
import { singularModes } from "../numerics/singular.ts";

/** Below this share of the modulus a stiffness may be noise, as at a corner of a yield surface. */
const SOFT = 1e-6;

/** A point at one iterate. */
export interface Linearised {
  readonly tangent: Matrix;
  readonly stress: readonly number[];
  readonly symmetric: boolean;
  /** A typical stiffness. */
  readonly modulus: number;
  /** How far the strain is from rest. */
  readonly strained: number;
  /** The strain that rounding errors are relative to. */
  readonly roundedStrain: number;
}

/** What is done with the modes that have next to no stiffness. */
interface Soft {
  /** The stiffness that they lie below. */
  readonly below: number;
  /** Up to this force they stay where they are. */
  readonly noise: number;
  /** Under any other they move at most so far. */
  readonly reach: number;
}

function downhill(
  matrix: Matrix,
  residual: readonly number[],
  { below, noise, reach }: Soft,
): number[] {
  const modes = eigen(matrix).map(({ value, vector }) => {
    const force = dot(vector, residual);
    const stiffness = Math.abs(value) > below ? value : Math.abs(value);
    const idle = Math.abs(value) <= below && Math.abs(force) <= noise;
    return {
      vector,
      force,
      amplitude: idle ? 0 : force / stiffness,
      slides: !idle && Math.abs(value) <= below &&
        Math.abs(force) > reach * stiffness,
    };
  });
  // Noise picks the modes that share no stiffness, so together they follow the force.
  const sliding = modes.filter(({ slides }) => slides);
  const pull = Math.hypot(...sliding.map(({ force }) => force));
  for (const mode of sliding) mode.amplitude = reach * mode.force / pull;
  // Newton's own direction keeps to the present branch; it is used while it leads downhill.
  const descends = modes.reduce((sum, m) => sum + m.force * m.amplitude, 0) > 0;
  return modes.reduce(
    (sum, { vector, force, amplitude }) =>
      plus(
        sum,
        descends ? amplitude : Math.sign(force) * Math.abs(amplitude),
        vector,
      ),
    zeros(residual.length),
  );
}

/** Where there is no potential. What no stiffness within reach balances, the strain slides along. */
function towardsRoot(
  matrix: Matrix,
  residual: readonly number[],
  { below, noise, reach }: Soft,
): { amplitudes: number[]; slides: boolean } {
  let [amplitudes, slide] = [zeros(residual.length), zeros(residual.length)];
  const modes = singularModes(matrix);
  for (const { value, left, right } of modes) {
    const force = dot(left, residual);
    if (value <= below && Math.abs(force) <= noise) continue;
    if (value > below || Math.abs(force) <= reach * value) {
      amplitudes = plus(amplitudes, force / value, right);
    } else slide = plus(slide, force, left);
  }
  for (const { value, right } of modes) {
    if (value > below) slide = plus(slide, -dot(slide, right), right);
  }
  const length = Math.hypot(...slide);
  return length > 0
    ? { amplitudes: plus(amplitudes, reach / length, slide), slides: true }
    : { amplitudes, slides: false };
}

/** Newton's direction for the free strains of one point. */
export function pointDirection(
  { tangent, stress, symmetric, modulus, strained, roundedStrain }: Linearised,
  { free, byStress, byStrain, residual, work }: Controls,
): Direction {
  const columns = transpose(tangent);
  const matrix = byStress.map((row, k) =>
    times(free, plus(byStrain[k], 1, times(columns, row)))
  );
  const size = Math.hypot(...residual);
  // Perfect plasticity and free rotations have no stiffness, and then no residual either.
  const soft = {
    below: SOFT * modulus,
    noise: Math.max(
      SOFT * size,
      3e-13 * largest(stress),
      1e-15 * modulus * roundedStrain,
    ),
    reach: 10 * Math.max(strained, size / modulus, 1e-3),
  };
  const found = symmetric && work !== undefined
    ? { amplitudes: downhill(matrix, residual, soft) }
    : towardsRoot(matrix, residual, soft);
  return {
    ...found,
    slope: -dot(found.amplitudes, residual),
    truncated: false,
  };
}
