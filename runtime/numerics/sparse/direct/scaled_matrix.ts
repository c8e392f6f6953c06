import { orderOf, type SparseMatrix } from "../matrix.ts";
import { equilibrate, nearestPower } from "./equilibrate.ts";

/** A copy `diag(left) A diag(right)` in scalar rows, whose largest entries are near 1. */
export class ScaledMatrix {
  readonly order: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly left: Float64Array;
  readonly right: Float64Array;
  /** Whether the whole diagonal is positive. */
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
    right.set(equilibrate(this, this.#diagonal));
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
        scale = nearestPower(1 / largest);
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
}
