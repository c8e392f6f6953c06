import { restingStrain, strainPairs } from "../../dsl/kinematics.ts";
import type { LoadBlock, Study } from "../../dsl/study.ts";
import { dot, plus, zeros } from "../numerics/dense.ts";
import { dilation, linearise, type Means, worstControl } from "./controls.ts";
import type { Keeper } from "./keeper.ts";
import { Leg } from "./leg.ts";
import { type Medium, type Pacer, StepFailure } from "./medium.ts";
import { undefinedLoad } from "./moment.ts";
import type { Newton } from "./newton.ts";
import { Halving, stepsAfter } from "./steps.ts";
import { turnsOver } from "./turns_over.ts";

/** A converged state. */
export interface Reached extends Means {
  readonly time: number;
  /** What `Medium.observe` returned. */
  readonly outputs: readonly number[];
}

/** Sees every solved step, or part of one, before the medium commits to it. */
export interface Follower {
  /** `from` and `to` are positions in the block, in steps. */
  solved(
    means: Means,
    block: Pick<LoadBlock, "strains" | "stresses" | "steps">,
    from: number,
    to: number,
  ): void;
}

/** A step could not be solved even in small parts. */
export class RunFailure extends Error {}

/** For a step that has failed for good, after reaching `time`. */
export function runFailure(
  step: number,
  time: number,
  { message, advice }: StepFailure,
): RunFailure {
  const when = step > 0 ? `, past t = ${Number(time.toPrecision(6))}` : "";
  return new RunFailure(
    `step ${step} did not converge${when}: ${message}; ${advice}`,
  );
}

/** Takes a medium along load blocks, and halves the steps that fail. */
export class LoadPath {
  /** How often a step has been taken again, shorter. */
  cuts = 0;
  /** The time steps that fields have taken. */
  timeSteps = 0;
  /** The last load step that was reached, or −1. */
  step = -1;
  #now!: Reached;
  /** Where the present block began. */
  #entry!: Reached;
  /** The last step of this block: the change of strain, and its length. */
  #last?: { change: number[]; length: number };

  constructor(
    private readonly study: Pick<
      Study,
      "kinematics" | "size" | "loads" | "fieldScale"
    >,
    private readonly medium: Medium,
    private readonly newton: Newton,
    private readonly mostCuts: number,
    private readonly follower?: Follower,
  ) {}

  keep(keeper: Keeper): void {
    const { step, cuts, timeSteps } = this;
    ({
      step: this.step,
      cuts: this.cuts,
      timeSteps: this.timeSteps,
      now: this.#now,
      entry: this.#entry,
      last: this.#last,
    } = keeper.value("path", {
      step,
      cuts,
      timeSteps,
      now: this.#now,
      entry: this.#entry,
      last: this.#last,
    }));
  }

