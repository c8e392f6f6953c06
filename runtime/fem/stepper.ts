import type { BodyLoad } from "../../dsl/body.ts";
import type { Keeper } from "../loading/keeper.ts";
import { StepFailure } from "../loading/medium.ts";
import { type Moment, undefinedLoad } from "../loading/moment.ts";
import { Halving } from "../loading/steps.ts";
import { canYield, shiftsWithTime } from "../loading/yielding.ts";
import { plus } from "../numerics/dense.ts";
import { largestOf, move } from "../numerics/vectors.ts";
import type { Body } from "./body.ts";
import { addApplied, type Applied } from "./conditions/loads.ts";
import { Schedule, type Weighted } from "./conditions/schedule.ts";
import {
  type Configuration,
  keepConfiguration,
  restingMeans,
} from "./conditions/supports.ts";
import { Leg } from "./leg.ts";
import {
  type Arc,
  followArc,
  lengthOf,
  tangentOf,
} from "./solve/arc_length.ts";
import type { Convergence } from "./solve/convergence.ts";
import { findEquilibrium } from "./solve/newton.ts";
import { holdStart } from "./start.ts";
import type { Transfer } from "./transfer.ts";

/** How often a step may be halved. */
const MOST_CUTS = 10;

/** An equilibrium at a position of a block. */
export interface Station extends Configuration {
  readonly position: number;
  readonly share: number;
  /** Whether the arc that led here began with a jump of the supports. */
  readonly jumped?: boolean;
}

/**
 * Takes a body along its load blocks, and halves the steps that fail. The last step stays
 * uncommitted until the next begins, so that it can be read, or solved again on a finer mesh.
 */
export class Stepper {
  cuts = 0;
  /** Of the last step, as `Assembler.observe` gives them. */
  integrals: readonly number[] = [];
  leg?: Leg;
  onCut?: () => void;
  #committed: Station;
  /** The one before that, in the same block. */
  #earlier?: Station;
  #solved?: Station;
  #arcLength?: number;
  /** For each block so far: when it began, and how far the ramps of the one before had come. */
  #blocks: Pick<Station, "time" | "share">[] = [];

