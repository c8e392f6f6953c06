import type { LoadBlock } from "../../dsl/study.ts";
import { plus } from "../numerics/dense.ts";
import type { Means } from "./controls.ts";
import { Inversion } from "./inversion.ts";
import type { Keeper } from "./keeper.ts";
import { Leg } from "./leg.ts";
import { type Medium, type Pacer, StepFailure } from "./medium.ts";
import type { Newton } from "./newton.ts";
import { Unconverged } from "./residual.ts";
import { type LastStep, type Loaded, StepSolver } from "./step_solver.ts";
import { Halving, type Part, stepsAfter } from "./steps.ts";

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
  failure: StepFailure,
): RunFailure {
  const { message, advice } = failure.explained();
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
  onCut?: () => void;
  readonly #solver: StepSolver;
  #now!: Reached;
  /** Where the present block began. */
  #entry!: Reached;
  /** The last step of this block. */
  #last?: LastStep;

  constructor(
    private readonly study: Loaded,
    private readonly medium: Medium,
    newton: Newton,
    private readonly mostCuts: number,
    private readonly follower?: Follower,
  ) {
    this.#solver = new StepSolver(study, medium, newton);
  }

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
    const { means, stresses } = this.#solver.settle();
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

  #accept(means: Means, time: number, fields: boolean): void {
    const outputs = this.medium.observe(means.strain, fields);
    this.medium.commit();
    this.#now = { ...means, time, outputs };
  }

  #attempt(leg: Leg, part: Part, fields: boolean): void {
    const [{ from, to }, { strain }] = [part, this.#now];
    const means = this.#solver.step(leg, part, this.#now, this.#last);
    this.follower?.solved(means, leg.block, from, to);
    this.#accept(means, leg.time(to), fields);
    this.#last = {
      change: plus(this.#now.strain, -1, strain),
      length: to - from,
    };
  }

  #advance(leg: Leg, end: number, fields: boolean): void {
    const parts = new Halving(end - 1, end);
    let ahead: Inversion | undefined;
    for (const part of parts) {
      try {
        this.#attempt(leg, part, fields && part.to === end);
      } catch (error) {
        if (error instanceof Inversion && part.to === end) ahead = error;
        // Close to det F = 0 anything may fail first.
        const cause = ahead && error instanceof Unconverged
          ? new StepFailure(
            `${error.message}, and further on ${ahead.message}`,
            ahead.advice,
          )
          : error;
        parts.cut(part, cause, this.medium.linear ? 0 : this.mostCuts);
        this.cuts++;
        this.onCut?.();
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
        this.#attempt(
          leg,
          { from: at, to, depth: 0 },
          fields && dt === remaining,
        );
        this.timeSteps++;
        at = to;
      } catch (error) {
        if (
          !(error instanceof StepFailure) || to === at || !pacer.retreat(dt)
        ) throw error;
        this.cuts++;
        this.onCut?.();
      }
    }
  }
}
