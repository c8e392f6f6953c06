import { StepFailure } from "./medium.ts";

/** One load step of a study. */
export interface Step<Block> {
  readonly block: Block;
  /** Where in the block it ends: 1 for the block's first. */
  readonly position: number;
  /** Its row of the history. */
  readonly step: number;
}

/** The load steps that follow step `reached`. */
export function* stepsAfter<Block extends { readonly steps: number }>(
  blocks: readonly Block[],
  reached: number,
): Generator<Step<Block>> {
  let first = 0;
  for (const block of blocks) {
    const done = Math.max(0, reached - first);
    for (let position = done + 1; position <= block.steps; position++) {
      yield { block, position, step: first + position };
    }
    first += block.steps;
  }
}

/** A step, or some of it, between two positions of a block. */
export interface Part {
  readonly from: number;
  readonly to: number;
  /** How often the step was halved to give it. */
  readonly depth: number;
}

/** The parts in which to take a step: at first the whole, and then the halves of any that is `cut`. */
export class Halving implements Iterable<Part> {
  /** The next is last. */
  readonly #waiting: Part[];

  constructor(from: number, to: number) {
    this.#waiting = [{ from, to, depth: 0 }];
  }

  *[Symbol.iterator](): Generator<Part> {
    while (this.#waiting.length > 0) yield this.#waiting.pop()!;
  }

  /** Throws the error again, unless it is a `StepFailure` of a part that has had fewer than `mostCuts`. */
  cut({ from, to, depth }: Part, error: unknown, mostCuts: number): void {
    if (!(error instanceof StepFailure) || depth >= mostCuts) throw error;
    const middle = (from + to) / 2;
    this.#waiting.push(
      { from: middle, to, depth: depth + 1 },
      { from, to: middle, depth: depth + 1 },
    );
  }
}
