import { dot, largest, plus } from "./dense.ts";
import { CURVATURE, hasFallen, quasiNewtonDirection } from "./descent.ts";
import { dotOf, largestOf } from "./vectors.ts";

/** A function's value and gradient at x. */
export interface Sample {
  readonly x: readonly number[];
  readonly value: number;
  readonly gradient: readonly number[];
  /** The size of the terms that make up the value. Tolerances are relative to it. */
  readonly size: number;
}

/** Why a function has no value somewhere. */
export interface Obstacle {
  readonly obstacle: string;
}

export interface Minimisation<S extends Sample> {
  /** `from` is the present iterate, which x is near. */
  sample(x: readonly number[], from: S): Promise<S | Obstacle>;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** For each variable, a change that is large. No step is longer. */
  scales(at: S): readonly number[];
  readonly iterations: number;
  /** On each free entry of the gradient times its scale, over the size. */
  readonly tolerance: number;
  report?(iteration: number, residual: number): void;
}

export interface Minimum<S extends Sample> {
  readonly last: S;
  readonly status: "converged" | "exhausted" | "stuck";
  readonly iterations: number;
  readonly residual: number;
  /** What the last line search ran into first. */
  readonly obstacle?: string;
}

/** A step, and the change of the gradient along it. */
type Pair = readonly [readonly number[], readonly number[]];

const [MEMORY, MOST_TRIALS, FIRST_STEP] = [30, 30, 0.1];
/** After so many iterations in a row that meet an obstacle, the minimum lies behind it. */
const MOST_HINDERED = 10;
/** Values closer than this share of their size differ by rounding. */
const NOISE = 1e-9;
/** A minimum of zero has no size of its own, and is judged by this share of the first. */
const LEAST_SIZE = 1e-3;

/** The next direction, among the variables whose scale is not zero. */
function direction(
  gradient: readonly number[],
  history: readonly Pair[],
  scales: readonly number[],
): number[] {
  const up = (v: ArrayLike<number>): Float64Array =>
    Float64Array.from(v, (x, k) => x * scales[k]);
  const secants = history.map(([s, y]) => {
    const step = Float64Array.from(s, (x, k) => scales[k] && x / scales[k]);
    const change = up(y);
    return { step, change, curvature: dotOf(step, change) };
  }).filter(({ step, change, curvature }) =>
    curvature > 1e-10 * Math.hypot(...step) * Math.hypot(...change)
  );
  const way = quasiNewtonDirection(up(gradient), secants, (rest) => {
    // The flattest curvature seen: a line search mends a step that is too long sooner than updates mend a short one.
    const factor = secants.length > 0
      ? Math.max(
        ...secants.map(({ change, curvature }) =>
          curvature / dotOf(change, change)
        ),
      )
      : FIRST_STEP / largestOf(rest);
    return rest.map((x) => -factor * x);
  });
  return [...up(way)];
}

/** Looks for Wolfe's conditions along a direction, up to the first bound, and backs off from obstacles. */
async function search<S extends Sample>(
  problem: Minimisation<S>,
  from: S,
  step: readonly number[],
  scales: readonly number[],
  noise: number,
): Promise<{ found?: S; obstacle?: string }> {
  const bounds = step.map((d, k) => (d > 0 ? problem.upper : problem.lower)[k]);
  const reaches = step.map((d, k) =>
    d === 0 ? Infinity : (bounds[k] - from.x[k]) / d
  );
  const longest = Math.min(
    ...reaches,
    1 / largest(step.map((d, k) => d / scales[k])),
  );
  const slope = dot(from.gradient, step);
  let [low, lowSlope, high] = [0, slope, Infinity];
  let length = Math.min(1, longest);
  let [found, obstacle]: [S?, string?] = [];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const x = plus(from.x, length, step).map((value, k) =>
      length >= reaches[k] * (1 - 1e-12) ? bounds[k] : value
    );
    const now = await problem.sample(x, from);
    if ("obstacle" in now) {
      obstacle ??= now.obstacle;
      if (found) break;
      high = length;
      length /= 3;
      continue;
    }
    const [gain, reached] = [now.value - from.value, dot(now.gradient, step)];
    if (hasFallen({ length, gain, slope, reached }, noise, CURVATURE)) {
      found = now;
      if (reached >= CURVATURE * slope || length >= longest || obstacle) break;
      [low, lowSlope] = [length, reached];
      length = Math.min(longest, 4 * length, (length + high) / 2);
    } else {
      const share = reached > 0 ? lowSlope / (lowSlope - reached) : 0.3;
      high = length;
      length = low + (high - low) * Math.min(0.7, Math.max(0.01, share));
    }
  }
  return { found, obstacle };
}

/** L-BFGS within bounds. A variable stays on its bound while the gradient, or the step, points outwards. */
export async function minimise<S extends Sample>(
  problem: Minimisation<S>,
  start: S,
): Promise<Minimum<S>> {
  const { lower, upper, tolerance } = problem;
  let [last, history]: [S, Pair[]] = [start, []];
  let obstacle: string | undefined;
  let [stride, hindered] = [0, 0];
  for (let iterations = 0;; iterations++) {
    const { x, gradient } = last;
    const blocked = (k: number, way: number): boolean =>
      way < 0 && x[k] <= lower[k] || way > 0 && x[k] >= upper[k];
    const scales = problem.scales(last);
    let free = scales.map((scale, k) => blocked(k, -gradient[k]) ? 0 : scale);
    const size = Math.max(last.size, LEAST_SIZE * start.size);
    const steepest = largest(gradient.map((slope, k) => slope * free[k]));
    const residual = steepest === 0 ? 0 : steepest / size;
    const ending = { last, iterations, residual, obstacle };
    problem.report?.(iterations, residual);
    // A value that dwindles as x runs away has no minimum.
    const settled = steepest <= tolerance * last.size ||
      stride <= Math.sqrt(tolerance);
    if (residual <= tolerance && settled) {
      return { ...ending, status: "converged" };
    }
    if (hindered >= MOST_HINDERED) return { ...ending, status: "stuck" };
    if (iterations >= problem.iterations) {
      return { ...ending, status: "exhausted" };
    }
    let step = direction(gradient, history, free);
    while (step.some((way, k) => blocked(k, way))) {
      free = free.map((scale, k) => blocked(k, step[k]) ? 0 : scale);
      step = direction(gradient, history, free);
    }
    const { found, obstacle: met } = dot(gradient, step) < 0
      ? await search(problem, last, step, scales, NOISE * size)
      : {};
    obstacle = met;
    if (!found && history.length === 0) {
      return { ...ending, obstacle, status: "stuck" };
    }
    history = !found ? [] : [...history.slice(1 - MEMORY), [
      plus(found.x, -1, x),
      plus(found.gradient, -1, gradient),
    ]];
    last = found ?? last;
    stride = largest(last.x.map((value, k) => (value - x[k]) / scales[k]));
    hindered = obstacle ? hindered + 1 : 0;
  }
}
