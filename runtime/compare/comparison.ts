import { finiteRange, magnitude } from "../report/drawing/range.ts";

/** Two numbers agree if |a − b| ≤ atol + rtol max(|a|, |b|) + floor × scale. */
export interface Tolerances {
  readonly rtol: number;
  readonly floor: number;
  /** By the name of a column or tensor, or "" for all. The last that fits holds. */
  readonly atol?: readonly (readonly [string, number])[];
  readonly ignore?: readonly string[];
}

/** One quantity of both results, equally long. */
export interface Series {
  readonly file: string;
  readonly name: string;
  readonly a: ArrayLike<number>;
  readonly b: ArrayLike<number>;
  /** The size beside which rounding noise is judged. */
  readonly scale: number;
  /** Counts and ids have to be equal. */
  readonly exact?: boolean;
  place(index: number): string;
}

/** Where a series is furthest outside, or nearest to, its tolerance. */
export interface Deviation {
  readonly file: string;
  readonly name: string;
  readonly place: string;
  readonly a: number;
  readonly b: number;
  readonly allowed: number;
  /** The difference over what is allowed. */
  readonly excess: number;
}

export function tensorOf(name: string): string {
  return name.replace(/(_\d+)+$/, "");
}

/** The largest finite magnitude. */
export function sizeOf(...arrays: readonly ArrayLike<number>[]): number {
  return Math.max(...arrays.map((values) => magnitude(finiteRange(values))));
}

/** Collects the findings of a comparison. */
export class Comparison {
  /** Differences that no tolerance covers, such as a missing column. */
  readonly mismatches: string[] = [];
  readonly notes: string[] = [];
  readonly deviations: Deviation[] = [];
  compared = 0;
  outside = 0;
  readonly #used = new Set([""]);

  constructor(private readonly tolerances: Tolerances) {}

  #fits(pattern: string, name: string): boolean {
    const fits = pattern === name || pattern === tensorOf(name);
    if (fits) this.#used.add(pattern);
    return fits;
  }

  ignores(name: string): boolean {
    const { ignore = [] } = this.tolerances;
    return ignore.filter((pattern) => this.#fits(pattern, name)).length > 0;
  }

  /** The names among the tolerances that nothing has had. */
  unusedNames(): string[] {
    const { ignore = [], atol = [] } = this.tolerances;
    return [...ignore, ...atol.map(([name]) => name)]
      .filter((name) => !this.#used.has(name));
  }

  /** The names that both sides have. The others are mismatches. */
  shared(
    where: string,
    a: Iterable<string>,
    b: Iterable<string>,
  ): string[] {
    const [first, second] = [a, b].map((names) =>
      new Set([...names].filter((name) => !this.ignores(name)))
    );
    const lone = {
      first: first.difference(second),
      second: second.difference(first),
    };
    for (const [side, names] of Object.entries(lone)) {
      if (names.size === 0) continue;
      this.mismatches.push(
        `${where}: only the ${side} has ${[...names].join(", ")}`,
      );
    }
    return [...first].filter((name) => second.has(name));
  }

  /** A number that is not finite agrees with nothing. */
  add({ file, name, a, b, scale, exact, place }: Series): void {
    const { rtol, floor, atol = [] } = this.tolerances;
    const absolute =
      atol.filter(([pattern]) => pattern === "" || this.#fits(pattern, name))
        .at(-1)?.[1] ?? 0;
    const least = absolute + floor * scale;
    let worst = { index: -1, excess: 0, allowed: 0, gap: 0 };
    for (let index = 0; index < a.length; index++) {
      const gap = Math.abs(a[index] - b[index]);
      if (gap === 0) continue;
      const allowed = exact
        ? 0
        : least + rtol * Math.max(Math.abs(a[index]), Math.abs(b[index]));
      const excess = Number.isFinite(gap) ? gap / allowed : Infinity;
      if (excess > 1) this.outside++;
      if (excess > worst.excess || excess === worst.excess && gap > worst.gap) {
        worst = { index, excess, allowed, gap };
      }
    }
    this.compared += a.length;
    const { index, excess, allowed } = worst;
    if (index < 0) return;
    const at = { place: place(index), a: a[index], b: b[index] };
    this.deviations.push({ file, name, ...at, allowed, excess });
  }
}
