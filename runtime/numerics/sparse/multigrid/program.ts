import type { PortableC } from "../../../../dsl/portable.ts";
import type { Pool, SharedRoutine } from "../../../parallel/pool.ts";

/** The threads and their routines. One that is unrolled has its block size after its name. */
export interface Machine {
  readonly pool: Pool;
  readonly run: Readonly<Record<string, SharedRoutine>>;
}

/**
 * An aggregate's unknowns are held as this many rows of blocks, such as its
 * translations and its rotations, so that all levels run the same routines.
 */
export const PARTS = 2;

export const BLOCKS: readonly number[] = [2, 3];

/** Where the share of a rank starts among `count` items. */
export const SHARE_CODE: PortableC = `
static inline int cut(int rank, int size, int count) {
  const int each = quotient(count, size);
  return rank * each + quotient(rank * (count - each * size), size);
}
`;

/** The header of a loop over a thread's share of `count` items. */
export function forShare(index: string, count: string): string {
  return `for (int ${index} = cut(rank, size, ${count}), last = cut(rank + 1, size, ${count}); ${index} < last; ${index}++)`;
}

export function forEachBlock(code: (block: number) => PortableC): PortableC {
  return BLOCKS.map(code).join("");
}

export function unroll(
  count: number,
  text: (k: number) => string,
  separator: string = " ",
): string {
  return Array.from({ length: count }, (_, k) => text(k)).join(separator);
}

export function sumOf(count: number, term: (k: number) => string): string {
  return unroll(count, term, " + ");
}

/** An element of an array. The `| 0` spares JavaScript a check for overflow. */
export function at(array: string, base: string, offset: number): string {
  return `${array}[(${base} + ${offset}) | 0]`;
}

/** Component `r` of the inverse diagonal block of row `i` times `name0`, `name1`, … */
export function divided(b: number, r: number, name: string): string {
  return sumOf(b, (c) => `inverses[${b * b} * i + ${b * r + c}] * ${name}${c}`);
}

export const MATRIX_PARAMETERS = "int *starts, int *columns, double *values";
