import { StepFailure } from "../../loading/medium.ts";
import {
  CURVATURE,
  hasFallen,
  quasiNewtonDirection,
  type Secant,
} from "../../numerics/descent.ts";
import { dotOf, move } from "../../numerics/vectors.ts";
import type { Balance, Imbalance } from "./balance.ts";
import type { Convergence } from "./convergence.ts";
import type { Metric } from "./metric.ts";
import { worstPlace } from "./places.ts";

const MOST_ITERATIONS = 50_000;
const MOST_TRIALS = 60;
/** A displacement of so many diameters is on its way to infinity. */
const RUNAWAY = 1e9;
/** The steps that are remembered. */
const MEMORY = 20;

/** With the change that its step made to the H¹ gradient; all by equation. */
interface Smoothed extends Secant {
  readonly smoothed: Float64Array;
}

/** The metric gives the first guess of the Hessian, which needs no solve of its own. */
function descent(
  residual: Float64Array,
  gradient: Float64Array,
  secants: readonly Smoothed[],
  compliance: number,
): Float64Array {
  return quasiNewtonDirection(residual, secants, (_rest, shares) => {
    const way = gradient.slice();
    for (let k = secants.length - 1; k >= 0; k--) {
      move(way, way, -shares[k], secants[k].smoothed);
    }
    for (let k = 0; k < way.length; k++) way[k] *= -compliance;
    return way;
  });
}

/**
 * Moves along `way` until the potential has fallen and its slope has eased (Wolfe's conditions).
 * Nothing, and no motion, if no length lowers it.
 */
function search(
  balance: Balance,
  start: Imbalance,
  way: Float64Array,
): { now: Imbalance; length: number } | undefined {
  const { state, equationOf, scales } = balance;
  const from = new Float64Array(state);
  const step = from.map((_, index) => way[equationOf[index]]);
  const slope = dotOf(start.residual, way);
  const restore = balance.assembler.bookmark();
  // An energy that is a small difference of large terms has their rounding errors.
  const noise = 1e-11 * Math.abs(start.potential) +
    1e-15 * scales.rounding(from) * scales.length;
  const moved = (length: number): Imbalance => {
    move(state, from, length, step);
    restore();
    return balance.respond();
  };
  let [low, high, length] = [0, Infinity, 1];
  for (let trial = 0; trial < MOST_TRIALS && slope < 0; trial++) {
    const now = moved(length);
    const [gain, reached] = [
      now.potential - start.potential,
      dotOf(now.residual, way),
    ];
    const fell = now.trouble === undefined &&
      hasFallen({ length, gain, slope, reached }, noise, 0.8);
    if (fell && reached >= CURVATURE * slope) return { now, length };
    [low, high] = fell ? [length, high] : [low, length];
    length = high === Infinity ? 4 * low : low > 0 ? (low + high) / 2 : high *
      Math.max(
        0.1,
        reached > 0 ? Math.min(0.5, slope / (slope - reached)) : 0.4,
      );
  }
  const now = moved(low);
  return low > 0 ? { now, length: low } : undefined;
}

/**
 * Descends to a minimum along the H¹ gradient (Xu and Henao 2011), after moving the supports by `push`.
 * The paper's explicit steps shrink with the mesh, so here L-BFGS chooses them in the same inner product.
 * Throws a `StepFailure`.
 */
export async function flow(
  balance: Balance,
  metric: Metric,
  judge: Convergence,
  push?: Float64Array,
): Promise<void> {
  const { state, scales } = balance;
  if (push) move(state, state, 1, await metric.extend(push));
  let now = balance.respond();
  if (now.trouble !== undefined) throw balance.failureAt(now.trouble);
  const secants: Smoothed[] = [];
  let [compliance, before] = [1 / scales.softest, Infinity];
  let gradient: Float64Array | undefined;
  for (let count = 0; !judge.isMet(balance, now, before); count++) {
    if (scales.strain(state) > RUNAWAY) {
      throw new StepFailure(
        `the energy falls without bound, and the residual is largest ${
          worstPlace(balance, now)
        }`,
        balance.loaded
          ? "the load may be more than the body can carry: control a displacement in place of the force"
          : "check that the energy has a minimum",
      );
    }
    gradient ??= await metric.solve(now.residual);
    const way = descent(now.residual, gradient, secants, compliance);
    const found = search(balance, now, way);
    judge.count(count);
    if (count >= MOST_ITERATIONS || !found && secants.length === 0) {
      throw judge.failure(
        balance,
        now,
        `after ${count} steps of the flow`,
        "raise the 'tolerance', or remove the 'solver' line to use Newton's method",
      );
    }
    before = now.norm;
    if (!found) {
      secants.length = 0;
      continue;
    }
    const next = await metric.solve(found.now.residual);
    const [change, smoothed] = [now.residual, gradient];
    move(change, found.now.residual, -1, change);
    move(smoothed, next, -1, smoothed);
    const step = way.map((value) => found.length * value);
    const curvature = dotOf(step, change);
    if (curvature > 0) {
      compliance = curvature / dotOf(change, smoothed);
      secants.push({ step, change, smoothed, curvature });
      if (secants.length > MEMORY) secants.shift();
    }
    [now, gradient] = [found.now, next];
  }
}
