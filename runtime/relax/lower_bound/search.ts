import { largest, plus } from "../../numerics/dense.ts";
import { Descent, type Minimum } from "./descent.ts";
import { height, type Landscape, type Point } from "./landscape.ts";
import { distance, norm, scaled } from "./matrices.ts";
import { polished } from "./polish.ts";
import { Starts } from "./starts.ts";

/** How many descents start from each source, and their steps. Starts are per dimension of space. */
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
    const values = this.points.map((point) => ({
      point,
      value: height(point, c),
    }));
    return this.#distinct(ascending(values), count, 0.3).map(({ point }) =>
      point
    );
  }

  /** An estimate of the infimum, which may be too high. */
  quick(c: readonly number[]): number {
    return this.#conclude(
      c,
      this.#minima(new Descent(this.landscape, c), QUICK),
    );
  }

  /** The infimum, or else the first value found below `floor`. */
  thorough(c: readonly number[], floor: number = -Infinity): number {
    const descent = new Descent(this.landscape, c);
    const minima = this.#minima(descent, THOROUGH, floor);
    if (this.#hasEscaped(minima[0]) || minima[0].value < floor) {
      return this.#conclude(c, minima);
    }
    const unsettled = minima.filter(({ settled }) => !settled);
    const resumed = ascending(
      this.#distinct(unsettled, 8, 0.1)
        .map(({ point }) => descent.from(point, 150)),
    );
    const least = Math.min(minima[0].value, resumed[0]?.value ?? Infinity);
    const freed = this.#freed(descent, resumed, least);
    return this.#conclude(c, ascending([...freed, ...resumed, ...minima]));
  }

  /** Polishes the descents that are stuck low down, and goes on through them only if that matters. */
  #freed(
    descent: Descent,
    minima: readonly Minimum[],
    least: number,
  ): Minimum[] {
    const { length, stiffness, tolerance } = this.landscape;
    const low = least + 0.1 * stiffness * length ** 2;
    const stuck = minima.filter(({ settled, value }) =>
      !settled && value < low
    );
    const freed: Minimum[] = [];
    let matters = false;
    for (let minimum of stuck) {
      if (freed.length >= 2 && !matters) break;
      for (let round = 0; round < 6; round++) {
        const { value } = minimum;
        minimum = polished(descent, this.#starts, minimum);
        const gain = value - minimum.value;
        if (gain < tolerance || minimum.value - 10 * gain > least) break;
        matters = true;
        least = Math.min(least, minimum.value);
      }
      freed.push(minimum);
    }
    return freed;
  }

  #minima(
    descent: Descent,
    effort: Effort,
    floor: number = -Infinity,
  ): Minimum[] {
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
    const minima: Minimum[] = [];
    for (const start of starts) {
      minima.push(descent.from(start, effort.steps));
      if (minima.at(-1)!.value < floor) break;
    }
    return ascending(minima);
  }

  #conclude(c: readonly number[], minima: readonly Minimum[]): number {
    const kept = this.#distinct(minima, 8 * this.landscape.density.size, 0.01)
      .map(({ point }) => point);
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

  /** The first few that lie apart by a share of their size. */
  #distinct<T extends { point: Point }>(
    items: readonly T[],
    count: number,
    share: number,
  ): T[] {
    const chosen: T[] = [];
    for (const item of items) {
      if (chosen.length === count) break;
      const { X } = item.point;
      const least = share * (norm(X) + this.landscape.length / 10);
      if (chosen.every(({ point }) => distance(X, point.X) > least)) {
        chosen.push(item);
      }
    }
    return chosen;
  }
}

function ascending<T extends { value: number }>(items: readonly T[]): T[] {
  return items.filter(({ value }) => value < Infinity)
    .sort((a, b) => a.value - b.value);
}
