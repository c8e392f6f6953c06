import { StepFailure } from "../../loading/medium.ts";
import { dotOf, move } from "../../numerics/vectors.ts";
import type { Applied } from "../conditions/loads.ts";
import type { Balance, Imbalance } from "./balance.ts";
import type { Convergence } from "./convergence.ts";
import { farthestPlace, placeOfEquation, worstPlace } from "./places.ts";

const MOST_ITERATIONS = 25;
const SHORTER = "take a shorter 'arclength'";

/** Loads and prescribed motions that grow in proportion to one factor. */
export interface Family {
  /** The loads at a factor. */
  at(share: number): Applied;
  /** Their derivatives by it. */
  readonly loads: Applied;
  readonly push: Float64Array;
}

/** A step along the path of equilibria. */
export interface Arc {
  readonly change: Float64Array;
  /** Of the factor. */
  readonly gain: number;
}

/** The root mean square, over the nodes, of the displacement in a step. */
export function lengthOf(
  { assembler: { space } }: Balance,
  step: Float64Array,
): number {
  return Math.sqrt(
    dotOf(step, step, space.positions.length) * space.domain.space /
      space.positions.length,
  );
}

/** A factorisation names the row at which it broke down. */
async function singular(
  balance: Balance,
  now: Imbalance,
): Promise<StepFailure> {
  const { system } = balance;
  const row = system.iterates ? undefined : (await system.factors()).singular;
  return new StepFailure(
    row === undefined
      ? `the stiffness is singular, and the residual is largest ${
        worstPlace(balance, now)
      }`
      : `the stiffness is singular ${placeOfEquation(balance, row)}`,
    SHORTER,
  );
}

/** The change of the unknowns with the factor, at the present ones. */
export async function tangentOf(
  balance: Balance,
  { loads, push }: Family,
): Promise<Float64Array> {
  const now = balance.respond({ push });
  if (now.trouble !== undefined) throw balance.failureAt(now.trouble);
  const tangent = await balance.sensitivity(loads, push, 1e-6);
  if (!tangent) throw await singular(balance, now);
  if (lengthOf(balance, tangent) > 0) return tangent;
  throw new StepFailure(
    "the ramps of this load move nothing",
    "remove 'arclength'",
  );
}

/**
 * From an equilibrium at the factor `share`, finds the one whose displacements are `length` away
 * (Crisfield 1981). It starts along `heading`, and never turns back on it. Throws a `StepFailure`.
 */
export async function followArc(
  balance: Balance,
  judge: Convergence,
  family: Family,
  share: number,
  length: number,
  heading: Arc,
): Promise<Arc> {
  const { state, assembler: { space } } = balance;
  const from = new Float64Array(state);
  const inner = (a: Float64Array, b: Float64Array): number =>
    dotOf(a, b, space.positions.length);
  const scale = length / lengthOf(balance, heading.change);
  const change = heading.change.map((value) => scale * value);
  const square = inner(change, change);
  let [gain, before] = [scale * heading.gain, Infinity];
  for (let count = 0;; count++) {
    move(state, from, 1, change);
    balance.applied = family.at(share + gain);
    const now = balance.respond({ push: family.push });
    if (now.trouble !== undefined) throw balance.failureAt(now.trouble);
    if (judge.isMet(balance, now, before)) {
      if (inner(change, heading.change) > 0) return { change, gain };
      throw new StepFailure(
        `the path turns back on itself, and moves most ${
          farthestPlace(balance, change)
        }`,
        SHORTER,
      );
    }
    if (count >= MOST_ITERATIONS) {
      throw judge.failure(
        balance,
        now,
        `after ${count} Newton iterations`,
        SHORTER,
      );
    }
    const correction = await balance.correction(now, undefined, 1e-6);
    const tangent = await balance.sensitivity(family.loads, family.push, 1e-6);
    if (!correction || !tangent) throw await singular(balance, now);
    judge.count(count);
    // Near a limit load both are long and almost parallel, so the correction is taken across the tangent.
    const [along, reach] = [inner(tangent, change), inner(tangent, tangent)];
    move(change, change, 1, correction);
    const level = -inner(change, tangent) / reach;
    move(change, change, level, tangent);
    const rise = Math.sign(along) *
      Math.sqrt((square - inner(change, change)) / reach);
    if (Number.isNaN(rise)) {
      throw new StepFailure(
        `no equilibrium lies at this distance, and the residual is largest ${
          worstPlace(balance, now)
        }`,
        SHORTER,
      );
    }
    move(change, change, rise, tangent);
    [gain, before] = [gain + level + rise, now.norm];
  }
}
