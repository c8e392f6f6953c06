import type { BodyLoad, Condition } from "../../../dsl/body.ts";
import type { Moment } from "../../loading/moment.ts";

/** A traction, pressure or force; or the part of one that later blocks have, or have not, taken over. */
export interface Term {
  readonly condition: Condition;
  /** The time at which its formula has stopped. */
  readonly time?: number;
  readonly filters: readonly {
    readonly load: BodyLoad;
    readonly ramped: boolean;
  }[];
}

export interface Weighted {
  readonly term: Term;
  readonly weight: number;
}

/**
 * The loads during one block, as a sum of terms, so that they hold on any mesh. A ramp starts
 * from whatever acts in its place; what no ramp takes over ends with a jump.
 */
export class Schedule {
  readonly #own: readonly { term: Term; start: Term }[];
  readonly #inherited: readonly {
    taken: Term;
    dropped: Term;
    weight: number;
  }[];

  constructor(load: BodyLoad, began: number, present: readonly Weighted[]) {
    this.#own = load.conditions.filter(({ kind }) =>
      kind !== "u" && kind !== "voltage"
    ).map((condition) => {
      const term = { condition, filters: [] };
      return {
        term,
        start: condition.readsTime ? { ...term, time: began } : term,
      };
    });
    this.#inherited = present.map(({ term, weight }) => {
      const [taken, dropped] = [true, false].map((ramped) => ({
        ...term,
        time: term.time ?? began,
        filters: [...term.filters, { load, ramped }],
      }));
      return { taken, dropped, weight };
    });
  }

  at({ share, early }: Moment): Weighted[] {
    return [
      ...this.#own.flatMap(({ term, start }) =>
        term.condition.ramp
          ? [{ term, weight: share }]
          : [{ term, weight: 1 }, { term: start, weight: -early }]
      ),
      ...this.#inherited.flatMap(({ taken, dropped, weight }) => [
        { term: taken, weight: weight * (1 - share) },
        { term: dropped, weight: weight * early },
      ]),
    ].filter(({ weight }) => weight !== 0);
  }
}
