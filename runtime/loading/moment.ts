import { StepFailure } from "./medium.ts";

/** Where in a load block a step ends. */
export interface Moment {
  /** How far the ramps have come: from 0 to 1, or anywhere under arc-length control. */
  readonly share: number;
  /** What is left of a jump. It belongs to the first step, and is cut with it. */
  readonly early: number;
  readonly time: number;
}

/** The moment at a position of a block that `began` at some time. Positions count steps, and may be fractions. */
export function momentAt(
  { steps, duration }: { readonly steps: number; readonly duration: number },
  began: number,
  position: number,
): Moment {
  return {
    share: position / steps,
    early: Math.max(0, 1 - position),
    time: began + duration * (position / steps),
  };
}

/** For a moment at which a load's formula has no value. */
export function undefinedLoad(): StepFailure {
  return new StepFailure(
    "the load is not a finite number",
    "check its formula at that time",
  );
}

/** The value of a quantity that was `start` when the block began, at the time `began`. */
export function valueAt(
  { share, early, time }: Moment,
  began: number,
  start: number,
  ramp: boolean,
  value: (time: number) => number,
): number {
  const end = value(time);
  if (ramp) {
    return share === 1 || end === start ? end : start + (end - start) * share;
  }
  const jump = early > 0 ? start - value(began) : 0;
  return Number.isFinite(jump) ? end + early * jump : end;
}
