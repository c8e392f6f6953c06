import { orderOf, type SparseMatrix } from "../matrix.ts";
import { sortedBy } from "./graph.ts";

/** Scaling by powers of two rounds nothing. */
function reciprocalPower(size: number): number {
  return size > 0 ? 2 ** -Math.max(-1000, Math.round(Math.log2(size))) : 1;
}

/** A copy `diag(left) A diag(right)` in scalar rows, whose largest entries are near 1. */
export class ScaledMatrix {
  readonly order: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly left: Float64Array;
  readonly right: Float64Array;
  /** Whether every diagonal entry is. */
  positive = false;
  readonly #diagonal: Float64Array;

  constructor(private readonly source: SparseMatrix) {
    const { block, starts, columns } = source;
    const order = this.order = orderOf(source);
    const size = starts[starts.length - 1] * block * block;
    this.values = new Float64Array(size);
    this.left = new Float64Array(order);
    this.right = new Float64Array(order);
    this.#diagonal = new Float64Array(order);
    this.starts = block === 1 ? starts : new Int32Array(order + 1);
    this.columns = block === 1 ? columns : new Int32Array(size);
    for (let row = 0, end = 0; block > 1 && row < order; row++) {
      const node = row / block | 0;
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        for (let j = 0; j < block; j++) {
          this.columns[end++] = columns[k] * block + j;
        }
      }
      this.starts[row + 1] = end;
    }
  }

  /** Takes the source's present values. Returns a row that is not finite, if there is one. */
  load(symmetric: boolean): number | undefined {
    const broken = this.#copy();
    if (broken !== undefined) return broken;
    const { order, starts, columns, values, left, right } = this;
    this.#equilibrate();
    for (let row = 0; row < order; row++) {
      const first = starts[row];
      const last = starts[row + 1];
      let scale = right[row];
      if (!symmetric) {
        let largest = 0;
        for (let k = first; k < last; k++) {
          const size = Math.abs(values[k]) * right[columns[k]];
          if (size > largest) largest = size;
        }
        scale = reciprocalPower(largest);
      }
      left[row] = scale;
      for (let k = first; k < last; k++) {
        values[k] = values[k] * right[columns[k]] * scale;
      }
    }
    return undefined;
  }

  multiply(x: Float64Array, into: Float64Array): void {
    const { order, starts, columns, values } = this;
    for (let row = 0; row < order; row++) {
      let sum = 0;
      for (let k = starts[row], last = starts[row + 1]; k < last; k++) {
        sum += values[k] * x[columns[k]];
      }
      into[row] = sum;
    }
  }

  #copy(): number | undefined {
    const { block, starts, columns, values: given } = this.source;
    const { order, values } = this;
    this.positive = true;
    for (let row = 0, end = 0; row < order; row++) {
      const node = row / block | 0;
      const i = row - node * block;
      let poison = 0;
      for (let k = starts[node], last = starts[node + 1]; k < last; k++) {
        const at = (k * block + i) * block;
        for (let j = 0; j < block; j++) {
          poison += 0 * (values[end++] = given[at + j]);
        }
        if (columns[k] !== node) continue;
        this.#diagonal[row] = Math.abs(given[at + i]);
        this.positive &&= given[at + i] > 0;
      }
      if (poison !== 0) return row;
    }
    return undefined;
  }

  /**
   * Bunch's (1971) single pass, taking the largest diagonals first. That scales
   * stiffness by its diagonal and a pressure by its coupling, whatever the units;
   * iterating on row norms may leave the stiffness negligible instead.
   */
  #equilibrate(): void {
    const { order, starts, columns, values, right } = this;
    const bounds = this.left;
    const ranks = new Int32Array(order);
    for (let row = 0; row < order; row++) {
      const diagonal = this.#diagonal[row];
      bounds[row] = Math.sqrt(diagonal);
      ranks[row] = diagonal > 0 ? 1024 - Math.log2(diagonal) : 2100;
    }
    right.fill(0);
    const rows = sortedBy(ranks, 2101);
    for (const forced of [false, true]) {
      for (let n = 0; n < order; n++) {
        const row = rows[n];
        if (right[row] > 0) continue;
        const first = starts[row];
        const last = starts[row + 1];
        let bound = bounds[row];
        for (let k = first; k < last; k++) {
          const size = Math.abs(values[k]) * right[columns[k]];
          if (size > bound) bound = size;
        }
        if (bound === 0 && !forced) continue;
        const scale = right[row] = reciprocalPower(bound);
        for (let k = first; k < last; k++) {
          const size = Math.abs(values[k]) * scale;
          if (size > bounds[columns[k]]) bounds[columns[k]] = size;
        }
      }
    }
  }
}
