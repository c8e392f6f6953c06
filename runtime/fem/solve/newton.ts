import { StepFailure } from "../../loading/medium.ts";
import { Rounds } from "../../loading/rounds.ts";
import { afterRunning, Runaway } from "../../loading/runaway.ts";
import { DECREASE } from "../../numerics/descent.ts";
import { largestOf, move } from "../../numerics/vectors.ts";
import type { Balance, Imbalance, Linearisation } from "./balance.ts";
import { type Convergence, LEAST_RESIDUAL } from "./convergence.ts";
import { flow } from "./flow.ts";

/** A method that goes downhill ends somewhere, so it is given longer. */
const [MOST_BOLD_STEPS, MOST_ITERATIONS, MOST_DESCENTS] = [15, 30, 80];
/** The edge of the region where a field is at a bound moves by about one point an iteration. */
const MOST_FOR_A_FRONT = 300;
/** Where a relaxed energy is flat, a body creeps to its minimum. */
const MOST_WHEN_FLAT = 1500;
/** A given start may be far from any minimum. */
const MOST_FROM_A_START = 1000;
/** A point that has no laminate yet softens, and leads Newton's method astray. */
const SEARCH_EVERY = 8;
/** Enough to ease the shift from its first value to none, and so to cross any plateau. */
const MOST_RETURNS = 9;
const MOST_BACKTRACKS = 24;
/** Without a potential, a step this often shortened is taken as it is. */
const MOST_GUESSES = 4;
const [LEAST_SHIFT, FIRST_SHIFT, MOST_SHIFT] = [1e-9, 1e-4, 1e4];
/** A cell that is nearly crushed has a huge negative stiffness, until a few steps have opened it again. */
const MOST_TO_BE_DEFINITE = 1e12;

interface Iterate {
  readonly now: Imbalance;
  /** Whether the matrix belongs to it. */
  readonly linearised: boolean;
}

/** Backtracks until the potential falls. Where there is none, until the step no longer overshoots. A `bold` step need only be finite. */
function search(
  balance: Balance,
  start: Imbalance,
  step: Float64Array,
  bold: boolean,
  first?: Linearisation,
): Iterate & { length: number } | undefined {
  const from = new Float64Array(balance.state);
  const slope = balance.slope(start, step);
  const restore = balance.assembler.bookmark();
  let trouble: number | undefined;
  for (let [length, cut] = [1, 0]; cut < MOST_BACKTRACKS; cut++) {
    move(balance.state, from, length, step);
    restore();
    const linearised = cut === 0 ? first : undefined;
    const now = balance.respond(linearised);
    trouble = now.trouble;
    if (trouble !== undefined) {
      // A cell that the supports crush stays crushed, however slowly they come.
      if (bold && cut >= 3) break;
      length /= 2;
      continue;
    }
    const reached = balance.slope(now, step);
    const gain = now.potential - start.potential;
    // Near the end the potential has no digits left to tell by.
    const blind = !balance.minimises ||
      Math.abs(gain) <=
        1e-11 * (Math.abs(start.potential) + Math.abs(now.potential));
    const better = blind
      ? now.norm < start.norm || slope < 0 && reached <= -0.8 * slope ||
        cut >= MOST_GUESSES
      : gain <= DECREASE * length * slope;
    if (better || bold) {
      return { now, length, linearised: linearised !== undefined };
    }
    length *= Math.min(
      0.7,
      Math.max(0.1, slope < 0 && reached > 0 ? slope / (slope - reached) : 0.4),
    );
  }
  if (trouble !== undefined) throw balance.failureAt(trouble);
  balance.state.set(from);
  restore();
  return undefined;
}

/** A study that gives its start wants the minimum below it, and no saddle or other valley. */
function isCautious(balance: Balance): boolean {
  return balance.assembler.space.study.start !== undefined && balance.minimises;
}

async function isIndefinite({ system }: Balance): Promise<boolean> {
  return !system.iterates && ((await system.factors()).negative ?? 0) > 0;
}

/**
 * Gives a check of each iterate from here on, which throws a `StepFailure` once the body has run away from its load;
 * or if `impatient`, once the same part of that load has been left unbalanced again and again.
 */
function watchForRunaway(
  balance: Balance,
  judge: Convergence,
  impatient: boolean,
): (now: Imbalance) => void {
  if (balance.linear || !balance.loaded) return () => {};
  const [runaway, start] = [new Runaway(), new Float64Array(balance.state)];
  const motion = start.slice();
  let first: Imbalance | undefined;
  let [least, returns] = [Infinity, 0];
  return (now) => {
    if (now.norm < 0.99 * least) [least, returns] = [now.norm, 0];
    else if (Math.abs(now.norm - least) < 1e-3 * least) returns++;
    if (impatient && returns > MOST_RETURNS) {
      throw judge.failure(balance, now, "and no step lowers it");
    }
    if (!first) start.set(balance.state);
    first ??= now;
    move(motion, balance.state, -1, start);
    motion.fill(0, balance.external.length);
    const distance = balance.scales.strain(motion);
    const excursion = {
      distance,
      pull: -balance.slope(now, motion) / distance,
      fall: balance.minimises ? first.potential - now.potential : NaN,
    };
    if (runaway.sees(excursion)) {
      throw judge.failure(balance, now, afterRunning(excursion));
    }
  };
}

