/**
 * A square matrix in compressed rows of dense `block` × `block` entries. The
 * pattern is symmetric and has the diagonal, and both triangles are stored.
 */
export interface SparseMatrix {
  /** 1, 2 or 3. */
  readonly block: number;
  /** Where each row of blocks starts in `columns`, and then where the last one ends. */
  readonly starts: Int32Array;
  /** Ascending within a row. */
  readonly columns: Int32Array;
  /** `block`² for each entry, row by row. */
  readonly values: Float64Array;
}

/** The number of scalar rows. */
export function orderOf({ block, starts }: SparseMatrix): number {
  return block * (starts.length - 1);
}

/** The entry at a row and column of blocks, or −1 outside the pattern. */
export function entryAt(
  { starts, columns }: SparseMatrix,
  row: number,
  column: number,
): number {
  for (let low = starts[row], high = starts[row + 1]; low < high;) {
    const middle = low + high >>> 1;
    if (columns[middle] === column) return middle;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return -1;
}
