import { zeros } from "../../numerics/dense.ts";
import { Cuts } from "./cuts.ts";
import type { Family } from "./family.ts";
import type { Landscape } from "./landscape.ts";
import { scaled } from "./matrices.ts";
import type { Search } from "./search.ts";
import { withoutSkewFall } from "./small_strain.ts";

/** The best l often leaves W − l level out to infinity. Shrinking l by this lifts that above rounding. */
const MARGIN = 1e-11;
/** How far the best l is drawn to zero after each time that a thorough search has refuted it. */
const RETREATS = [0, 0, 1e-6, 1e-4, 1e-2, 0.1, 0.5];
/** The same, from where a climb ended, once half of its gain has been lost. */
const RESCUES = [0.1, 0.5];

/** A polyaffine function, and the least W − l found for it. */
export interface Trial {
  readonly c: readonly number[];
  value: number;
  /** Whether a thorough search stands behind the value. */
  checked: boolean;
}

/** Maximises the bound, which is concave in l, by cutting planes. */
export class Ascent {
  readonly #trials: Trial[] = [];
  readonly #landscape: Landscape;

  /** `upper` is an energy that no bound exceeds. */
  constructor(readonly search: Search, readonly upper: number) {
    this.#landscape = search.landscape;
    this.attempt(zeros(this.#landscape.minors.degrees.length));
  }

  get best(): Trial {
    return this.#trials.reduce((a, b) => b.value > a.value ? b : a);
  }

  /** Whether a checked bound meets the upper one. */
  isSharp(): boolean {
    return this.#reaches(this.upper - this.#landscape.tolerance);
  }

  /** Whether a trial has gained less than half of what lies between l = 0 and the upper bound. */
  isPoor({ value }: Trial): boolean {
    const gained = value - this.#trials[0].value;
    return this.upper - value > gained + this.#landscape.tolerance;
  }

  attempt(proposed: readonly number[]): Trial {
    const { search } = this;
    const first = search.points.length;
    let c: readonly number[] = scaled(1 - MARGIN, proposed);
    if (!this.#landscape.density.finite) {
      const safe = withoutSkewFall(this.#landscape, c);
      search.points.push(...safe.witnesses);
      c = safe.c;
    }
    const trial = { c, value: search.quick(c), checked: false };
    this.#revise(first);
    this.#trials.push(trial);
    return trial;
  }

  /** Stops when the family has no more to give, or as soon as it cannot reach `needed`. */
  climb(family: Family, needed: number = -Infinity): void {
    const { length: open } = family.directions;
    const rounds = open && 30 + 5 * open;
    const { points } = this.search;
    const { tolerance, stiffness, length } = this.#landscape;
    const cuts = new Cuts(family, this.upper < Infinity ? this.upper : 0);
    let [added, ceiling] = [0, this.upper];
    for (let round = 0; round < rounds && !this.isSharp(); round++) {
      while (added < points.length) cuts.add(points[added++]);
      const gap = Math.max(ceiling - this.best.value, tolerance);
      const centre = cuts.centre(
        gap < Infinity ? gap / 4 : stiffness * length ** 2,
      );
      ceiling = Math.min(this.upper, centre.ceiling);
      if (ceiling < needed) return;
      this.attempt(centre.c);
      const close = ceiling < this.upper ? 100 * tolerance : tolerance;
      if (this.#reaches(ceiling - close)) return;
    }
  }

  /** The best trial that has stood a thorough search. At worst that is l = 0, with the least W. */
  conclude(): Trial {
    const { c, value: claimed } = this.best;
    let safest = this.#verify();
    // One far point can refute a whole climb, though a smaller l keeps most of its gain.
    for (const retreat of RESCUES) {
      if (
        claimed - safest.value <=
          safest.value - this.#trials[0].value + this.#landscape.tolerance
      ) break;
      this.attempt(scaled(1 - retreat, c));
      safest = this.#verify();
    }
    return safest;
  }

  #verify(): Trial {
    for (const retreat of RETREATS) {
      const { best } = this;
      if (best.checked) return best;
      const trial = retreat ? this.attempt(scaled(1 - retreat, best.c)) : best;
      const claimed = trial.value;
      this.#check(trial);
      if (trial.value > claimed - this.#landscape.tolerance) break;
    }
    const [zero] = this.#trials;
    const safest = (): Trial =>
      this.#trials.reduce((a, b) => b.checked && b.value > a.value ? b : a);
    if (!safest().checked) this.#check(zero);
    return safest();
  }

  #reaches(target: number): boolean {
    const { best } = this;
    if (best.value >= target && !best.checked) {
      this.#check(best, target - 1e4 * this.#landscape.tolerance);
    }
    return best.value >= target;
  }

  /** The search is given up once the trial is below `floor`. */
  #check(trial: Trial, floor: number = -Infinity): void {
    const first = this.search.points.length;
    trial.value = Math.min(trial.value, this.search.thorough(trial.c, floor));
    trial.checked = trial.value >= floor;
    this.#revise(first);
  }

  /** Points found for one trial may refute the others. */
  #revise(first: number): void {
    for (const trial of this.#trials) {
      trial.value = Math.min(trial.value, this.search.known(trial.c, first));
    }
  }
}
