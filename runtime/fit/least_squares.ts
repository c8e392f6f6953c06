/** The method of Levenberg (1944) and Marquardt (1963), within bounds. */
import type { Varied } from "../../dsl/fit.ts";
import { RunFailure } from "../loading/path.ts";
import { dot, largest, type Matrix, solve } from "../numerics/dense.ts";

export type Bounds = Pick<
  Varied,
  "lower" | "upper" | "lowerOpen" | "upperOpen"
>;

/** The weighted differences from the data at some values. */
export interface Misfit {
  readonly values: readonly number[];
  readonly residuals: readonly number[];
  /** For each value, the derivatives of the residuals. */
  readonly columns: Matrix;
}

export interface LeastSquares<M extends Misfit> {
  readonly start: readonly number[];
  readonly bounds: readonly Bounds[];
  /** The sum of squares of the weighted data, which rounding errors are relative to. */
  readonly size: number;
  readonly mostIterations: number;
  /** Throws a `RunFailure` where the model has no answer. */
  evaluate(values: readonly number[]): M;
}

type Setting = Omit<LeastSquares<Misfit>, "evaluate" | "mostIterations">;

/** An open bound is kept at this distance, relative to the starting value. */
const MARGIN = 1e-9;

export function costOf({ residuals }: Misfit): number {
  return dot(residuals, residuals);
}

function limitsOf({ bounds, start }: Setting, j: number): [number, number] {
  const { lower, upper, lowerOpen, upperOpen } = bounds[j];
  const margin = MARGIN * Math.abs(start[j]);
  return [
    Math.min(start[j], lower + (lowerOpen ? margin : 0)),
    Math.max(start[j], upper - (upperOpen ? margin : 0)),
  ];
}

function scaleOf({ start }: Setting, { values }: Misfit, j: number): number {
  return Math.max(Math.abs(values[j]), 0.1 * Math.abs(start[j]));
}

/** For each value: whether it has no effect beyond rounding, is held by a bound, or is free. */
export function standingsOf(
  problem: Setting,
  now: Misfit,
): ("idle" | "held" | "free")[] {
  return now.columns.map((column, j) => {
    const effect = dot(column, column) * scaleOf(problem, now, j) ** 2;
    if (effect <= 1e-20 * problem.size) return "idle";
    const [[lower, upper], value] = [limitsOf(problem, j), now.values[j]];
    const slope = dot(column, now.residuals);
    return value <= lower && slope > 0 || value >= upper && slope < 0
      ? "held"
      : "free";
  });
}

/** The minimum of |r + J x|² + damping |x|². */
function damped(
  columns: Matrix,
  residuals: readonly number[],
  damping: number,
): number[] {
  return solve(
    columns.map((a, i) =>
      columns.map((b, j) => dot(a, b) + (i === j ? damping : 0))
    ),
    columns.map((column) => -dot(column, residuals)),
  );
}

export function normalised(column: readonly number[]): number[] {
  const length = Math.sqrt(dot(column, column));
  return column.map((entry) => entry / length);
}

/** What the linear model promises to take off the cost, leaving out directions flatter than `flat`. */
function promise(
  { columns, residuals }: Misfit,
  free: number[],
  flat: number,
): number {
  const units = free.map((j) => normalised(columns[j]));
  return -dot(
    damped(units, residuals, flat),
    units.map((column) => dot(column, residuals)),
  );
}

/** A step goes up to a closed bound, but only most of the way to an open one. */
function confine(
  problem: Setting,
  j: number,
  from: number,
  to: number,
): number {
  const { lower, upper, lowerOpen, upperOpen } = problem.bounds[j];
  const [least, most] = limitsOf(problem, j);
  if (lowerOpen) to = Math.max(to, from + 0.9 * (lower - from));
  if (upperOpen) to = Math.min(to, from + 0.9 * (upper - from));
  return Math.min(most, Math.max(least, to));
}

/** Yields the start and each better point, and ends at a minimum. Throws a `RunFailure` if it finds none. */
export function* minimise<M extends Misfit>(
  problem: LeastSquares<M>,
): Generator<M> {
  let now = problem.evaluate(problem.start);
  let damping: number | undefined;
  for (let iteration = 0;; iteration++) {
    yield now;
    const [cost, { values, residuals, columns }] = [costOf(now), now];
    const free = standingsOf(problem, now)
      .flatMap((standing, j) => standing === "free" ? j : []);
    if (promise(now, free, 1e-12) <= 1e-10 * cost + 1e-24 * problem.size) {
      return;
    }
    if (iteration === problem.mostIterations) {
      throw new RunFailure(
        `the fit has not converged after ${iteration} iterations; raise 'iterations', vary fewer parameters, or start from the last row of history.csv`,
      );
    }
    // Damping relative changes keeps a parameter of little effect from running away.
    const scales = free.map((j) => scaleOf(problem, now, j));
    const scaled = free.map((j, k) =>
      columns[j].map((entry) => entry * scales[k])
    );
    const stiffest = largest(scaled.map((column) => dot(column, column)));
    damping = Math.max(damping ?? 1e-3 * stiffest, 1e-15 * stiffest);
    let obstacle = "";
    for (let growth = 2;; damping *= growth, growth *= 2) {
      const step = damped(scaled, residuals, damping);
      if (!(largest(step) > 1e-12)) {
        // A minimum may sit on a kink, where a measurement passes the yield point.
        const variance = cost / (residuals.length - free.length);
        const left = promise(now, free, 1e-6);
        if (!obstacle && left <= variance + 1e-18 * problem.size) return;
        throw new RunFailure(
          `the fit is stuck short of a minimum${obstacle}; try other starting values or narrower bounds`,
        );
      }
      const trial = [...values];
      free.forEach((j, k) =>
        trial[j] = confine(
          problem,
          j,
          values[j],
          values[j] + step[k] * scales[k],
        )
      );
      const linear = residuals.map((residual, i) =>
        free.reduce(
          (sum, j) => sum + columns[j][i] * (trial[j] - values[j]),
          residual,
        )
      );
      const predicted = cost - dot(linear, linear);
      if (!(predicted > 0)) continue;
      try {
        const next = problem.evaluate(trial);
        const ratio = (cost - costOf(next)) / predicted;
        obstacle = "";
        if (!(ratio > 1e-4)) continue;
        // Nielsen (1999).
        damping *= Math.max(1 / 3, 1 - (2 * ratio - 1) ** 3);
        now = next;
        break;
      } catch (error) {
        if (!(error instanceof RunFailure)) throw error;
        obstacle = ` (${error.message})`;
      }
    }
  }
}
