import { InputError } from "../../input_error.ts";

/** One number for each entry of the gradient, row by row. */
export interface Box {
  /** Nodes are low + j × step up to high; low = high freezes an entry. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly step: readonly number[];
}

/** A share of each of some nodes, by their numbers. */
export type Mixture = Map<number, number>;

/** Nearer to a node than this many steps, a position is on it but for rounding. */
const ROUNDING = 1e-9;

function check({ low, high, step }: Box): void {
  if (
    ![1, 4, 9].includes(low.length) ||
    [high, step].some(({ length }) => length !== low.length)
  ) {
    throw new InputError(
      "a lattice needs a low, a high and a step for each entry of a square gradient",
    );
  }
  const size = Math.sqrt(low.length);
  low.forEach((from, k) => {
    const entry = `entry ${Math.floor(k / size) + 1}${k % size + 1}`;
    if (!(Number.isFinite(high[k] - from) && from <= high[k])) {
      throw new InputError(
        `${entry} of the lattice runs from ${from} to ${
          high[k]
        }; give finite ends, the lower first`,
      );
    }
    if (from < high[k] && !(Number.isFinite(step[k]) && step[k] > 0)) {
      throw new InputError(
        `${entry} of the lattice needs a positive step, not ${step[k]}`,
      );
    }
  });
}

/** The nodes of a box in matrix space, and their numbers. Holds nothing per node. */
export class Grid {
  /** Gradients are `size` × `size`. */
  readonly size: number;
  /** Of the nodes along each entry. */
  readonly counts: readonly number[];
  /** The entries from the slowest in memory to the fastest. The longest is last, for long runs. */
  readonly order: readonly number[];
  readonly strides: readonly number[];
  readonly nodes: number;
  /** The most nodes on a line. */
  readonly longest: number;

  constructor(readonly box: Box) {
    check(box);
    const { low, high, step } = box;
    const counts = low.map((from, k) =>
      from < high[k] ? Math.floor((high[k] - from) / step[k] + ROUNDING) + 1 : 1
    );
    this.order = [...counts.keys()].sort((a, b) => counts[a] - counts[b]);
    const strides = counts.map(() => 0);
    this.nodes = this.order.reduceRight((stride, k) => {
      strides[k] = stride;
      return stride * counts[k];
    }, 1);
    [this.counts, this.strides] = [counts, strides];
    this.size = Math.sqrt(counts.length);
    this.longest = Math.max(...counts);
  }

  coordinate(entry: number, index: number): number {
    const { low, step } = this.box;
    return index === 0 ? low[entry] : low[entry] + index * step[entry];
  }

  indicesOf(node: number): number[] {
    return this.counts.map((count, k) =>
      Math.floor(node / this.strides[k]) % count
    );
  }

  gradientOf(node: number): number[] {
    return this.indicesOf(node).map((index, k) => this.coordinate(k, index));
  }

  /** The weights of multilinear interpolation that are not zero. Nothing outside the box. */
  cornersOf(gradient: readonly number[]): Mixture | undefined {
    const { low, step } = this.box;
    let corners: [number, number][] = [[0, 1]];
    for (const [k, count] of this.counts.entries()) {
      const offset = gradient[k] - low[k];
      if (count === 1) {
        if (Math.abs(offset) <= 1e-12 * Math.max(1, Math.abs(low[k]))) continue;
        return undefined;
      }
      const exact = offset / step[k];
      const nearest = Math.round(exact);
      const position = Math.abs(exact - nearest) <= ROUNDING ? nearest : exact;
      if (!(position >= 0 && position <= count - 1)) return undefined;
      const [index, stride] = [Math.floor(position), this.strides[k]];
      const share = position - index;
      corners = corners.flatMap(([node, weight]): [number, number][] =>
        share === 0 ? [[node + index * stride, weight]] : [
          [node + index * stride, weight * (1 - share)],
          [node + (index + 1) * stride, weight * share],
        ]
      );
    }
    return new Map(corners);
  }
}
