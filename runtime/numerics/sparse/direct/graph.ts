import type { SparseMatrix } from "../matrix.ts";

/** An undirected graph without loops. */
export interface Graph {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** The number of scalar rows that each vertex stands for. */
  readonly weights: Int32Array;
}

export function totalWeight({ weights }: Graph): number {
  let total = 0;
  for (let v = 0; v < weights.length; v++) total += weights[v];
  return total;
}

/** The inverse of a permutation. */
export function inverseOf(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) inverse[order[k]] = k;
  return inverse;
}

/** The indices of `keys`, which are below `range`, in stable ascending order. */
export function sortedBy(keys: Int32Array, range: number): Int32Array {
  const next = new Int32Array(range + 1);
  for (let k = 0; k < keys.length; k++) next[keys[k] + 1]++;
  for (let key = 0; key < range; key++) next[key + 1] += next[key];
  const order = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) order[next[keys[k]]++] = k;
  return order;
}

function haveSameColumns(
  { starts, columns }: SparseMatrix,
  a: number,
  b: number,
): boolean {
  const length = starts[a + 1] - starts[a];
  if (starts[b + 1] - starts[b] !== length) return false;
  for (let k = 0; k < length; k++) {
    if (columns[starts[a] + k] !== columns[starts[b] + k]) return false;
  }
  return true;
}

/** The graph with one vertex for all rows of blocks that have the same columns (Ashcraft 1995). */
export function compress(
  matrix: SparseMatrix,
): { graph: Graph; vertexOf: Int32Array } {
  const { block, starts, columns } = matrix;
  const count = starts.length - 1;
  const sums = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) sums[row] += columns[k];
  }
  const vertexOf = new Int32Array(count).fill(-1);
  const leaders: number[] = [];
  let room = 0;
  for (let row = 0; row < count; row++) {
    if (vertexOf[row] >= 0) continue;
    vertexOf[row] = leaders.push(row) - 1;
    room += starts[row + 1] - starts[row];
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const other = columns[k];
      if (other <= row || sums[other] !== sums[row]) continue;
      if (haveSameColumns(matrix, row, other)) vertexOf[other] = vertexOf[row];
    }
  }
  const graph = {
    starts: new Int32Array(leaders.length + 1),
    neighbours: new Int32Array(room),
    weights: new Int32Array(leaders.length),
  };
  for (let row = 0; row < count; row++) graph.weights[vertexOf[row]] += block;
  let end = 0;
  leaders.forEach((row, v) => {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const u = vertexOf[columns[k]];
      if (u !== v && leaders[u] === columns[k]) graph.neighbours[end++] = u;
    }
    graph.starts[v + 1] = end;
  });
  return { graph, vertexOf };
}

/** A subgraph, with the names that its vertices have in the whole graph. */
export interface Part extends Graph {
  readonly names: Int32Array;
}

/** The connected parts that remain without some vertices, each numbered breadth first. */
export function componentsOf(part: Part, removed: readonly number[]): Part[] {
  const { starts, neighbours } = part;
  const count = part.weights.length;
  const [UNSEEN, REMOVED] = [-1, -2];
  const local = new Int32Array(count).fill(UNSEEN);
  for (const v of removed) local[v] = REMOVED;
  const queue = new Int32Array(count);
  const [names, weights] = [new Int32Array(count), new Int32Array(count)];
  const newStarts = new Int32Array(count + 1);
  const newNeighbours = new Int32Array(starts[count] - starts[0]);
  const found: Part[] = [];
  let [head, tail, end] = [0, 0, 0];
  for (let seed = 0; seed < count; seed++) {
    if (local[seed] !== UNSEEN) continue;
    const first = tail;
    local[seed] = 0;
    queue[tail++] = seed;
    while (head < tail) {
      const v = queue[head];
      names[head] = part.names[v];
      weights[head] = part.weights[v];
      for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
        const u = neighbours[k];
        if (local[u] === UNSEEN) {
          local[u] = tail - first;
          queue[tail++] = u;
        }
        if (local[u] >= 0) newNeighbours[end++] = local[u];
      }
      newStarts[++head] = end;
    }
    found.push({
      starts: newStarts.subarray(first, tail + 1),
      neighbours: newNeighbours,
      weights: weights.subarray(first, tail),
      names: names.subarray(first, tail),
    });
  }
  return found;
}
