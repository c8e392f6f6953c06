// A = O + L + D + Lᵀ, where O couples different chunks of rows. The chunks do
// not depend on the number of threads.
//
// L + D and O are copied out, since a sweep over half of each row of A defeats
// the processor's prefetching and can take longer than a whole product.

import type { PortableC } from "../../../../dsl/portable.ts";
import type { SparseMatrix } from "../matrix.ts";
import {
  at,
  forEachBlock,
  forShare,
  type Machine,
  MATRIX_PARAMETERS,
  unroll,
} from "./program.ts";

/** The least number of values in a chunk. */
const CHUNK = 500_000;
const MOST_CHUNKS = 64;

/** L + D, and then O: the rows of O follow as if the matrix had twice as many. */
export interface Splitting {
  readonly rows: number;
  readonly chunks: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The entry of A that each one copies. */
  readonly sources: Int32Array;
}

export const SPLITTING_CODE: PortableC = `
static APART void splitRow(int i, int n, int low, int high, int filling, int *starts, int *columns, int *partStarts, int *partColumns, int *sources) {
  int inner = filling ? partStarts[i] : 0, outer = filling ? partStarts[n + i] : 0;
  for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
    const int j = columns[e];
    if (j > i && j < high) continue;
    const bool within = j >= low && j <= i;
    if (filling) {
      partColumns[within ? inner : outer] = j;
      sources[within ? inner : outer] = e;
    }
    if (within) inner++;
    else outer++;
  }
  if (filling) return;
  partStarts[i + 1] = inner;
  partStarts[n + i + 1] = outer;
}

void split(int rank, int size, int n, int chunks, int filling, int *starts, int *columns, int *partStarts, int *partColumns, int *sources) {
  ${forShare("chunk", "chunks")} {
    const int low = cut(chunk, chunks, n), high = cut(chunk + 1, chunks, n);
    for (int i = low; i < high; i++) splitRow(i, n, low, high, filling, starts, columns, partStarts, partColumns, sources);
  }
}
` + forEachBlock((b) => `
static APART void copyEntries${b}(int from, int to, int *sources, double *whole, double *values) {
  for (int e = from; e < to; e++) {
    const int a = ${b * b} * e, source = ${b * b} * sources[e];
    ${
  unroll(b * b, (k) => `${at("values", "a", k)} = ${at("whole", "source", k)};`)
}
  }
}

void refill${b}(int rank, int size, int n, ${MATRIX_PARAMETERS}, int *sources, double *whole, double *scales) {
  ${forShare("i", "n")} {
    for (int row = i; row < 2 * n; row += n) copyEntries${b}(starts[row], starts[row + 1], sources, whole, values);
    for (int r = 0; r < ${b}; r++) {
      const double d = fabs(values[${b * b} * (starts[i + 1] - 1) + ${
  b + 1
} * r]);
      scales[${b} * i + r] = d > 0.0 ? 1.0 / sqrt(d) : 0.0;
    }
  }
}
`);

/** Its values are zero until `refill`. */
export function splittingOf(
  { pool, run }: Machine,
  matrix: SparseMatrix,
): Splitting {
  const area = matrix.block ** 2;
  const rows = matrix.starts.length - 1;
  const fitting = Math.max(1, area * matrix.starts[rows] / CHUNK);
  const chunks = Math.min(MOST_CHUNKS, 2 ** Math.floor(Math.log2(fitting)));
  const starts = pool.ints(2 * rows + 1);
  const patterns = [matrix.starts, matrix.columns, starts];
  run.split(rows, chunks, 0, ...patterns, starts, starts);
  run.accumulate(2 * rows, starts);
  const count = starts[2 * rows];
  const [columns, sources] = [pool.ints(count), pool.ints(count)];
  run.split(rows, chunks, 1, ...patterns, columns, sources);
  const values = pool.doubles(area * count);
  return { rows, chunks, starts, columns, values, sources };
}

/** Copies the matrix's values, and sets `scales` to 1 / √|diagonal|, or zero for an empty row. */
export function refill(
  { run }: Machine,
  { rows, starts, columns, values, sources }: Splitting,
  matrix: SparseMatrix,
  scales: Float64Array,
): void {
  run[`refill${matrix.block}`](
    ...[rows, starts, columns, values, sources, matrix.values, scales],
  );
}
