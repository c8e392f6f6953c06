import { reads } from "../../dsl/graph/node.ts";
import type { CellStudy } from "../../dsl/study.ts";
import { expressionsOf } from "../../dsl/update/restate.ts";
import {
  type Controls,
  type Pacer,
  type Response,
  StepFailure,
} from "../loading/medium.ts";
import type { Keeper } from "../loading/keeper.ts";
import { largest, plus, transpose } from "../numerics/dense.ts";
import type { Calls } from "../parallel/team.ts";
import { CellMedium } from "./cell_medium.ts";
import { keepSpectra } from "./keep.ts";
import { type CellSetup, VECTOR } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";
import { StepControl } from "./step_control.ts";

/** The stiffest point is looked for this often. Between, the error control is on guard. */
const STEPS_BETWEEN_BOUNDS = 16;
const MOST_ANCHOR_MOVES = 50_000;
/** After so many, the mechanics is solved again. */
const MOVES_BETWEEN_SOLVES = 40;
const NO_MECHANICS: Response = {
  potential: 0,
  stress: [],
  stressNorm: 0,
  volumeError: 0,
};

/** What a time level has come to. */
interface Level {
  readonly energy: number;
  readonly lost: number;
  /** The rate of loss, where the mobility varies. */
  readonly power: number;
  readonly strain: readonly number[];
  readonly stress: readonly number[];
}

/**
 * A cell with fields. A step moves the flowing fields by their last forces, then
 * finds equilibrium around them. It is refused if its error is too large, or if
 * the energy has risen by more than the load's work.
 */
export class FieldMedium extends CellMedium {
  readonly pacer: Pacer;
  readonly #control: StepControl;
  readonly #kinds: { flowing: boolean; tethered: boolean };
  readonly #timeless: boolean;
  /** The number of the last committed time level. */
  #level = 0;
  #committed?: Level;
  #trial!: Level;
  #dt = 0;
  /** The sums of the step being tried and of the anchors, as `KineticsMethods` returns them. */
  #stepped: number[] = [];
  #anchored: number[] = [];
  /** The next step, which is taken in the same pass as the last one's rates. */
  #ready?: { dt: number; sums: number[] };
  /** What the implicit part of the steps was last set from. */
  #bounds?: number[];
  #untilBounds = 0;
  #moves = 0;
  #momentum = 0;
  #energyScale = 0;

