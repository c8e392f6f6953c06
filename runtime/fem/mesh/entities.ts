/** Numbers the edges or faces of a mesh, which are known by their corners in any order. */
export class Entities {
  count = 0;
  /** By least corner, the last entity that has it. */
  readonly #last: Int32Array;
  /** For each entity: the one before it with the same least corner, and its other three corners or −1. */
  #records = new Int32Array(1024);
  readonly #sorted = new Int32Array(4);

  constructor(nodes: number) {
    this.#last = new Int32Array(nodes).fill(-1);
  }

  /** The number of the entity whose corners are `nodes[at + k]` for k in `picks`. A new one gets the next. */
  number(
    nodes: ArrayLike<number>,
    at: number,
    picks: readonly number[],
  ): number {
    const sorted = this.#sorted;
    sorted[1] = sorted[2] = sorted[3] = -1;
    for (let k = 0; k < picks.length; k++) {
      const node = nodes[at + picks[k]];
      let j = k;
      for (; j > 0 && sorted[j - 1] > node; j--) sorted[j] = sorted[j - 1];
      sorted[j] = node;
    }
    let records = this.#records;
    for (let e = this.#last[sorted[0]]; e >= 0; e = records[4 * e]) {
      if (
        records[4 * e + 1] === sorted[1] && records[4 * e + 2] === sorted[2] &&
        records[4 * e + 3] === sorted[3]
      ) return e;
    }
    if (4 * this.count === records.length) {
      this.#records = new Int32Array(2 * records.length);
      this.#records.set(records);
      records = this.#records;
    }
    records[4 * this.count] = this.#last[sorted[0]];
    for (let k = 1; k < 4; k++) records[4 * this.count + k] = sorted[k];
    return this.#last[sorted[0]] = this.count++;
  }
}

/** Lists, stored one after another. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** For each item below `count`, the lists that have it. */
export function transposed({ starts, items }: Lists, count: number): Lists {
  const result = {
    starts: new Int32Array(count + 1),
    items: new Int32Array(items.length),
  };
  for (let k = 0; k < items.length; k++) result.starts[items[k] + 1]++;
  for (let k = 0; k < count; k++) result.starts[k + 1] += result.starts[k];
  const next = result.starts.slice();
  for (let list = 0; list + 1 < starts.length; list++) {
    for (let k = starts[list]; k < starts[list + 1]; k++) {
      result.items[next[items[k]]++] = list;
    }
  }
  return result;
}

export function listAt({ starts, items }: Lists, list: number): Int32Array {
  return items.subarray(starts[list], starts[list + 1]);
}
