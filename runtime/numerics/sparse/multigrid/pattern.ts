import type { PortableC } from "../../../../dsl/portable.ts";
import { forShare, type Machine } from "./program.ts";

/** Where a matrix has entries, in compressed rows. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

export const PATTERN_CODE: PortableC = `
static APART int mergeRows(int from, int to, int *left, int *starts, int *right, int stamp, int *seen, int own, int *into, int first) {
  int count = 0;
  for (int e = from; e < to; e++) {
    const int j = left[e];
    for (int f = starts[j], end = starts[j + 1]; f < end; f++) {
      const int k = right[f];
      if (seen[own + k] == stamp) continue;
      seen[own + k] = stamp;
      if (first >= 0) into[first + count] = k;
      count++;
    }
  }
  return count;
}

static APART void sortRow(int from, int to, int *columns) {
  for (int e = from + 1; e < to; e++) {
    const int k = columns[e];
    int f = e;
    for (; f > from && columns[f - 1] > k; f--) columns[f] = columns[f - 1];
    columns[f] = k;
  }
}

// Stage 0 counts, 1 fills, and 2 fills and sorts.
void multiplyPatterns(int rank, int size, int n, int width, int stage, int *leftStarts, int *left, int *rightStarts, int *right, int *seen, int *starts, int *columns) {
  ${forShare("i", "n")} {
    const int count = mergeRows(leftStarts[i], leftStarts[i + 1], left, rightStarts, right,
      stage * n + i + 1, seen, rank * width, columns, stage == 0 ? -1 : starts[i]);
    if (stage == 0) starts[i + 1] = count;
    if (stage == 2) sortRow(starts[i], starts[i + 1], columns);
  }
}

void accumulate(int rank, int size, int n, int *starts) {
  if (rank > 0) return;
  for (int i = 0; i < n; i++) starts[i + 1] += starts[i];
}

void countColumns(int rank, int size, int count, int *columns, int *counts) {
  if (rank > 0) return;
  for (int e = 0; e < count; e++) counts[columns[e]]++;
}

void transposePattern(int rank, int size, int n, int width, int *starts, int *columns, int *next, int *rows) {
  const int low = cut(rank, size, width), high = cut(rank + 1, size, width);
  for (int i = 0; i < n; i++) {
    for (int e = starts[i]; e < starts[i + 1]; e++) {
      const int j = columns[e];
      if (j < low || j >= high) continue;
      rows[next[j]] = i;
      next[j]++;
    }
  }
}
`;

/** The pattern of a product, which has `width` columns. */
export function patternProduct(
  { pool, run }: Machine,
  left: Pattern,
  right: Pattern,
  width: number,
  order: "ascending" | "any",
): Pattern {
  const n = left.starts.length - 1;
  const starts = pool.ints(n + 1);
  const arrays = [
    ...[left.starts, left.columns, right.starts, right.columns],
    pool.ints(pool.size * width),
    starts,
  ];
  run.multiplyPatterns(n, width, 0, ...arrays, starts);
  run.accumulate(n, starts);
  const columns = pool.ints(starts[n]);
  run.multiplyPatterns(n, width, order === "any" ? 1 : 2, ...arrays, columns);
  return { starts, columns };
}

export function transposed(
  { pool, run }: Machine,
  { starts, columns }: Pattern,
  width: number,
): Pattern {
  const n = starts.length - 1;
  const rows = pool.ints(starts[n]);
  // Filling moves each start on to the next, which shifts them into place.
  const shifted = pool.ints(width + 2);
  const next = shifted.subarray(1);
  run.countColumns(starts[n], columns, shifted.subarray(2));
  run.accumulate(width, next);
  run.transposePattern(n, width, starts, columns, next, rows);
  return { starts: shifted.subarray(0, width + 1), columns: rows };
}

export function longestRow({ starts }: Pattern): number {
  let longest = 0;
  for (let i = 1; i < starts.length; i++) {
    longest = Math.max(longest, starts[i] - starts[i - 1]);
  }
  return longest;
}
