import { largest, plus } from "../../numerics/dense.ts";
import { Descent, type Minimum } from "./descent.ts";
import { height, type Landscape, type Point } from "./landscape.ts";
import { distance, norm, scaled } from "./matrices.ts";
import { polished } from "./polish.ts";
import { Starts } from "./starts.ts";

/** How many descents start from each source, and their steps. Counts are for each dimension of space. */
interface Effort {
  readonly leaves: number;
  readonly known: number;
  readonly reflections: number;
  readonly random: number;
  readonly steps: number;
}

const QUICK: Effort = {
  leaves: 0,
  known: 2,
  reflections: 1,
  random: 1,
  steps: 12,
};
const THOROUGH: Effort = {
  leaves: 8,
  known: 12,
  reflections: 4,
  random: 66,
  steps: 40,
};

/** The search for the infimum of W − l. It remembers its points, which serve for every l. */
export class Search {
  /** In the order they were found. */
  readonly points: Point[];
  readonly #starts: Starts;

  /** `earlier` are gradients that were minimisers elsewhere. */
  constructor(
    readonly landscape: Landscape,
    earlier: readonly (readonly number[])[],
  ) {
    this.#starts = new Starts(landscape);
    const { leaves, mean, rest } = landscape;
    const given = [rest, ...earlier.map((A) => plus(A, -1, mean))]
      .map((X) => this.#starts.at(X));
    this.points = [
      ...leaves,
      ...given,
      ...this.#starts.orbit(rest, 8 * mean.length),
      ...this.#starts.draw(10 * mean.length),
    ].filter(({ energy }) => Number.isFinite(energy));
  }

  /** The least W − l at the points from `first` on. */
  known(c: readonly number[], first: number = 0): number {
    let least = Infinity;
    for (let k = first; k < this.points.length; k++) {
      least = Math.min(least, height(this.points[k], c));
    }
    return least;
  }

  /** The lowest points that lie apart from one another. */
  lowest(c: readonly number[], count: number): Point[] {
    const values = this.points.map((point) => height(point, c));
    const order = values.map((_, k) => k).sort((a, b) => values[a] - values[b]);
    const chosen: Point[] = [];
    for (const k of order) {
      const point = this.points[k];
      if (this.#isApart(point, chosen, 0.3)) chosen.push(point);
      if (chosen.length === count) break;
    }
    return chosen;
  }

  /** An estimate of the infimum, which may be too high. */
  quick(c: readonly number[]): number {
    return this.#conclude(
      c,
      this.#minima(new Descent(this.landscape, c), QUICK),
    );
  }

  /** The infimum. The lowest descents that had not ended are carried on. */
  thorough(c: readonly number[]): number {
    const descent = new Descent(this.landscape, c);
    const minima = this.#minima(descent, THOROUGH);
    if (this.#hasEscaped(minima[0])) return this.#conclude(c, minima);
    const resumed = minima.filter(({ settled }) => !settled).slice(0, 6)
      .map(({ point }) => descent.from(point, 200));
    const all = ascending([...resumed, ...minima]);
    const margin = 0.1 * this.landscape.stiffness * this.landscape.length ** 2;
    const stuck = ascending(resumed)
      .filter(({ settled, value }) => !settled && value < all[0].value + margin)
      .slice(0, 2)
      .map((minimum) => polished(descent, this.#starts, minimum));
    return this.#conclude(c, ascending([...stuck, ...all]));
  }

  #minima(descent: Descent, effort: Effort): Minimum[] {
    const { density: { size }, leaves } = this.landscape;
    const known = this.lowest(descent.c, size * effort.known);
    const starts = [
      ...leaves.slice(0, size * effort.leaves).map(({ X }) =>
        this.#starts.at(X)
      ),
      ...known,
      ...known.slice(0, size * effort.reflections).map(({ X }) =>
        this.#starts.at(this.#starts.reflected(X))
      ),
      ...this.#starts.draw(size * effort.random),
    ].filter(({ energy }) => Number.isFinite(energy));
    return ascending(starts.map((start) => descent.from(start, effort.steps)));
  }

  #conclude(c: readonly number[], minima: readonly Minimum[]): number {
    const kept: Point[] = [];
    for (const { point } of minima) {
      if (kept.length === 8 * this.landscape.density.size) break;
      if (this.#isApart(point, kept, 0.01)) kept.push(point);
    }
    const beyond = minima.filter((minimum) => this.#hasEscaped(minimum))
      .slice(0, 3).flatMap(({ point }) => this.#fallBeyond(c, point) ?? []);
    this.points.push(...kept, ...beyond);
    // With l = 0 a fall to the edge is that of W itself, which levels off if it is bounded below.
    const falls = largest(c) > 0 &&
      (beyond.length > 0 || this.#hasEscaped(minima[0]));
    return falls ? -Infinity : this.known(c);
  }

  /** A much further point, if W − l keeps falling along the ray through a point at the edge. */
  #fallBeyond(c: readonly number[], point: Point): Point | undefined {
    for (let k = 0; k < 3; k++) {
      const next = this.landscape.point(scaled(100, point.X));
      if (!(height(next, c) < height(point, c))) return undefined;
      point = next;
    }
    return point;
  }

  #hasEscaped(minimum: Minimum | undefined): boolean {
    return !minimum || norm(minimum.point.X) >= this.landscape.reach;
  }

  #isApart({ X }: Point, others: readonly Point[], share: number): boolean {
    const least = share * (norm(X) + this.landscape.length / 10);
    return others.every((other) => distance(X, other.X) > least);
  }
}

function ascending(minima: readonly Minimum[]): Minimum[] {
  return minima.filter(({ value }) => value < Infinity)
    .sort((a, b) => a.value - b.value);
}
