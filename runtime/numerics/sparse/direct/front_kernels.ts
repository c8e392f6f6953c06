import type { PortableC } from "../../../../dsl/portable.ts";

/**
 * Moves entries into and out of a front, of which a symmetric one has only the
 * lower triangle, and substitutes with the panels that come of it. `local` maps
 * a step of elimination to its row in the front.
 */
export const FRONT_KERNELS: PortableC = `
void clearFront(double *front, int pitch, int size, int symmetric) {
  for (int j = 0; j < size; j++) {
    for (int i = symmetric ? j : 0; i < size; i++) front[j * pitch + i] = 0.0;
  }
}

// "mirror" has the place of each entry's transpose.
void addEntries(double *front, int pitch, int first, int end, int *order, int *steps, int *local, int *starts, int *columns, double *values, int *mirror, int symmetric) {
  for (int step = first; step < end; step++) {
    const int j = local[step], last = starts[order[step] + 1];
    for (int k = starts[order[step]]; k < last; k++) {
      const int other = steps[columns[k]];
      if (other < step) continue;
      const int i = local[other];
      if (symmetric) front[j * pitch + i] = values[k];
      else {
        front[i * pitch + j] = values[k];
        front[j * pitch + i] = values[mirror[k]];
      }
    }
  }
}

void addRemainder(double *front, int pitch, double *remainder, int size, int *map, int symmetric) {
  int at = 0;
  for (int j = 0; j < size; j++) {
    const int first = symmetric ? j : 0, to = map[j] * pitch;
    at -= first;
    for (int i = first; i < size; i++) front[to + map[i]] += remainder[at + i];
    at += size;
  }
}

void keepRemainder(double *into, double *front, int pitch, int size, int from, int symmetric) {
  int end = 0;
  for (int j = from; j < size; j++) {
    const int first = symmetric ? j : from;
    copyScaled(into, end, front, j * pitch + first, 1.0, 0, size - first);
    end += size - first;
  }
}

void forward(double *lower, double *d, int *rows, int *columns, int size, int n, double *x, double *y, double *t) {
  for (int i = 0; i < size; i++) t[i] = x[rows[i]];
  int at = 0;
  for (int p = 0; p < n; p++) {
    const double known = t[p];
    at -= p + 1;
    SIMD for (int i = p + 1; i < size; i++) t[i] -= lower[at + i] * known;
    at += size;
  }
  for (int i = n; i < size; i++) x[rows[i]] = t[i];
  for (int p = 0; p < n; p++) {
    y[columns[p]] = d[2 * p] * t[p] + (p > 0 ? d[2 * p - 1] * t[p - 1] : 0.0) +
      (p + 1 < n ? d[2 * p + 1] * t[p + 1] : 0.0);
  }
}

void backward(double *upper, int length, int *columns, int size, int n, double *y, double *t) {
  for (int i = 0; i < size; i++) t[i] = y[columns[i]];
  int at = length;
  for (int p = n - 1; p >= 0; p--) {
    double sum = 0.0;
    at -= size;
    SIMD_SUM(sum) for (int i = p + 1; i < size; i++) sum += upper[at + i] * t[i];
    at += p + 1;
    t[p] -= sum;
    y[columns[p]] = t[p];
  }
}
`;
