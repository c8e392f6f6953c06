import type { Graph, Operand } from "./graph.ts";
import type { Node } from "./node.ts";

/** A square matrix of nodes, row by row. */
export type Matrix = readonly (readonly Node[])[];

export function tabulate<T>(
  n: number,
  entry: (i: number, j: number) => T,
): T[][] {
  return Array.from(
    { length: n },
    (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)),
  );
}

/** A symmetric matrix whose two halves are the same nodes. */
export function symmetric(
  n: number,
  entry: (i: number, j: number) => Node,
): Node[][] {
  return tabulate(n, (i, j) => i <= j ? entry(i, j) : entry(j, i));
}

export function identity(g: Graph, n: number): Node[][] {
  return tabulate(n, (i, j) => i === j ? g.one : g.zero);
}

export function transpose(a: Matrix): Node[][] {
  return tabulate(a.length, (i, j) => a[j][i]);
}

export function product(g: Graph, a: Matrix, b: Matrix): Node[][] {
  const columns = transpose(b);
  return tabulate(a.length, (i, j) => g.dot(a[i], columns[j]));
}

/** Q A Qᵀ for a symmetric A. */
export function congruent(g: Graph, q: Matrix, a: Matrix): Node[][] {
  const left = product(g, q, a);
  return symmetric(a.length, (i, j) => g.dot(left[i], q[j]));
}

/** Σ weights[k] terms[k] */
export function combination(
  g: Graph,
  weights: readonly Operand[],
  terms: readonly Matrix[],
): Node[][] {
  return tabulate(
    terms[0].length,
    (i, j) => g.dot(weights, terms.map((term) => term[i][j])),
  );
}

export function trace(g: Graph, a: Matrix): Node {
  return g.sum(a.map((row, i) => row[i]));
}

/** Built from differences, so that equal diagonal entries give exactly zero. */
export function deviator(g: Graph, a: Matrix): Node[][] {
  const excess = (i: number): Node =>
    g.div(g.sum(a.map((row, k) => g.sub(a[i][i], row[k]))), a.length);
  return tabulate(a.length, (i, j) => i === j ? excess(i) : a[i][j]);
}

/** det(A) A⁻ᵀ, for up to three rows. */
export function cofactor(g: Graph, a: Matrix): Node[][] {
  if (a.length === 1) return [[g.one]];
  if (a.length === 2) {
    return [[a[1][1], g.neg(a[1][0])], [g.neg(a[0][1]), a[0][0]]];
  }
  const at = (i: number, j: number): Node => a[i % 3][j % 3];
  return tabulate(3, (i, j) =>
    g.sub(
      g.mul(at(i + 1, j + 1), at(i + 2, j + 2)),
      g.mul(at(i + 1, j + 2), at(i + 2, j + 1)),
    ));
}

export function determinant(g: Graph, a: Matrix): Node {
  return g.dot(a[0], cofactor(g, a)[0]);
}

/** Beyond three rows it does not pivot, which suits a stiffness or compliance. */
export function inverse(g: Graph, a: Matrix): Node[][] {
  const n = a.length;
  if (n <= 3) {
    const scale = g.div(1, determinant(g, a));
    return combination(g, [scale], [transpose(cofactor(g, a))]);
  }
  let rows = identity(g, n).map((unit, i) => [...a[i], ...unit]);
  for (let k = 0; k < n; k++) {
    const pivot = rows[k].map((entry) => g.div(entry, rows[k][k]));
    rows = rows.map((row, i) =>
      i === k ? pivot : row.map((v, j) => g.sub(v, g.mul(row[k], pivot[j])))
    );
  }
  return rows.map((row) => row.slice(n));
}

/** A tensor of any order, given entry by entry, with `rotation` applied to each index. */
export function turned(
  g: Graph,
  rotation: Matrix,
  data: readonly Node[],
): Node[] {
  const n = rotation.length;
  let result = [...data];
  for (let stride = 1; stride < data.length; stride *= n) {
    const from = result;
    result = from.map((_, at) => {
      const i = Math.floor(at / stride) % n;
      return g.dot(
        rotation[i],
        rotation.map((_, k) => from[at + (k - i) * stride]),
      );
    });
  }
  return result;
}

/** The data in `count` equal parts. */
export function split<T>(data: readonly T[], count: number): T[][] {
  const size = data.length / count;
  return Array.from(
    { length: count },
    (_, k) => data.slice(k * size, (k + 1) * size),
  );
}
