// Pᵀ A P = H + Hᵀ with H = Pᵀ (L + D/2) P, which halves the work. Each row of
// (L + D/2) P is used as soon as it is made, so that product is never stored.

import type { PortableC } from "../../../../dsl/portable.ts";
import type { SparseMatrix } from "../matrix.ts";
import { longestRow, type Pattern, patternProduct } from "./pattern.ts";
import {
  at,
  forEachBlock,
  forShare,
  type Machine,
  MATRIX_PARAMETERS,
  PARTS,
  sumOf,
  unroll,
} from "./program.ts";
import { addBlockProduct, type Prolongator } from "./prolongator.ts";

export interface Coarse {
  readonly matrix: SparseMatrix;
  /** Which aggregates are coupled. */
  readonly graph: Pattern;
}

const P = "int *pStarts, int *pColumns, float *weights";
const GRAPH = "int *nodeStarts, int *nodeColumns";

// For each aggregate, a thread keeps in `slots` the last row that met it, plus
// one, and the place of its block in `work`.
function code(b: number): PortableC {
  const width = PARTS * b;
  const area = b * width;
  return `
static APART void halfRow${b}(int i, ${MATRIX_PARAMETERS}, ${P}, int *slots, int mine, double *work, int own) {
  for (int e = starts[i], end = starts[i + 1], next = own; e < end && columns[e] <= i; e++) {
    const int j = columns[e], a = ${b * b} * e;
    const double share = j == i ? 0.5 : 1.0;
    ${
    unroll(
      b * b,
      (k) => `const double a${k} = share * ${at("values", "a", k)};`,
    )
  }
    for (int f = pStarts[j], stop = pStarts[j + 1]; f < stop; f++) {
      const int slot = mine + 2 * pColumns[f], p = ${area} * f;
      if (slots[slot] != i + 1) {
        slots[slot] = i + 1;
        slots[slot + 1] = next;
        for (int k = 0; k < ${area}; k++) work[next + k] = 0.0;
        next += ${area};
      }
      const int w = slots[slot + 1];
      ${addBlockProduct(b, "weights")}
    }
  }
}

static APART void spreadRow${b}(int i, int node, int p, float *weights, ${GRAPH}, int *slots, int mine, double *work, double *into) {
  const int first = nodeStarts[node], count = nodeStarts[node + 1] - first;
  ${unroll(area, (k) => `const double p${k} = ${at("weights", "p", k)};`)}
  for (int e = 0; e < count; e++) {
    const int slot = mine + 2 * nodeColumns[first + e];
    if (slots[slot] != i + 1) continue;
    const int w = slots[slot + 1];
    ${
    unroll(PARTS, (part) =>
      `const int o${part} = ${
        PARTS * b * b
      } * (${PARTS} * first + ${part} * count + e);`)
  }
    ${
    unroll(width, (c) =>
      `{ ${
        unroll(b, (k) =>
          `const double w${k} = ${at("work", "w", width * k + c)};`)
      } ${
        unroll(width, (r) =>
          `${
            at(
              "into",
              `o${Math.floor(r / b)}`,
              b * b * Math.floor(c / b) + b * (r % b) + c % b,
            )
          } += ${
            sumOf(b, (k) => `p${width * k + r} * w${k}`)
          };`)
      } }`)
  }
  }
}

void galerkin${b}(int rank, int size, int n, int nodes, int room, ${MATRIX_PARAMETERS}, ${P}, ${GRAPH}, int *slots, double *work, double *into) {
  const int low = cut(rank, size, nodes), high = cut(rank + 1, size, nodes), mine = 2 * nodes * rank;
  for (int i = 0; i < n; i++) {
    bool made = false;
    for (int f = pStarts[i]; f < pStarts[i + 1]; f++) {
      const int node = pColumns[f];
      if (node < low || node >= high) continue;
      if (!made) halfRow${b}(i, starts, columns, values, pStarts, pColumns, weights, slots, mine, work, rank * room);
      made = true;
      spreadRow${b}(i, node, ${area} * f, weights, nodeStarts, nodeColumns, slots, mine, work, into);
    }
  }
}
`;
}

export const GALERKIN_CODE: PortableC = forEachBlock(code) + `
void splitNodes(int rank, int size, int nodes, ${GRAPH}, int *starts, int *columns) {
  ${forShare("node", "nodes")} {
    int next = ${PARTS * PARTS} * nodeStarts[node];
    for (int part = 0; part < ${PARTS}; part++) {
      for (int e = nodeStarts[node]; e < nodeStarts[node + 1]; e++) {
        for (int k = 0; k < ${PARTS}; k++, next++) columns[next] = ${PARTS} * nodeColumns[e] + k;
      }
      starts[${PARTS} * node + part + 1] = next;
    }
  }
}

static APART void mirrorRow(int i, int b, ${MATRIX_PARAMETERS}) {
  for (int e = starts[i]; e < starts[i + 1] && columns[e] <= i; e++) {
    int f = starts[columns[e]];
    for (int high = starts[columns[e] + 1] - 1; f < high;) {
      const int middle = (f + high) >> 1;
      if (columns[middle] < i) f = middle + 1;
      else high = middle;
    }
    for (int r = 0; r < b; r++) {
      for (int c = e == f ? r : 0; c < b; c++) {
        const int here = b * (b * e + r) + c, there = b * (b * f + c) + r;
        const double sum = values[here] + values[there];
        values[here] = sum;
        values[there] = sum;
      }
    }
  }
}

void addTranspose(int rank, int size, int n, int b, ${MATRIX_PARAMETERS}) {
  ${forShare("i", "n")} mirrorRow(i, b, starts, columns, values);
}
`;

export function galerkinProduct(
  machine: Machine,
  fine: SparseMatrix,
  { pattern, transpose, weights }: Prolongator,
): Coarse {
  const { pool, run } = machine;
  const { block } = fine;
  const [n, nodes] = [fine.starts.length - 1, transpose.starts.length - 1];
  const reach = patternProduct(machine, transpose, fine, n, "any");
  const graph = patternProduct(machine, reach, pattern, nodes, "ascending");
  const starts = pool.ints(PARTS * nodes + 1);
  const columns = pool.ints(PARTS * PARTS * graph.columns.length);
  const values = pool.doubles(block * block * columns.length);
  const room = PARTS * block * block * longestRow(graph) + 16;
  run.splitNodes(nodes, graph.starts, graph.columns, starts, columns);
  run[`galerkin${block}`](
    ...[n, nodes, room, fine.starts, fine.columns, fine.values],
    ...[pattern.starts, pattern.columns, weights, graph.starts, graph.columns],
    ...[pool.ints(2 * pool.size * nodes), pool.doubles(pool.size * room)],
    values,
  );
  run.addTranspose(PARTS * nodes, block, starts, columns, values);
  return { matrix: { block, starts, columns, values }, graph };
}
