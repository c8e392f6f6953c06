import type { PortableC } from "../../portable.ts";

/** LU without exchanges, for the unsymmetric matrices. Their diagonals have no unit. */
export const LU: PortableC = `
// In place. A pivot between from and to becomes 1, and those of row first and later are kept above floor.
static void decomposeLu(int n, double *matrix, double from, double to, int first, double floor) {
  for (int k = 0; k < n; k++) {
    double entry = matrix[k * n + k];
    if (entry > from && entry < to) entry = 1.0;
    if (k >= first) entry = most(entry, floor);
    matrix[k * n + k] = entry;
    for (int i = k + 1; i < n; i++) {
      if (matrix[i * n + k] == 0.0) continue;
      const double share = matrix[i * n + k] / entry;
      matrix[i * n + k] = share;
      for (int j = k + 1; j < n; j++) matrix[i * n + j] -= share * matrix[k * n + j];
    }
  }
}

static void solveLu(int n, const double *matrix, double *vector) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++) vector[i] -= matrix[i * n + j] * vector[j];
  }
  for (int i = n - 1; i >= 0; i--) {
    for (int j = i + 1; j < n; j++) vector[i] -= matrix[i * n + j] * vector[j];
    vector[i] /= matrix[i * n + i];
  }
}

static inline double finiteOrZero(double value) {
  return fabs(value) < INFINITY ? value : 0.0;
}
`;
