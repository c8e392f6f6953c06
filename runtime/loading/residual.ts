import { StepFailure } from "./medium.ts";

// What every Newton method here does with the norm of its residual. `before`
// is that of the last iterate, and infinite at the first.

/** Whether it has met its goal, or has stopped falling within what `rounding` can explain. */
export function isSettled(
  norm: number,
  before: number,
  goal: number,
  rounding: number,
): boolean {
  return norm <= goal || norm <= rounding && norm > 0.5 * before;
}

/** The relative residual for a linear solve: no less than the linearisation is good for (Eisenstat and Walker 1996). */
export function forcingTerm(
  norm: number,
  before: number,
  factor: number,
  loosest: number,
): number {
  return Math.min(
    loosest,
    before < Infinity ? factor * (norm / before) ** 2 : 1,
  );
}

/** Newton's method has not brought its residual down. */
export class Unconverged extends StepFailure {}

/** `place` is where it is largest, as in "at the node [1, 2]". */
export function unconverged(
  relative: number,
  place: string | undefined,
  when: string,
  advice: string,
): StepFailure {
  return new Unconverged(
    `the relative residual${
      place ? `, which is largest ${place},` : ""
    } is still ${relative.toExponential(1)} ${when}`,
    advice,
  );
}
