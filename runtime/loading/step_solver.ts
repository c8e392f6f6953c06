import { restingStrain, strainPairs } from "../../dsl/kinematics.ts";
import type { LoadBlock, Study } from "../../dsl/study.ts";
import { dot, largest, plus, zeros } from "../numerics/dense.ts";
import { dilation, linearise, type Means, worstControl } from "./controls.ts";
import { flattens, Inversion } from "./inversion.ts";
import type { Leg } from "./leg.ts";
import { meanInversion } from "./mean_inversion.ts";
import { type Medium, StepFailure } from "./medium.ts";
import { undefinedLoad } from "./moment.ts";
import { type Newton, NoRelease } from "./newton.ts";
import type { Part } from "./steps.ts";
import { turnsOver } from "./turns_over.ts";
import { shiftsWithTime } from "./yielding.ts";

export type Loaded = Pick<
  Study,
  "kinematics" | "size" | "loads" | "fieldScale" | "materials"
>;

/** The change of strain in a step, and its length. */
export interface LastStep {
  readonly change: number[];
  readonly length: number;
}

/** The state of step 0, and the stresses that are zero there. */
interface Settled {
  readonly means: Means;
  readonly stresses: LoadBlock["stresses"];
}

/** Solves one step of a medium: chooses where Newton's method starts, and refuses an end that is inside out. */
export class StepSolver {
  readonly #shifts: boolean;

  constructor(
    private readonly study: Loaded,
    private readonly medium: Medium,
    private readonly newton: Newton,
  ) {
    this.#shifts = study.materials.some(shiftsWithTime);
  }

  /** Goes on from `now`, which the `last` step of this block has reached. Throws a `StepFailure`. */
  step(leg: Leg, part: Part, now: Means, last?: LastStep): Means {
    const finite = this.study.kinematics === "finite";
    if (finite) this.#requireAdmissible(leg, part, now);
    const precedent = this.#precedent(leg, part, now, last);
    const means = this.#solve(leg, part, now, precedent);
    if (finite) this.#requireUpright(leg, part, now, means);
    return means;
  }

  /** Step 0: each component is controlled as in the first load, at zero. */
  settle(): Settled {
    const stresses = this.study.loads[0]?.stresses ?? [];
    try {
      return this.#settleUnder(stresses);
    } catch (error) {
      // A gas, or a soil whose stiffness goes with its pressure, has no state without stress.
      if (!(error instanceof NoRelease)) throw error;
      return this.#settleUnder([]);
    }
  }

