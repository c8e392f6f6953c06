import { cosSin } from "./codelets.ts";

/** Row `row` of a transform's input, its output or its scratch space. */
interface Place {
  readonly array: "from" | "to" | "scratch";
  readonly row: number;
}

/** One call of a codelet. Each list of places lies in one array. */
export interface Step {
  /** A whole transform; a butterfly of pairs of rows; or a 2 × 2 matrix. */
  readonly kind: "hartley" | "butterfly" | "mix";
  readonly from: readonly Place[];
  readonly to: readonly Place[];
  readonly factors: readonly number[];
}

export interface Plan {
  readonly steps: readonly Step[];
  readonly scratchRows: number;
}

/** The longest transform, and the largest radix, that is written out. */
const [LONGEST, MOST_RADIX] = [32, 31];

function leastFactor(n: number): number {
  for (let p = 2; p * p <= n; p++) if (n % p === 0) return p;
  return n;
}

function radixOf(n: number): number {
  return [8, 7, 6, 5, 4, 3, 2].find((r) => n % r === 0) ?? leastFactor(n);
}

/** Every length can be, unless it has two large prime factors. */
export function canPlan(n: number): boolean {
  if (n <= LONGEST) return true;
  const radix = radixOf(n);
  return radix === n
    ? canPlan(n - 1)
    : radix <= MOST_RADIX && canPlan(n / radix);
}

/** The powers of a primitive root of the prime p. */
function cycleOf(p: number): number[] {
  for (let root = 2;; root++) {
    const powers = [1];
    for (let x = root; x !== 1; x = x * root % p) powers.push(x);
    if (powers.length === p - 1) return powers;
  }
}

/**
 * The discrete Hartley transform H(k) = Σ x(j) (cos + sin)(2π j k / n), which is
 * real and its own inverse but for the factor n. It decimates in time
 * (Bracewell 1984), and takes a large prime as a convolution (Rader 1968).
 */
export function planHartley(n: number): Plan {
  const steps: Step[] = [];
  let scratchRows = 0;
  const rows = (array: Place["array"], first: number, count: number): Place[] =>
    Array.from({ length: count }, (_, k) => ({ array, row: first + k }));
  const scratch = (first: number, count: number): Place[] => {
    scratchRows = Math.max(scratchRows, first + count);
    return rows("scratch", first, count);
  };
  const add = (
    kind: Step["kind"],
    from: Place[],
    to: Place[],
    factors: number[] = [],
  ): void => void steps.push({ kind, from, to, factors });

  // H(k) + i H(−k) is a Fourier transform of the same pairs of the parts.
  const decimate = (from: Place[], to: Place[], free: number): void => {
    const [n, radix] = [from.length, radixOf(from.length)];
    const [m, parts] = [n / radix, [...new Array(radix).keys()]];
    const halfway = parts.map((s) => scratch(free + s * m, m));
    for (const s of parts) {
      transform(from.filter((_, j) => j % radix === s), halfway[s], free + n);
    }
    add(
      "hartley",
      halfway.map(([first]) => first),
      parts.map((q) => to[m * q]),
    );
    for (let k = 1; 2 * k <= m; k++) {
      add(
        "butterfly",
        halfway.flatMap((part) => [part[k], part[m - k]]),
        parts.flatMap((q) => [to[k + m * q], to[n - k - m * q]]),
        parts.slice(1).flatMap((s) => cosSin(k * s, n)),
      );
    }
  };

  const convolve = (from: Place[], to: Place[], free: number): void => {
    const [p, m] = [from.length, from.length - 1];
    const powers = cycleOf(p);
    const backwards = powers.map((_, q) => powers[(m - q) % m]);
    const kernel = backwards.map((j) => cosSin(j, p)).map(([c, s]) => c + s);
    const angles = kernel.map((_, j) => cosSin(j, m));
    const [first, ...modes] = scratch(free, p);
    add("hartley", [from[0]], [first]);
    transform(powers.map((j) => from[j]), modes, free + p);
    add("mix", [first, modes[0]], [first, modes[0]], [1, 1, 1, -1 / m]);
    for (let k = 1; 2 * k <= m; k++) {
      const [even, odd] = [0, 1].map((part) =>
        kernel.reduce((sum, b, j) => sum + b * angles[j * k % m][part], 0) / m
      );
      const pair = [modes[k], modes[m - k]];
      add("mix", pair, pair, [even, odd, -odd, even]);
    }
    add("hartley", [first], [to[0]]);
    transform(modes, backwards.map((j) => to[j]), free + p);
  };

  const transform = (from: Place[], to: Place[], free: number): void => {
    if (from.length <= LONGEST) add("hartley", from, to);
    else if (radixOf(from.length) === from.length) convolve(from, to, free);
    else decimate(from, to, free);
  };
  transform(rows("from", 0, n), rows("to", 0, n), 0);
  return { steps, scratchRows };
}

/** How the rows of a transform lie: so many numbers apart in each array. */
export type Pitches = Readonly<Record<Place["array"], number>>;

/** The offsets that the steps read and write, in order. `mirrored` gives H(−k) for H(k). */
export function offsetsOf(
  { steps }: Plan,
  n: number,
  pitches: Pitches,
  mirrored: boolean,
): number[] {
  return steps.flatMap(({ from, to }) => [...from, ...to]).map((
    { array, row },
  ) => (mirrored && array === "to" ? (n - row) % n : row) * pitches[array]);
}
