import type { Graph } from "./graph.ts";
import { congruent, identity, type Matrix, transpose } from "./matrix.ts";
import type { Node } from "./node.ts";
import type { Spectrum } from "./spectrum.ts";

/** Jacobi's method converges quadratically: a 3×3 matrix is done after four. */
const SWEEPS = 5;

export interface Eigensystem extends Spectrum {
  /** The eigenvectors, as columns, in the ascending order of `values`. */
  readonly frame: Matrix;
}

/** Zeroes a[p][q] by a plane rotation, which also turns the rows of `vectors`. */
function rotate(
  g: Graph,
  a: Node[][],
  vectors: Node[][],
  p: number,
  q: number,
): void {
  const gap = g.sub(a[q][q], a[p][p]);
  const twice = g.mul(2, a[p][q]);
  const radius = g.make("sqrt", g.dot([gap, twice], [gap, twice]));
  const signed = g.select(g.make("lt", gap, 0), g.neg(radius), radius);
  const tangent = g.select(
    g.make("eq", radius, 0),
    0,
    g.div(twice, g.add(gap, signed)),
  );
  const cosine = g.div(1, g.make("sqrt", g.add(1, g.mul(tangent, tangent))));
  const sine = g.mul(tangent, cosine);
  const turn = (u: Node, v: Node): Node[] => [
    g.sub(g.mul(cosine, u), g.mul(sine, v)),
    g.add(g.mul(sine, u), g.mul(cosine, v)),
  ];
  const shift = g.mul(tangent, a[p][q]);
  a[p][p] = g.sub(a[p][p], shift);
  a[q][q] = g.add(a[q][q], shift);
  a[p][q] = a[q][p] = g.zero;
  for (let k = 0; k < a.length; k++) {
    [vectors[p][k], vectors[q][k]] = turn(vectors[p][k], vectors[q][k]);
    if (k === p || k === q) continue;
    [a[k][p], a[k][q]] = [a[p][k], a[q][k]] = turn(a[k][p], a[k][q]);
  }
}

/** The eigensystem of a symmetric matrix, as straight-line code that vectorises. */
export function diagonalise(g: Graph, matrix: Matrix): Eigensystem {
  const n = matrix.length;
  const a = matrix.map((row) => [...row]);
  const vectors = identity(g, n);
  const pairs = [[0, 1], [0, 2], [1, 2]].filter(([, q]) => q < n);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [p, q] of pairs) {
      if (a[p][q] !== g.zero) rotate(g, a, vectors, p, q);
    }
  }
  const sorted = vectors.map((vector, i) => [a[i][i], ...vector]);
  for (const [p, q] of pairs) {
    const [low, high] = [sorted[p], sorted[q]];
    const swap = g.make("lt", high[0], low[0]);
    sorted[p] = low.map((entry, k) => g.select(swap, high[k], entry));
    sorted[q] = high.map((entry, k) => g.select(swap, low[k], entry));
  }
  const held = sorted.map((row) => row.map((entry) => g.make("hold", entry)));
  const rows = held.map((row) => row.slice(1));
  return {
    values: held.map(([value]) => value),
    matrix,
    frame: transpose(rows),
    change: congruent(g, rows, matrix).map((row) =>
      row.map((entry) => g.make("delta", entry))
    ),
  };
}