  #settleUnder(stresses: LoadBlock["stresses"]): Settled {
    const { kinematics, size } = this.study;
    const rest = [
      ...restingStrain(kinematics, size),
      ...zeros(this.study.fieldScale ? size : 0),
    ];
    const normal = strainPairs(kinematics, size).flatMap(([i, j], k) =>
      i === j ? [k] : []
    );
    this.medium.begin(0, 0, 0);
    const means = this.#relaxed(
      this.newton.settle(rest, normal, stresses),
      stresses,
      zeros(stresses.length),
    );
    if (kinematics === "finite") {
      if (flattens(rest, means.strain, size)) {
        throw new Inversion(
          "det F falls to 0 on the way to a state without stress",
          "to start from the stressed state, begin with 'load { others fixed }'",
        );
      }
      this.medium.requireUpright?.(rest, means.strain);
    }
    const open = this.medium.incompressible &&
      !stresses.some(({ free }) => normal.includes(free[0]));
    return {
      means,
      stresses: open ? [...stresses, dilation(normal)] : stresses,
    };
  }

  #relaxed(
    means: Means,
    stresses: LoadBlock["stresses"],
    targets: readonly number[],
  ): Means {
    while (this.medium.relax?.(means.strain, this.newton.tolerance)) {
      means = this.newton.solve(means.strain, stresses, targets);
    }
    return means;
  }

  /** The last step, if the load is sure to go on as it did there. A jump or a turn would mislead. */
  #precedent(
    leg: Leg,
    { from, to }: Part,
    now: Means,
    last?: LastStep,
  ): LastStep | undefined {
    if (!last || this.medium.linear) return undefined;
    const { strain, stress } = now;
    const ahead = (to - from) / last.length;
    const expected = plus(strain, ahead, last.change);
    const [before, present, next] = [from - last.length, from, to].map((
      position,
    ) => leg.stresses(position));
    const strainsGoOn = leg.block.strains.every(({ ramp }) => ramp) ||
      isNear(strain, expected, leg.prescribe(expected, to), 0);
    const stressesGoOn = isNear(
      present,
      plus(present, ahead, plus(present, -1, before)),
      next,
      1e-6 * Math.hypot(...stress),
    );
    return strainsGoOn && stressesGoOn ? last : undefined;
  }

  /**
   * Finds the end of a step. From a plastic state the tangent says nothing of unloading, and leads to
   * other solutions where there are any. So a step that may unload starts from its elastic solution.
   * A point, where that costs little, tries it at any step without a precedent: it may be the answer.
   */
  #solve(
    leg: Leg,
    { from, to, depth }: Part,
    now: Means,
    last?: LastStep,
  ): Means {
    const { medium, newton } = this;
    const { strain, stress } = now;
    const { stresses, duration, steps } = leg.block;
    const [targets, dt] = [leg.stresses(to), duration * (to - from) / steps];
    const begin = (last?: LastStep): readonly number[] => {
      const ahead = last ? (to - from) / last.length : 0;
      const start = leg.prescribe(
        last ? plus(strain, ahead, last.change) : strain,
        to,
      );
      if (![...start, ...targets].every(Number.isFinite)) throw undefinedLoad();
      medium.begin(leg.time(to), dt, ahead);
      return start;
    };
    const solve = (start: readonly number[]): Means =>
      this.#relaxed(newton.solve(start, stresses, targets), stresses, targets);
    const plainly = (): Means => solve(begin(last));
    if (!medium.yields || stresses.length === 0) return plainly();

    const elastic = (): Means =>
      newton.solveElastically(begin(), stresses, targets, dt);
    const fromElastic = (): Means => solve(elastic().strain);
    const ifElastic = (): Means | undefined => {
      const trial = elastic();
      const gap = plus(medium.respond(trial.strain).stress, -1, trial.stress);
      return largest(gap) <= 1e-9 * largest([...trial.stress, ...stress]) +
          1e-14 * medium.moduli[1] * largest(trial.strain)
        ? solve(trial.strain)
        : undefined;
    };
    const present = leg.stresses(from);
    const unloads = this.#shifts || !last &&
        dot(present, plus(targets, -1, present)) < -1e-9 * dot(stress, stress);
    const ways = unloads ? [fromElastic, plainly] : [plainly, fromElastic];
    // A cut changes a rate-dependent answer, and another start does not.
    return (medium.uniform && !last && !unloads && unlessFailed(ifElastic)) ||
      firstToSucceed(depth === 0 || unloads ? ways : [plainly]);
  }

  /** Throws a `StepFailure` if the prescribed components alone would turn the material inside out. */
  #requireAdmissible(leg: Leg, part: Part, now: Means): void {
    const { medium } = this;
    const { strain } = now;
    const inversion = meanInversion(leg, part, strain, strain, this.study.size);
    if (!inversion) return;
    if (!medium.uniform) throw inversion;
    medium.begin(leg.time(part.to), leg.time(part.to) - leg.time(part.from), 0);
    const { trouble } = medium.respond(leg.prescribe(strain, part.to));
    throw trouble
      ? new Inversion(
        `${inversion.message}, and past that ${trouble.message}`,
        inversion.advice,
      )
      : inversion;
  }

  /** Throws a `StepFailure` if a solved step has turned the material inside out, anywhere. */
  #requireUpright(leg: Leg, part: Part, now: Means, means: Means): void {
    const [{ strain }, { stresses }, { size }] = [
      now,
      leg.block,
      this.study,
    ];
    const inversion = stresses.length > 0 &&
      meanInversion(leg, part, strain, means.strain, size);
    // An energy of FᵀF alone has mirror images of its solutions, which Newton may jump to.
    if (
      inversion || stresses.length > 0 &&
        turnsOver(leg.prescribe(strain, part.to), means.strain, size)
    ) {
      const targets = leg.stresses(part.to);
      const { free, cauchy } = linearise(stresses, targets, means);
      const motion = plus(means.strain, -1, strain);
      const residual = free.map((direction) => dot(direction, motion));
      const name = worstControl(this.study, { free, cauchy, residual });
      const loaded = largest(targets) > 0;
      throw new Inversion(
        `the material collapses ${
          loaded ? "under" : "with no"
        } ${name} and turns ${
          inversion ? "inside out: det F falls to 0" : "over"
        }`,
        loaded
          ? "the load may be more than the material can carry: control the strain in place of that stress"
          : "hold that component, or use an energy that grows without bound as det F goes to 0",
      );
    }
    this.medium.requireUpright?.(strain, means.strain);
  }
}

function unlessFailed<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (!(error instanceof StepFailure)) throw error;
    return undefined;
  }
}

/** Throws what the last does, if all fail. */
function firstToSucceed(ways: readonly (() => Means)[]): Means {
  for (const way of ways.slice(0, -1)) {
    const means = unlessFailed(way);
    if (means) return means;
  }
  return ways.at(-1)!();
}

/** Whether values that come `from` somewhere are found about where they were `expected`. */
function isNear(
  from: readonly number[],
  expected: readonly number[],
  found: readonly number[],
  noise: number,
): boolean {
  return Math.hypot(...plus(found, -1, expected)) <=
    0.5 * Math.hypot(...plus(expected, -1, from)) + noise;
}