/** `bold` takes whole steps, and gives up soon if they lead nowhere. */
async function iterate(
  balance: Balance,
  judge: Convergence,
  push: Float64Array | undefined,
  bold: boolean,
): Promise<void> {
  const { materials } = balance.assembler.space.study;
  const front = materials.some(({ fields, states, inequalities }) =>
    fields.length > 0 &&
    (inequalities.length > 0 ||
      states.some(({ lower, upper }) => lower ?? upper))
  );
  const relaxed = materials.some(({ relaxation }) => relaxation);
  const cautious = isCautious(balance);
  const most = bold
    ? MOST_BOLD_STEPS
    : relaxed
    ? MOST_WHEN_FLAT
    : cautious
    ? MOST_FROM_A_START
    : front
    ? MOST_FOR_A_FRONT
    : balance.minimises
    ? MOST_DESCENTS
    : MOST_ITERATIONS;
  let [shift, before, ceiling, moved] = [0, Infinity, Infinity, 0];
  const requireNoRunaway = watchForRunaway(
    balance,
    judge,
    most <= MOST_DESCENTS,
  );
  let { now, linearised }: Iterate = {
    now: balance.respond(push && { push }),
    linearised: push !== undefined,
  };
  for (let count = 0;; count++) {
    if (
      now.trouble === undefined && !push &&
      judge.isMet(balance, now, before, moved)
    ) {
      if (now.potential > ceiling) {
        throw judge.failure(
          balance,
          now,
          "at a higher energy than it started from",
        );
      }
      return;
    }
    if (!linearised && now.trouble === undefined) {
      now = balance.respond({ push, shift });
    }
    if (now.trouble !== undefined) throw balance.failureAt(now.trouble);
    if (!push) requireNoRunaway(now);
    if (
      count >= most ||
      shift > (bold ? 0 : cautious ? MOST_TO_BE_DEFINITE : MOST_SHIFT)
    ) {
      throw judge.failure(balance, now, `after ${count} Newton iterations`);
    }
    if (bold && !push && balance.minimises) {
      ceiling = Math.min(
        ceiling,
        now.potential + 1e-6 * Math.abs(now.potential) +
          judge.goal(balance, now) * largestOf(balance.state),
      );
    }
    const relative = !push
      ? judge.forcing(balance, now, before)
      : balance.linear
      ? Math.max(0.1 * judge.tolerance, LEAST_RESIDUAL)
      : 1e-3;
    const step = cautious && await isIndefinite(balance)
      ? undefined
      : await balance.correction(now, push, relative);
    judge.count(count);
    const uphill = step && !push && !bold && balance.minimises &&
      !(balance.slope(now, step) < 0);
    // The matrix is not worth making for an iterate that should be the last.
    const expected = now.norm *
      Math.max(
        balance.system.iterates ? relative : 0,
        (now.norm / before) ** 2 || 1,
      );
    const last = balance.linear ||
      !push && expected <= judge.goal(balance, now);
    const eased = shift < 10 * LEAST_SHIFT ? 0 : shift / (cautious ? 3 : 10);
    let found = step && !uphill
      ? search(
        balance,
        now,
        step,
        bold || push !== undefined || balance.linear,
        last ? undefined : { shift: eased },
      )
      : undefined;
    before = push ? Infinity : now.norm;
    if (step) moved = balance.scales.strain(step);
    linearised = found?.linearised ?? false;
    if (!found || !push && found.length < 0.05) {
      shift = Math.max((cautious ? 4 : 10) * shift, FIRST_SHIFT);
    } else if (found.length === 1) shift = eased;
    if (relaxed && (push || count % SEARCH_EVERY === SEARCH_EVERY - 1)) {
      balance.assembler.search(++judge.searches);
      if (found) found = { ...found, now: balance.respond({ shift }) };
      linearised = found !== undefined;
    }
    if (!found) continue;
    now = found.now;
    push = found.length < 1
      ? push?.map((motion) => motion * (1 - found.length))
      : undefined;
  }
}

/** Goes downhill, if there is a potential, by the study's own method. */
function descend(
  balance: Balance,
  judge: Convergence,
  push?: Float64Array,
): Promise<void> {
  return balance.metric
    ? flow(balance, balance.metric, judge, push)
    : iterate(balance, judge, push, false);
}

/** Alternates equilibrium with searches for better laminates, each with a new seed. */
async function relax(
  balance: Balance,
  judge: Convergence,
  push?: Float64Array,
): Promise<void> {
  const rounds = new Rounds();
  if (!push) balance.assembler.search(++judge.searches);
  await descend(balance, judge, push);
  for (;;) {
    const before = balance.respond().potential;
    balance.assembler.search(++judge.searches);
    const goesOn = rounds.goOn(
      before,
      balance.respond().potential,
      balance.scales.rounding(balance.state) * balance.scales.length,
    );
    await descend(balance, judge);
    if (!goesOn) return;
  }
}

/**
 * Finds equilibrium from the present unknowns by Newton's method. The first step includes `push`, so that
 * the body follows its supports. Where the matrix is singular or leads uphill, the materials are stiffened
 * for the next step (Levenberg 1944). Throws a `StepFailure`.
 *
 * A straight step stretches whatever should turn. That raises the energy of a slender body until the next
 * step mends it, and a line search would crawl. So an elastic body at finite strain tries without one first,
 * unless it is to descend from a given start.
 */
export async function findEquilibrium(
  balance: Balance,
  judge: Convergence,
  push?: Float64Array,
): Promise<void> {
  const { kinematics, materials } = balance.assembler.space.study;
  if (materials.some(({ relaxation }) => relaxation)) {
    return await relax(balance, judge, push);
  }
  if (
    kinematics === "finite" && !balance.metric &&
    !isCautious(balance) &&
    materials.every(({ states }) => states.length === 0)
  ) {
    const start = new Float64Array(balance.state);
    try {
      return await iterate(balance, judge, push, true);
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
      balance.state.set(start);
    }
  }
  await descend(balance, judge, push);
}