  /** `watch` is called at every equilibrium on the path, those within a step that was cut too. It may `retry`, and must then come back, or throw a `StepFailure` to have the step cut. */
  constructor(
    public body: Body,
    private readonly judge: Convergence,
    private readonly watch?: (stepper: Stepper) => Promise<void>,
  ) {
    this.#committed = {
      unknowns: new Float64Array(body.balance.state),
      means: restingMeans(body.space),
      time: 0,
      position: 0,
      share: 0,
    };
  }

  get reached(): Station {
    return this.#solved ?? this.#committed;
  }

  /** Where the last step began. */
  get left(): Station {
    return this.#committed;
  }

  /** The loads that act at the station that is reached. */
  get terms(): Weighted[] {
    return this.leg?.schedule.at(
      this.leg.momentAt(this.reached.position, this.reached.share),
    ) ?? [];
  }

  /** Finds the state at rest, or takes the given start, held as the first block holds it. */
  async settle(): Promise<void> {
    const { balance, setup, space } = this.body;
    balance.fix(setup.supports.get(space.study.loads[0])!.fixed);
    balance.begin(0, 0);
    if (space.study.start) await holdStart(setup, balance, this.judge);
    else await findEquilibrium(balance, this.judge);
    this.#accept({ ...this.#committed });
    await this.watch?.(this);
  }

  enter(load: BodyLoad): void {
    const { body, terms } = this;
    const before = this.leg?.supports ?? body.setup.supports.get(load)!;
    this.#commit();
    this.leg = new Leg(load, body, this.#committed, terms, before);
    this.#blocks.push({
      time: this.#committed.time,
      share: this.#committed.share,
    });
    this.#committed = { ...this.#committed, position: 0, share: 0 };
    [this.#earlier, this.#arcLength] = [undefined, load.arc?.length];
  }

  /** After a step. To be restored, it must be new, on the mesh of that step. */
  keep(keeper: Keeper): void {
    ({ cuts: this.cuts, arcLength: this.#arcLength, blocks: this.#blocks } =
      keeper.value("path", {
        cuts: this.cuts,
        arcLength: this.#arcLength,
        blocks: this.#blocks,
      }));
    if (keeper.restoring) this.#enterAgain();
    this.#solved = keepConfiguration(keeper, "reached", this.reached);
    this.#committed = keepConfiguration(keeper, "left", this.#committed);
    this.leg?.keep(keeper);
    this.body.balance.keep(keeper);
  }

  /** The loads that a block inherits are formulas, which cannot be stored. They follow from where each block began. */
  #enterAgain(): void {
    const { body, body: { space: { study: { loads } }, setup } } = this;
    let terms: Weighted[] = [];
    this.#blocks.forEach(({ time }, k) => {
      const next = this.#blocks.at(k + 1);
      if (next) {
        terms = new Schedule(loads[k], time, terms).at({ ...next, early: 0 });
      } else {
        const entry = { ...this.#committed, time };
        this.leg = new Leg(
          loads[k],
          body,
          entry,
          terms,
          setup.supports.get(loads[k])!,
        );
      }
    });
  }

  #commit(): void {
    if (!this.#solved) return;
    this.body.assembler.commit();
    [this.#earlier, this.#committed, this.#solved] = [
      this.#committed,
      this.#solved,
      undefined,
    ];
  }

  #accept(station: Omit<Station, "unknowns">): void {
    const { assembler, space: { study } } = this.body;
    const [left, load] = [this.#committed, this.leg?.load];
    // A given start is no state on the path: a descent from it may go anywhere.
    const descends = study.start !== undefined && left.time === 0;
    assembler.requireUpright(
      descends ? assembler.state : left.unknowns,
      left.position === 0 && station.position === 1 &&
        (load?.steps === 1 || !load?.conditions.some(({ ramp }) => ramp)),
    );
    [this.integrals, this.#solved] = [assembler.observe(), {
      ...station,
      unknowns: new Float64Array(assembler.state),
    }];
  }

  /** Applies the loads of a moment, and gives the motion that its supports still need, if any. */
  #load(moment: Moment, means: readonly number[]): Float64Array | undefined {
    const { balance, balance: { state } } = this.body;
    balance.applied = this.leg!.applied(moment);
    const push = this.leg!.push(moment, { unknowns: state, means });
    if (
      ![push, balance.applied.dead, ...balance.applied.pressures.values()]
        .every((values) => largestOf(values) < Infinity)
    ) throw undefinedLoad();
    if (
      largestOf(push) >
        1e-12 * largestOf(state.subarray(0, this.body.space.nodal))
    ) return push;
    move(state, state, 1, push);
    return undefined;
  }

  #timeTo(position: number): number {
    const { duration, steps } = this.leg!.load;
    return duration * (position - this.#committed.position) / steps;
  }

  /** Whether the next step should start from its elastic solution: a force or an eigenstrain may have turned back. */
  #mayUnload(guessed: boolean): boolean {
    const { materials } = this.body.space.study;
    if (
      !materials.some(canYield) ||
      materials.some(({ fields, relaxation }) =>
        fields.length > 0 || relaxation
      )
    ) return false;
    const { position, time } = this.#committed;
    return materials.some(shiftsWithTime) ||
      !guessed && time > 0 && (position === 0 || !this.leg!.steady) &&
        this.leg!.forced;
  }

  async #ramp(
    moment: Moment,
    to: number,
    guess?: Omit<Configuration, "time">,
  ): Promise<Pick<Station, "share">> {
    const { balance, balance: { state } } = this.body;
    const [now, earlier] = [this.#committed, this.#earlier];
    // The first step may have had a jump, which would mislead.
    if (
      !guess && earlier && this.leg!.steady &&
      (earlier.position >= 1 || to <= 1)
    ) {
      const ahead = (to - now.position) / (now.position - earlier.position);
      guess = {
        unknowns: now.unknowns.map((value, k) =>
          value + ahead * (value - earlier.unknowns[k])
        ),
        means: plus(now.means, ahead, plus(now.means, -1, earlier.means)),
      };
    }
    const { unknowns, means } = guess ?? now;
    const start = (): Float64Array | undefined => {
      state.set(unknowns);
      return this.#load(moment, means);
    };
    // From a plastic state the tangent says nothing of unloading, and leads to other solutions where there are any.
    if (this.#mayUnload(guess !== undefined)) {
      try {
        balance.begin(moment.time, 0);
        await findEquilibrium(balance, this.judge, start());
        balance.begin(moment.time, this.#timeTo(to));
        await findEquilibrium(balance, this.judge);
        return { share: moment.share };
      } catch (error) {
        if (!(error instanceof StepFailure)) throw error;
        balance.begin(moment.time, this.#timeTo(to));
      }
    }
    await findEquilibrium(balance, this.judge, start());
    return { share: moment.share };
  }

  async #arc(
    moment: Moment,
    to: number,
  ): Promise<Pick<Station, "share" | "jumped">> {
    const { balance, balance: { state } } = this.body;
    const [leg, now, earlier] = [this.leg!, this.#committed, this.#earlier];
    state.set(now.unknowns);
    const jump = this.#load({ ...moment, share: now.share }, now.means);
    if (jump) await findEquilibrium(balance, this.judge, jump);
    const at = (share: number): Applied => leg.applied({ ...moment, share });
    const [start, loads] = [at(0), at(1)].map(({ dead, pressures }) => ({
      dead,
      pressures: new Map(pressures),
    }));
    addApplied(loads, -1, start);
    const push = leg.push({ ...moment, share: now.share + 1 }, {
      unknowns: state,
      means: leg.means({ ...moment, share: now.share }),
    });
    const family = { at, loads, push };
    // A step that had a jump says nothing of where the path leads.
    const heading: Arc = earlier && !now.jumped
      ? {
        change: now.unknowns.map((value, k) => value - earlier.unknowns[k]),
        gain: now.share - earlier.share,
      }
      : { change: await tangentOf(balance, family), gain: 1 };
    this.#arcLength ??= lengthOf(balance, heading.change) / leg.load.steps;
    const { gain } = await followArc(
      balance,
      this.judge,
      family,
      now.share,
      this.#arcLength * (to - now.position),
      heading,
    );
    return { share: now.share + gain, jumped: jump !== undefined };
  }

  async #attempt(
    to: number,
    guess?: Omit<Configuration, "time">,
  ): Promise<void> {
    this.#commit();
    const [leg, moment] = [this.leg!, this.leg!.momentAt(to)];
    this.body.balance.begin(moment.time, this.#timeTo(to));
    const found =
      await (leg.load.arc
        ? this.#arc(moment, to)
        : this.#ramp(moment, to, guess));
    this.#accept({
      means: leg.means({ ...moment, share: found.share }),
      time: moment.time,
      position: to,
      ...found,
    });
  }

  /** Takes the last step again, to another position. Throws a `StepFailure`. */
  async retry(to: number, guess: Omit<Configuration, "time">): Promise<void> {
    this.#solved = undefined;
    await this.#attempt(to, guess);
  }

  /** Goes on to a position of the block, from a `guess` of that if there is one. Throws a `StepFailure`. */
  async advance(
    to: number,
    guess?: Omit<Configuration, "time">,
  ): Promise<void> {
    const parts = new Halving(this.reached.position, to);
    for (const part of parts) {
      try {
        await this.#attempt(part.to, part.depth === 0 ? guess : undefined);
        await this.watch?.(this);
      } catch (error) {
        const futile = this.body.balance.linear && !this.leg!.load.arc;
        parts.cut(part, error, futile ? 0 : MOST_CUTS);
        this.cuts++;
        this.onCut?.();
        this.#solved = undefined;
      }
    }
  }

  /** Solves the last step again, on a refinement of the body. */
  async repeatOn(body: Body, transfer: Transfer): Promise<void> {
    const carried = (station: Station): Station => ({
      ...station,
      unknowns: transfer.unknowns(station.unknowns),
    });
    const solved = carried(this.#solved!);
    transfer.states(this.body.assembler, body.assembler);
    this.leg!.moveTo(body, transfer);
    this.body[Symbol.dispose]();
    [this.body, this.#committed, this.#earlier, this.#solved] = [
      body,
      carried(this.#committed),
      undefined,
      undefined,
    ];
    await this.advance(solved.position, solved);
  }
}
