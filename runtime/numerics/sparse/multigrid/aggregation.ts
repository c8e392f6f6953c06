import type { PortableC } from "../../../../dsl/portable.ts";
import type { Pattern } from "./pattern.ts";
import {
  at,
  forEachBlock,
  forShare,
  type Machine,
  MATRIX_PARAMETERS,
  sumOf,
  unroll,
} from "./program.ts";
import type { Smoother } from "./smoother.ts";

/** A coupling is weak below this fraction of the diagonal. */
const WEAK = 0.04;

/** Each row of blocks has its aggregate as its one column, or none if it is coupled to nothing. */
export interface Aggregates extends Pattern {
  readonly count: number;
}

const strengthCode = (b: number): PortableC => `
static APART void rowStrengths${b}(int i, int first, int parts, ${MATRIX_PARAMETERS}, double *scales, float *strengths) {
  ${unroll(b, (r) => `const double s${r} = scales[${b} * i + ${r}];`)}
  for (int e = starts[i], end = starts[i + 1], k = first; e < end; k++) {
    double sum = 0.0;
    for (int part = 0; part < parts; part++, e++) {
      const int j = ${b} * columns[e], a = ${b * b} * e;
      ${unroll(b, (c) => `const double t${c} = ${at("scales", "j", c)};`)}
      ${
  unroll(b * b, (k) =>
    `const double v${k} = ${at("values", "a", k)} * s${Math.floor(k / b)} * t${
      k % b
    };`)
}
      sum += ${sumOf(b * b, (k) => `v${k} * v${k}`)};
    }
    strengths[k] += sum;
  }
}

void strengths${b}(int rank, int size, int nodes, int parts, int *nodeStarts, ${MATRIX_PARAMETERS}, double *scales, float *strengths) {
  ${forShare("node", "nodes")} {
    for (int i = parts * node; i < parts * (node + 1); i++) {
      rowStrengths${b}(i, nodeStarts[node], parts, starts, columns, values, scales, strengths);
    }
  }
}
`;

// Owners count from 1, and 0 is none.
export const AGGREGATION_CODE: PortableC = forEachBlock(strengthCode) + `
static bool seed(int i, int label, double weak, int *starts, int *columns, float *strengths, int *owners) {
  int strong = 0;
  for (int e = starts[i]; e < starts[i + 1]; e++) {
    if (!(strengths[e] > weak) || columns[e] == i) continue;
    if (owners[columns[e]] != 0) return false;
    strong++;
  }
  if (strong == 0) return false;
  for (int e = starts[i]; e < starts[i + 1]; e++) {
    if (strengths[e] > weak) owners[columns[e]] = label;
  }
  owners[i] = label;
  return true;
}

static APART int strongestOwner(int i, int *starts, int *columns, float *strengths, int *owners) {
  int owner = 0;
  double best = 0.0;
  for (int e = starts[i]; e < starts[i + 1]; e++) {
    // The margin keeps rounding from deciding between equals.
    if (owners[columns[e]] > 0 && strengths[e] > 1.001 * best) {
      best = strengths[e];
      owner = owners[columns[e]];
    }
  }
  return owner;
}

int aggregate(int rank, int size, int nodes, int parts, double weak, int *starts, int *columns, float *strengths, int *owners, int *rowStarts, int *rowOwners) {
  if (rank > 0) return 0;
  int count = 0;
  for (int i = 0; i < nodes; i++) {
    if (owners[i] == 0 && seed(i, count + 1, weak, starts, columns, strengths, owners)) count++;
  }
  for (int i = 0, filled = 0; i < nodes; i++) {
    const int owner = owners[i] > 0 ? owners[i] : strongestOwner(i, starts, columns, strengths, owners);
    for (int row = parts * i; row < parts * (i + 1); row++) {
      rowOwners[filled] = owner - 1;
      if (owner > 0) filled++;
      rowStarts[row + 1] = filled;
    }
  }
  return count;
}
`;

/**
 * Disjoint neighbourhoods of strongly coupled nodes, which the rest then join.
 * A node of `graph` is one or more successive rows of blocks of the matrix.
 */
export function aggregatesOf(
  { pool, run }: Machine,
  { matrix, scales }: Smoother,
  graph: Pattern,
): Aggregates {
  const { block, starts, columns, values } = matrix;
  const [rows, nodes] = [starts.length - 1, graph.starts.length - 1];
  const parts = rows / Math.max(nodes, 1);
  const strengths = pool.floats(graph.starts[nodes]);
  run[`strengths${block}`](
    ...[nodes, parts, graph.starts],
    ...[starts, columns, values, scales, strengths],
  );
  const found = { starts: pool.ints(rows + 1), columns: pool.ints(rows) };
  const count = run.aggregate(
    ...[nodes, parts, block * parts * WEAK ** 2],
    ...[graph.starts, graph.columns, strengths, pool.ints(nodes)],
    ...[found.starts, found.columns],
  );
  return { ...found, count };
}
