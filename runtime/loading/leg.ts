import type { LoadBlock, Target } from "../../dsl/study.ts";
import { controlled, type Means } from "./controls.ts";
import { momentAt, valueAt } from "./moment.ts";

/** One load block of a medium, entered at some state. Positions along it count steps, and may be fractions. */
export class Leg {
  readonly #stressStarts: number[];

  /** With `sudden` a jump comes at once: fields must feel it throughout the first step. */
  constructor(
    readonly block: LoadBlock,
    private readonly entry: Means & { readonly time: number },
    private readonly sudden: boolean,
  ) {
    this.#stressStarts = block.stresses.map((control) =>
      controlled(control, entry).value
    );
  }

  time(position: number): number {
    return momentAt(this.block, this.entry.time, position).time;
  }

  #value({ ramp, value }: Target, start: number, position: number): number {
    const began = this.entry.time;
    const moment = momentAt(this.block, began, position);
    const early = this.sudden ? 0 : moment.early;
    return valueAt({ ...moment, early }, began, start, ramp, value);
  }

  /** `strain` with its prescribed components set. */
  prescribe(strain: readonly number[], position: number): number[] {
    const result = [...strain];
    for (const target of this.block.strains) {
      const start = this.entry.strain[target.variable];
      result[target.variable] = this.#value(target, start, position);
    }
    return result;
  }

  stresses(position: number): number[] {
    return this.block.stresses.map((target, k) =>
      this.#value(target, this.#stressStarts[k], position)
    );
  }
}