  constructor(study: CellStudy, setup: CellSetup, team: Calls<CellMember>) {
    team.each("sow");
    team.each("absorb");

    super(study, setup, team);
    const { components } = setup.kinetics!;
    this.pacer = this.#control = new StepControl(components, study.accuracy);
    const tethered = components.map(({ kind }) => kind === "tethered");
    this.#kinds = {
      flowing: tethered.includes(false),
      tethered: tethered.includes(true),
    };
    this.#timeless = !study.materials.some((material) =>
      reads(expressionsOf(material), "time")
    );
  }

  override begin(time: number, dt: number, ahead: number): void {
    const { team } = this;
    const ready = this.#ready;
    [this.#dt, this.#ready, this.#moves, this.#momentum] = [
      dt,
      undefined,
      0,
      0,
    ];
    this.#stepped = ready && Math.abs(ready.dt - dt) <= 1e-9 * dt
      ? ready.sums
      : team.sum("step", this.#level, dt, this.#control.ratio(dt));
    team.each("realise", 0);
    if (this.#kinds.tethered) this.#moveAnchors(true);
    super.begin(time, dt, ahead);
  }

  override respond(strain: readonly number[]): Response {
    return strain.length > 0 ? super.respond(strain) : NO_MECHANICS;
  }

  override imbalance(controls: Controls): number {
    return this.setup.strain.length > 0 ? super.imbalance(controls) : 0;
  }

  #moveAnchors(fresh: boolean): void {
    const momentum = this.#momentum / (this.#momentum + 3);
    this.#anchored = this.team.sum(
      "anchor",
      this.#level + 1,
      momentum,
      Number(fresh),
    );
    this.team.each("realise", 1);
  }

  /** The mean potential, the bounds and the outputs. */
  #drive(
    strain: readonly number[],
    records: number,
    bounds: boolean,
  ): [number, number[], number[]] {
    if (strain.length > 0) this.team.each("before", VECTOR.displacement);
    const slabs = this.team.each("drive", records, Number(bounds), ...strain);
    const voxel = slabs.find(([trouble]) => trouble >= 0)?.[0];
    if (voxel !== undefined) throw this.noAnswer(voxel);
    const end = 2 + 3 * this.setup.kinetics!.components.length;
    const sums = slabs.reduce((a, b) => plus(a, 1, b));
    return [
      sums[1],
      transpose(slabs).slice(2, end).map(largest),
      this.noted(sums.slice(end)),
    ];
  }

  /** Sum k of each component, over the pattern and the mean together. */
  #sums(totals: readonly number[], k: number, tethered: boolean): number[] {
    return this.setup.kinetics!.components.flatMap(({ kind }, c) =>
      (kind === "tethered") === tethered
        ? totals[16 * c + k] + totals[16 * c + 8 + k]
        : []
    );
  }

  #total(totals: readonly number[], k: number, tethered: boolean): number {
    return this.#sums(totals, k, tethered).reduce((a, b) => a + b, 0);
  }

  override relax(strain: readonly number[], tolerance: number): boolean {
    if (!this.#kinds.tethered) return false;
    for (
      let move = 0;
      move < MOVES_BETWEEN_SOLVES || strain.length === 0;
      move++
    ) {
      this.#drive(strain, 0, false);
      this.#moveAnchors(false);
      const [squares, gaps] = [0, 2].map((k) =>
        this.#sums(this.#anchored, k, true)
      );
      // The gap is a step of the stiffest mode; the error is larger by the condition number.
      if (gaps.every((gap, c) => gap <= (0.01 * tolerance) ** 2 * squares[c])) {
        return move > 0 && strain.length > 0;
      }
      // O'Donoghue and Candès (2015): drop the momentum when it leads uphill.
      this.#momentum = this.#total(this.#anchored, 3, true) > 0
        ? 0
        : this.#momentum + 1;
      if (++this.#moves > MOST_ANCHOR_MOVES) {
        throw new StepFailure(
          `a field is not at its minimum after ${MOST_ANCHOR_MOVES} iterations`,
          "take more steps, or raise 'tolerance'",
        );
      }
    }
    return true;
  }

  override observe(strain: readonly number[], fields: boolean): number[] {
    const { team, setup } = this;
    const [control, dt, level] = [this.#control, this.#dt, this.#level + 1];
    const stateful = setup.materials.some(({ kernel }) =>
      kernel.stateRows.count > 0
    );
    const checks = this.#kinds.flowing && this.#untilBounds-- <= 0;
    const [potential, bounds, outputs] = this.#drive(
      strain,
      fields ? 2 : Number(stateful || control.endsLoadStep),
      checks,
    );
    if (checks) {
      team.each("stabilise", ...this.#bounds = bounds);
      this.#untilBounds = STEPS_BETWEEN_BOUNDS;
    }
    const before = this.#committed;
    let [power, loss] = [0, dt && this.#total(this.#stepped, 2, false) / dt];
    if (this.#kinds.flowing && !setup.kinetics!.uniformMobility) {
      team.each("completeForces", level);
      [power] = team.sum("mobilise", ...strain);
      loss = dt * (power + (before?.power ?? 0)) / 2;
    }
    const energy = (outputs[0] ?? potential) +
      this.#total(this.#stepped, 1, false) +
      this.#total(this.#anchored, 1, true);
    const added = this.regularisation ? [this.regularisation.energy] : [];
    this.#trial = {
      energy: energy + (added[0] ?? 0),
      lost: (before?.lost ?? 0) + loss,
      power,
      strain,
      stress: this.last?.stress ?? [],
    };
    if (this.#kinds.flowing) {
      const nextDt = control.guessNext(dt);
      const sums = team.sum(
        "rate",
        level,
        dt,
        nextDt,
        control.ratioAfter(dt, nextDt),
      );
      const rose = before !== undefined && this.#timeless &&
        this.#rose(before, this.#trial);
      const refusal = control.judge(dt, this.#stepped, sums, rose);
      if (refusal) {
        this.#untilBounds = 0;
        throw refusal;
      }
      this.#ready = { dt: nextDt, sums };
    }
    return [
      energy,
      (outputs[1] ?? 0) + this.#trial.lost,
      ...outputs.slice(2),
      ...added,
    ];
  }

  /** The load's work is only known to second order, but exactly where the load is steady. */
  #rose(before: Level, now: Level): boolean {
    const mechanical = this.setup.strain.length -
      (this.study.fieldScale ? this.study.size : 0);
    const allowed = now.strain.reduce((sum, value, k) => {
      const [moved, mean] = [
        value - before.strain[k],
        (now.stress[k] + before.stress[k]) / 2,
      ];
      return sum + (k < mechanical ? 1 : -1) * mean * moved +
        Math.abs(moved * (now.stress[k] - before.stress[k]));
    }, 0);
    this.#energyScale = Math.max(
      this.#energyScale,
      Math.abs(before.energy),
      this.moduli[1] * largest(now.strain) ** 2,
    );
    return now.energy - before.energy >
      allowed + (this.incompressible ? 1e-7 : 1e-14) * this.#energyScale;
  }

  override keep(keeper: Keeper): void {
    super.keep(keeper);
    this.#control.keep(keeper);
    ({
      level: this.#level,
      committed: this.#committed,
      ready: this.#ready,
      bounds: this.#bounds,
      untilBounds: this.#untilBounds,
      energyScale: this.#energyScale,
    } = keeper.value("fields", {
      level: this.#level,
      committed: this.#committed,
      ready: this.#ready,
      bounds: this.#bounds,
      untilBounds: this.#untilBounds,
      energyScale: this.#energyScale,
    }));
    keepSpectra(keeper, this.setup, this.#level);
    if (!keeper.restoring) return;
    if (this.#bounds) this.team.each("stabilise", ...this.#bounds);
    if (this.#ready) this.team.each("recall", this.#level + 1);
  }

  override commit(): void {
    super.commit();
    this.#control.accept(this.#dt);
    this.#committed = this.#trial;
    this.#level++;
  }
}
