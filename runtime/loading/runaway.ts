/** No plateau of a material is as long as this strain. */
const FAR = 10;
/** The share of the unbalanced load that must be left. */
const UNRELIEVED = 0.95;

/** An iterate, as seen from the first. */
export interface Excursion {
  /** As a strain. */
  readonly distance: number;
  /** The unbalanced load along that motion. */
  readonly pull: number;
  /** How far the potential has fallen, or NaN. Over the distance it is the mean pull, which is less erratic. */
  readonly fall: number;
}

/**
 * Tells a load that cannot be carried from one that only takes a large strain, as in
 * creep: under the first, ten times the strain leaves as much of it unbalanced as before.
 */
export class Runaway {
  readonly #seen: Excursion[] = [];

  /** The longest step from the last iterate. A longer one could end where rounding hides the unbalanced load. */
  get reach(): number {
    return Math.max(FAR / 10, 10 * (this.#seen.at(-1)?.distance ?? 0));
  }

  /** Told of each iterate of one solve. Says whether it has run away. */
  sees(now: Excursion): boolean {
    const { distance, pull, fall } = now;
    const earlier = this.#seen.findLast((one) => one.distance <= distance / 8);
    if (distance > 0) this.#seen.push(now);
    const lasts = (before: number, after: number): boolean =>
      before > 0 && after >= UNRELIEVED * before;
    return distance > FAR && earlier !== undefined &&
      (lasts(earlier.pull, pull) ||
        lasts(earlier.fall / earlier.distance, fall / distance));
  }
}

/** Completes "the residual is still ...". */
export function afterRunning({ distance }: Excursion): string {
  return `after the strain has run away by ${Number(distance.toPrecision(2))}`;
}
