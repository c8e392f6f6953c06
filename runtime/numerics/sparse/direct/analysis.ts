import { orderOf, type SparseMatrix } from "../matrix.ts";
import { type EliminationTree, eliminationTree } from "./elimination_tree.ts";
import { compress, inverseOf, sortedBy } from "./graph.ts";
import { nestedDissection } from "./ordering.ts";

/** Scalar rows that are eliminated together, from one dense matrix. */
export interface Supernode {
  readonly pivots: number;
  /** The number of later rows that they touch. */
  readonly border: number;
  readonly children: number;
}

export interface Analysis {
  /** The scalar row at each step of elimination. */
  readonly order: Int32Array;
  /** In postorder. */
  readonly supernodes: readonly Supernode[];
  /** The entries of a Cholesky factor, without the zeros that supernodes add. */
  readonly fill: number;
  /** The multiplications and additions of that factorisation. */
  readonly flops: number;
  /** The most pivots and border of any supernode. */
  readonly largestFront: number;
}

function entriesOf(pivots: number, border: number): number {
  return pivots * ((pivots + 1) / 2 + border);
}

function toleratedZeros(pivots: number): number {
  return pivots <= 12 ? 0.5 : pivots <= 32 ? 0.15 : 0.03;
}

/**
 * Merges children into parents where that adds few zeros (Ashcraft and Grimes 1989).
 * Returns the top vertex of each vertex's supernode, and sums `pivots` there.
 */
function amalgamate(
  { parents, below }: EliminationTree,
  pivots: Int32Array,
): Int32Array {
  const count = parents.length;
  const tops = parents.map((_, j) => j);
  const zeros = new Float64Array(count);
  const byBorder = sortedBy(below, below.reduce((a, b) => a > b ? a : b, 0) + 1)
    .reverse();
  const byParent = sortedBy(byBorder.map((j) => parents[j] + 1), count + 1);
  for (const k of byParent) {
    const child = byBorder[k];
    const parent = parents[child];
    if (parent < 0) continue;
    const merged = pivots[child] + pivots[parent];
    const added = pivots[child] *
      (pivots[parent] + below[parent] - below[child]);
    const all = zeros[child] + zeros[parent] + added;
    const allowed = toleratedZeros(merged) * entriesOf(merged, below[parent]);
    if (added > 0 && all > allowed) continue;
    tops[child] = parent;
    pivots[parent] = merged;
    zeros[parent] = all;
  }
  for (let j = count - 1; j >= 0; j--) tops[j] = tops[tops[j]];
  return tops;
}

/** Orders a pattern, and finds the shape of its factors. */
export function analyse(matrix: SparseMatrix): Analysis {
  const { graph, vertexOf } = compress(matrix);
  const tree = eliminationTree(graph, nestedDissection(graph));
  const { parents, below } = tree;
  const count = parents.length;
  const pivots = tree.order.map((v) => graph.weights[v]);
  let [fill, flops, largestFront] = [0, 0, 0];
  for (let j = 0; j < count; j++) {
    fill += entriesOf(pivots[j], below[j]);
    for (let k = 1; k <= pivots[j]; k++) flops += (below[j] + k) ** 2;
  }

  const tops = amalgamate(tree, pivots);
  const children = new Int32Array(count);
  const supernodes: Supernode[] = [];
  for (let j = 0; j < count; j++) {
    if (tops[j] !== j) continue;
    if (parents[j] >= 0) children[tops[parents[j]]]++;
    largestFront = Math.max(largestFront, pivots[j] + below[j]);
    supernodes.push({
      pivots: pivots[j],
      border: below[j],
      children: children[j],
    });
  }
  const steps = inverseOf(sortedBy(tops, count).map((j) => tree.order[j]));
  const keys = new Int32Array(orderOf(matrix))
    .map((_, row) => steps[vertexOf[row / matrix.block | 0]]);
  return {
    order: sortedBy(keys, count),
    supernodes,
    fill,
    flops,
    largestFront,
  };
}
