import type { KernelProgram } from "../../../dsl/emit/kernel.ts";
import type { Plan } from "./plan.ts";
import { GATHER_PARAMETERS } from "./print_gather.ts";

export const PARAMETERS =
  `${GATHER_PARAMETERS}, const double *u, const double *old, double *next`;

/** What every pass over the batches says. */
export interface Phrases {
  /** Runs an entry of the kernel on the batch. */
  call(entry: string): string;
  /** Declares the number of lanes that have a cell. */
  readonly valid: string;
  /** A loop over this rank's share of some items. */
  share(first: string, count: string, item: string): string;
}

export function phrasesOf(
  { lanes, pitch }: Plan,
  kernel: KernelProgram,
): Phrases {
  return {
    call: (entry) =>
      `${entry}Entry(${pitch}, u, 0, cellWork, 0, ${pitch}, old, next, batch * ${
        kernel.stateRows.count * pitch
      }, cellTangent, 0, ${pitch});`,
    valid:
      `const int valid = cells - batch * ${lanes} < ${lanes} ? cells - batch * ${lanes} : ${lanes};`,
    share: (first, count, item) =>
      `for (int ${item} = ${first} + quotient(rank * ${count}, size); ${item} < ${first} + quotient((rank + 1) * ${count}, size); ${item}++)`,
  };
}
