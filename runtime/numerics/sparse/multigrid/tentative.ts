import type { PortableC } from "../../../../dsl/portable.ts";
import type { Aggregates } from "./aggregation.ts";
import { longestRow, transposed } from "./pattern.ts";
import { forShare, type Machine, PARTS } from "./program.ts";

/** The prolongator before smoothing. */
export interface Tentative {
  /** For each scalar row, its entries in the columns of its aggregate. */
  readonly basis: Float32Array;
  /** The modes in that basis, one after another. */
  readonly modes: Float64Array;
}

export const TENTATIVE_CODE: PortableC = `
static double overlap(int length, double *work, int u, int v) {
  double sum = 0.0;
  SIMD_SUM(sum) for (int k = 0; k < length; k++) sum += work[u + k] * work[v + k];
  return sum;
}

// Takes from column v its parts along the first columns, and adds them to the coarse mode.
static void project(int length, int found, double *work, int own, int v, double *coarse, int first) {
  for (int c = 0; c < found; c++) {
    const int u = own + c * length;
    const double along = overlap(length, work, u, v);
    coarse[first + c] += along;
    SIMD for (int k = 0; k < length; k++) work[v + k] -= along * work[u + k];
  }
}

static APART void orthonormalise(int owner, int count, int b, int order, int modeCount, int *starts, int *members, double *modes, double *work, int own, float *basis, double *coarse) {
  const int width = ${PARTS} * b, from = starts[owner], length = b * (starts[owner + 1] - from);
  int found = 0;
  for (int m = 0; m < modeCount; m++) {
    const int v = own + found * length, first = width * (m * count + owner);
    for (int e = from, k = 0; k < length; e++) {
      for (int r = 0; r < b; r++, k++) work[v + k] = modes[m * order + b * members[e] + r];
    }
    const double whole = overlap(length, work, v, v);
    project(length, found, work, own, v, coarse, first);
    double rest = overlap(length, work, v, v);
    if (rest < 1e-6 * whole) {
      project(length, found, work, own, v, coarse, first);
      rest = overlap(length, work, v, v);
    }
    if (found == width || !(rest > 1e-22 * whole)) continue;
    const double factor = 1.0 / sqrt(rest);
    coarse[first + found] = sqrt(rest);
    for (int e = from, k = 0; k < length; e++) {
      for (int r = 0; r < b; r++, k++) {
        work[v + k] *= factor;
        basis[width * (b * members[e] + r) + found] = work[v + k];
      }
    }
    found++;
  }
}

void tentative(int rank, int size, int count, int b, int order, int modeCount, int room, int *starts, int *members, double *modes, double *work, float *basis, double *coarse) {
  ${forShare("owner", "count")} {
    orthonormalise(owner, count, b, order, modeCount, starts, members, modes, work, rank * room, basis, coarse);
  }
}
`;

/**
 * Gram–Schmidt on the modes within each aggregate. Where they are dependent the
 * spare columns stay zero, and so do their rows of the coarse matrix.
 */
export function tentativeOf(
  machine: Machine,
  aggregates: Aggregates,
  block: number,
  modes: Float64Array,
): Tentative {
  const { pool, run } = machine;
  const { count } = aggregates;
  const order = block * (aggregates.starts.length - 1);
  const [width, modeCount] = [PARTS * block, modes.length / order];
  const members = transposed(machine, aggregates, count);
  const room = (width + 1) * block * longestRow(members) + 16;
  const basis = pool.floats(width * order);
  const coarse = pool.doubles(modeCount * width * count);
  run.tentative(
    ...[count, block, order, modeCount, room, members.starts, members.columns],
    ...[modes, pool.doubles(pool.size * room), basis, coarse],
  );
  return { basis, modes: coarse };
}
