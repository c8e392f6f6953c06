import type { BodyLoad } from "../../dsl/body.ts";
import type { Keeper } from "../loading/keeper.ts";
import { type Moment, momentAt } from "../loading/moment.ts";
import type { Body } from "./body.ts";
import type { Applied } from "./conditions/loads.ts";
import {
  nearestNode,
  nodesOn,
  positionOf,
  tracesOn,
} from "./conditions/nodes.ts";
import { Schedule, type Weighted } from "./conditions/schedule.ts";
import {
  type Configuration,
  keepConfiguration,
  type Supports,
} from "./conditions/supports.ts";
import type { Transfer } from "./transfer.ts";

/** The force of a support that a block has let go of. A ramp of the load in its place starts from it. */
interface Released {
  readonly index: number;
  readonly force: number;
  readonly ramped: boolean;
}

function releasedBy(
  load: BodyLoad,
  { setup, balance: { external }, assembler: { force } }: Body,
  before: Supports,
): Released[] {
  const { space, space: { domain }, loads, supports } = setup;
  const freed = before.fixed.filter((index) =>
    index < external.length && !supports.get(load)!.holds(index)
  );
  const ramped = new Set(
    load.conditions.filter(({ kind, ramp }) =>
      freed.length > 0 && ramp && (kind === "traction" || kind === "pressure")
    ).flatMap((condition) =>
      [
        ...nodesOn(
          space,
          [...loads.itemsOf(condition)].map((facet) => domain.cornersOf(facet)),
        ),
        ...tracesOn(space, loads.itemsOf(condition)),
      ].flatMap((node) =>
        [0, 1, 2].slice(0, domain.space).filter((c) =>
          condition.kind === "pressure" || condition.values[c]
        ).map((c) => domain.space * node + c)
      )
    ),
  );
  return freed.map((index) => ({
    index,
    force: force[index] - external[index],
    ramped: ramped.has(index),
  }));
}

/** One load block, entered at some configuration. Positions along it count steps, and may be fractions. */
export class Leg {
  readonly schedule: Schedule;
  #released: Released[];

  /** `present` acts on the body as the block begins, and `before` holds it. */
  constructor(
    readonly load: BodyLoad,
    private body: Body,
    private entry: Configuration,
    present: readonly Weighted[],
    before: Supports,
  ) {
    this.schedule = new Schedule(load, entry.time, present);
    this.#released = releasedBy(load, body, before);
    body.space.traces.follow(entry.unknowns, (index) => before.holds(index));
    body.balance.fix(this.supports.fixed);
  }

  get supports(): Supports {
    return this.body.setup.supports.get(this.load)!;
  }

  /** Whether it goes on as it did, once its first step is past. */
  get steady(): boolean {
    return this.load.conditions.every(({ readsTime }) => !readsTime) &&
      this.load.strains.every(({ ramp }) => ramp);
  }

  /** Whether it controls any force, if only that of a support which it lets go of. */
  get forced(): boolean {
    return this.#released.length > 0 ||
      this.load.conditions.some(({ kind }) =>
        kind !== "u" && kind !== "voltage"
      );
  }

  momentAt(
    position: number,
    share: number = position / this.load.steps,
  ): Moment {
    return { ...momentAt(this.load, this.entry.time, position), share };
  }

  /** Whether the force of a released support still acts. It is made of nodal forces, which would be wrong on another mesh. */
  releases({ share }: Pick<Moment, "share">): boolean {
    return share < 1 && this.#released.some(({ ramped }) => ramped);
  }

  applied(moment: Moment): Applied {
    const applied = this.body.setup.loads.applied(
      this.schedule.at(moment),
      moment.time,
    );
    for (const { index, force, ramped } of this.#released) {
      applied.dead[index] += force * (ramped ? 1 - moment.share : moment.early);
    }
    this.body.space.traces.unload(
      applied.dead,
      (index) => this.supports.holds(index),
    );
    return applied;
  }

  means(moment: Moment): number[] {
    return this.supports.meansAt(moment, this.entry);
  }

  push(moment: Moment, from: Omit<Configuration, "time">): Float64Array {
    return this.supports.push(moment, this.entry, from);
  }

  keep(keeper: Keeper): void {
    this.entry = keepConfiguration(keeper, "entry", this.entry);
    this.#released = keeper.value("released", this.#released);
  }

  /** Goes on with a refinement of the body. */
  moveTo(body: Body, transfer: Transfer): void {
    const { space, space: { domain: { space: d } } } = this.body;
    this.#released = this.#released.map((one) => ({
      ...one,
      index: d *
          nearestNode(body.space, positionOf(space, Math.floor(one.index / d)))
            .node + one.index % d,
    }));
    [this.body, this.entry] = [body, {
      ...this.entry,
      unknowns: transfer.unknowns(this.entry.unknowns),
    }];
    body.balance.fix(this.supports.fixed);
  }
}
