/** Where in a load block a step ends. */
export interface Moment {
  /** How far the ramps have come: from 0 to 1, or anywhere under arc-length control. */
  readonly share: number;
  /** What is left of a jump. It belongs to the first step, and is cut with it. */
  readonly early: number;
  readonly time: number;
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
  if (ramp) return share === 1 ? end : start + (end - start) * share;
  const jump = early > 0 ? start - value(began) : 0;
  return Number.isFinite(jump) ? end + early * jump : end;
}
