import type { SparseMatrix } from "../../numerics/sparse/matrix.ts";
import type { Pool } from "../../parallel/pool.ts";
import type { Integral } from "../formulation.ts";
import { type Lists, transposed } from "../mesh/entities.ts";

/** For each cell of each part in turn, the rows of blocks that its shared unknowns have. */
export function rowsOfCells(
  parts: readonly Integral[],
  equationOf: Int32Array,
  block: number,
): Lists {
  const offsetsOf = ({ formulation: { fields } }: Integral): number[][] => {
    let first = 0;
    return fields.filter(({ local }) => !local).flatMap(
      ({ table: { count }, variables: { length } }) => {
        const base = (first += count) - count;
        return Array.from(
          { length: count * length / block },
          (_, k) => [base + Math.floor(k * block / length), k * block % length],
        );
      },
    );
  };
  const starts = new Int32Array(
    parts.reduce((count, { cells }) => count + cells.length, 1),
  );
  const items = new Int32Array(
    parts.reduce(
      (count, part) => count + part.cells.length * offsetsOf(part).length,
      0,
    ),
  );
  let [list, at] = [0, 0];
  for (const part of parts) {
    const [offsets, { indices, cells }] = [offsetsOf(part), part];
    for (
      let row = 0;
      row < indices.length;
      row += indices.length / cells.length
    ) {
      for (let k = 0; k < offsets.length; k++) {
        items[at++] = equationOf[indices[row + offsets[k][0]] + offsets[k][1]] /
          block;
      }
      starts[++list] = at;
    }
  }
  return { starts, items };
}

/** The matrix that these cells fill, and for each cell in turn where the entries of its own go. */
export function patternOf(
  cells: Lists,
  rows: number,
  block: number,
  pool: Pool,
): { matrix: SparseMatrix; slots: Int32Array } {
  const around = transposed(cells, rows);
  const { starts: first, items } = cells;
  const slotsAt = new Int32Array(first.length);
  for (let cell = 1; cell < first.length; cell++) {
    slotsAt[cell] = slotsAt[cell - 1] + (first[cell] - first[cell - 1]) ** 2;
  }
  // Memory that is never touched costs nothing, so the columns can have room for the worst case.
  const [starts, columns, slots] = [rows + 1, slotsAt.at(-1)!, slotsAt.at(-1)!]
    .map((count) => pool.ints(count));
  const entryOf = new Int32Array(rows).fill(-1);
  for (let row = 0, end = 0; row < rows; row++) {
    const start = end;
    for (let k = around.starts[row]; k < around.starts[row + 1]; k++) {
      const cell = around.items[k];
      for (let b = first[cell]; b < first[cell + 1]; b++) {
        if (entryOf[items[b]] < start) {
          columns[entryOf[items[b]] = end++] = items[b];
        }
      }
    }
    sortRange(columns, start, starts[row + 1] = end);
    for (let entry = start; entry < end; entry++) {
      entryOf[columns[entry]] = entry;
    }
    for (let k = around.starts[row]; k < around.starts[row + 1]; k++) {
      const cell = around.items[k],
        from = first[cell],
        side = first[cell + 1] - from;
      for (let a = 0; a < side; a++) {
        if (items[from + a] !== row) continue;
        for (let b = 0, to = slotsAt[cell] + a * side; b < side; b++) {
          slots[to + b] = entryOf[items[from + b]];
        }
      }
    }
  }
  const entries = starts[rows];
  return {
    matrix: {
      block,
      starts,
      columns: columns.subarray(0, entries),
      values: pool.doubles(entries * block * block),
    },
    slots,
  };
}

function sortRange(numbers: Int32Array, start: number, end: number): void {
  if (end - start > 40) return void numbers.subarray(start, end).sort();
  for (let k = start + 1; k < end; k++) {
    const number = numbers[k];
    let j = k;
    for (; j > start && numbers[j - 1] > number; j--) {
      numbers[j] = numbers[j - 1];
    }
    numbers[j] = number;
  }
}

/**
 * Cuts `count` cells, from list `first` on, into chunks of `size`, and sorts those into colours
 * within which no two share a row. The sums then do not depend on the number of threads.
 */
export function colour(
  { starts, items }: Lists,
  first: number,
  count: number,
  size: number,
  rows: number,
): number[][] {
  const colours: number[][] = [];
  let waiting = Array.from(
    { length: Math.ceil(count / size) },
    (_, chunk) => chunk,
  );
  while (waiting.length > 0) {
    const [taken, base] = [new Int32Array(rows), colours.length];
    waiting = waiting.filter((chunk) => {
      const [from, to] = [chunk, chunk + 1].map((k) =>
        starts[first + Math.min(count, k * size)]
      );
      let used = 0;
      for (let k = from; k < to; k++) used |= taken[items[k]];
      if (used === -1) return true;
      const bit = ~used & used + 1;
      for (let k = from; k < to; k++) taken[items[k]] |= bit;
      (colours[base + 31 - Math.clz32(bit)] ??= []).push(chunk);
      return false;
    });
  }
  return colours;
}
