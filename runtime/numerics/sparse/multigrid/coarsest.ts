import type { PortableC } from "../../../../dsl/portable.ts";
import { orderOf, type SparseMatrix } from "../matrix.ts";
import { type Machine, MATRIX_PARAMETERS } from "./program.ts";

// The factor is stored by rows, with the reciprocals of its diagonal.
export const COARSEST_CODE: PortableC = `
static double rowProduct(int length, double *x, int u, double *y, int v) {
  double sum = 0.0;
  SIMD_SUM(sum) for (int k = 0; k < length; k++) sum += x[u + k] * y[v + k];
  return sum;
}

void factorise(int rank, int size, int n, int b, ${MATRIX_PARAMETERS}, double *factor) {
  if (rank > 0) return;
  for (int i = 0; i < n; i++) {
    const int row = quotient(i, b), u = n * i;
    for (int e = starts[row]; e < starts[row + 1]; e++) {
      for (int c = 0; c < b; c++) factor[u + b * columns[e] + c] = values[b * (b * e + i % b) + c];
    }
    for (int j = 0; j < i; j++) {
      factor[u + j] = (factor[u + j] - rowProduct(j, factor, u, factor, n * j)) * factor[n * j + j];
    }
    const double pivot = factor[u + i] - rowProduct(i, factor, u, factor, u);
    factor[u + i] = pivot > 1e-11 * fabs(factor[u + i]) ? 1.0 / sqrt(pivot) : 0.0;
  }
}

void substitute(int rank, int size, int n, double *factor, double *rhs, double *x) {
  if (rank > 0) return;
  for (int i = 0; i < n; i++) x[i] = (rhs[i] - rowProduct(i, factor, n * i, x, 0)) * factor[n * i + i];
  for (int i = n - 1; i >= 0; i--) {
    const double v = x[i] * factor[n * i + i];
    x[i] = v;
    SIMD for (int k = 0; k < i; k++) x[k] -= v * factor[n * i + k];
  }
}
`;

/**
 * A dense Cholesky solver that holds at zero each unknown without a positive
 * pivot. It is thus positive semidefinite, even if the matrix is not.
 */
export function denseSolver(
  { pool, run }: Machine,
  matrix: SparseMatrix,
): (rhs: Float64Array, into: Float64Array) => void {
  const { block, starts, columns, values } = matrix;
  const n = orderOf(matrix);
  const factor = pool.doubles(n * n);
  run.factorise(n, block, starts, columns, values, factor);
  return (rhs, into): void => void run.substitute(n, factor, rhs, into);
}