  #settle(fields: boolean): void {
    const { kinematics, size } = this.study;
    const rest = [
      ...restingStrain(kinematics, size),
      ...zeros(this.study.fieldScale ? size : 0),
    ];
    const normal = strainPairs(kinematics, size).flatMap(([i, j], k) =>
      i === j ? [k] : []
    );
    this.medium.begin(0, 0, 0);
    const means = this.#relaxed(this.newton.settle(rest, normal), [], []);
    const stresses = this.medium.incompressible ? [dilation(normal)] : [];
    this.follower?.solved(means, { strains: [], stresses, steps: 1 }, 0, 1);
    this.#accept(means, 0, fields);
  }

  /**
   * Yields step 0, at rest, and then every load step, but for those already
   * reached. The medium's fields are filled at those that `saves` picks. Throws a `RunFailure`.
   */
  *follow(
    saves: (step: number) => boolean,
  ): Generator<Reached> {
    const { pacer } = this.medium;
    try {
      if (this.step < 0) {
        this.#settle(saves(0));
        this.step++;
        yield this.#now;
      }
      let leg: Leg | undefined;
      for (
        const { block, position, step } of stepsAfter(
          this.study.loads,
          this.step,
        )
      ) {
        if (position === 1) {
          [this.#entry, this.#last, leg] = [this.#now, undefined, undefined];
        }
        leg ??= new Leg(block, this.#entry, pacer !== undefined);
        if (pacer) this.#march(leg, position - 1, pacer, saves(step));
        else this.#advance(leg, position, saves(step));
        this.step = step;
        yield this.#now;
      }
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
      throw runFailure(this.step + 1, this.#now?.time, error);
    }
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

  #accept(means: Means, time: number, fields: boolean): void {
    const outputs = this.medium.observe(means.strain, fields);
    this.medium.commit();
    this.#now = { ...means, time, outputs };
  }

  #attempt(
    leg: Leg,
    from: number,
    to: number,
    fields: boolean,
  ): void {
    const { strain } = this.#now;
    // Only a ramp is sure to go on as it did; a jump or a turn would mislead.
    const steady = leg.block.strains.every(({ ramp }) => ramp) ||
      this.#goesOn(leg, from, to);
    const last = steady && !this.medium.linear ? this.#last : undefined;
    const ahead = last ? (to - from) / last.length : 0;
    const start = leg.prescribe(
      last ? plus(strain, ahead, last.change) : strain,
      to,
    );
    const targets = leg.stresses(to);
    if (![...start, ...targets].every(Number.isFinite)) throw undefinedLoad();
    this.medium.begin(
      leg.time(to),
      leg.block.duration * (to - from) / leg.block.steps,
      ahead,
    );
    const { stresses } = leg.block;
    const means = this.#relaxed(
      this.newton.solve(start, stresses, targets),
      stresses,
      targets,
    );
    // An energy of FᵀF alone has mirror images of its solutions, which Newton may jump to.
    const { kinematics, size } = this.study;
    if (
      kinematics === "finite" && targets.length > 0 &&
      turnsOver(leg.prescribe(strain, to), means.strain, size)
    ) {
      const { free, cauchy } = linearise(stresses, targets, means);
      const motion = plus(means.strain, -1, strain);
      const residual = free.map((direction) => dot(direction, motion));
      const name = worstControl(this.study, { free, cauchy, residual });
      throw new StepFailure(
        `the material collapses under ${name} and turns inside out`,
        "the load may be more than the material can carry: control the strain",
      );
    }
    this.follower?.solved(means, leg.block, from, to);
    this.#accept(means, leg.time(to), fields);
    this.#last = {
      change: plus(this.#now.strain, -1, strain),
      length: to - from,
    };
  }

  #advance(leg: Leg, end: number, fields: boolean): void {
    const parts = new Halving(end - 1, end);
    for (const part of parts) {
      try {
        this.#attempt(leg, part.from, part.to, fields && part.to === end);
      } catch (error) {
        parts.cut(part, error, this.medium.linear ? 0 : this.mostCuts);
        this.cuts++;
      }
    }
  }

  /** Takes one load step in the time steps that the medium asks for. */
  #march(leg: Leg, start: number, pacer: Pacer, fields: boolean): void {
    const span = leg.block.duration / leg.block.steps;
    for (let at = start; at < start + 1;) {
      const remaining = (start + 1 - at) * span;
      const dt = pacer.plan(remaining, span);
      const to = dt === remaining ? start + 1 : at + dt / span;
      try {
        this.#attempt(leg, at, to, fields && dt === remaining);
        this.timeSteps++;
        at = to;
      } catch (error) {
        if (
          !(error instanceof StepFailure) || to === at || !pacer.retreat(dt)
        ) throw error;
        this.cuts++;
      }
    }
  }

  /** Whether the prescribed strain changes much as it did in the last step. */
  #goesOn(leg: Leg, from: number, to: number): boolean {
    if (!this.#last) return false;
    const { change, length } = this.#last;
    const { strain } = this.#now;
    const expected = plus(strain, (to - from) / length, change);
    const miss = plus(leg.prescribe(expected, to), -1, expected);
    return Math.hypot(...miss) <=
      0.5 * Math.hypot(...plus(expected, -1, strain));
  }
}
