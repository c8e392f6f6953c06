import { dotOf, move } from "./vectors.ts";

/** Of Wolfe's conditions: the share of the promised fall that a step must give, and of the slope that may be left. */
export const [DECREASE, CURVATURE] = [1e-4, 0.9];

/** One length that a line search has tried. */
export interface Trial {
  readonly length: number;
  /** The change of the value. */
  readonly gain: number;
  /** The slopes at the start, and at this length. */
  readonly slope: number;
  readonly reached: number;
}

/**
 * Armijo's condition. A gain within `noise` is rounding, and the slope decides: it may have
 * turned to `overshoot` times the first (Hager and Zhang 2005).
 */
export function hasFallen(
  { length, gain, slope, reached }: Trial,
  noise: number,
  overshoot: number,
): boolean {
  return Math.abs(gain) <= noise
    ? reached <= -overshoot * slope
    : gain <= DECREASE * length * slope;
}

/** A step, the change of the gradient along it, and their product. */
export interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

/**
 * The direction of L-BFGS by the two loops of Nocedal (1980), from secants with the oldest first. `guess` gives
 * a first direction for `rest`, which is the gradient less `shares` times the changes.
 */
export function quasiNewtonDirection(
  gradient: Float64Array,
  secants: readonly Secant[],
  guess: (rest: Float64Array, shares: readonly number[]) => Float64Array,
): Float64Array {
  const rest = gradient.slice();
  const shares = secants.toReversed().map(({ step, change, curvature }) => {
    const share = dotOf(step, rest) / curvature;
    move(rest, rest, -share, change);
    return share;
  }).reverse();
  const way = guess(rest, shares);
  secants.forEach(({ step, change, curvature }, k) =>
    move(way, way, -shares[k] - dotOf(change, way) / curvature, step)
  );
  return way;
}
