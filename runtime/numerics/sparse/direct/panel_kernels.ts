import type { PortableC } from "../../../../dsl/portable.ts";

/** What the panel routines keep in `tally`. */
export const [NEGATIVE, SMALLEST, SINGULAR] = [0, 1, 2];

/**
 * `panelLdlt` and `panelLu` eliminate up to `limit` pivots among a front's fully summed
 * rows, from `from` up to `summed`, and return how many they found. Each candidate
 * column is brought up to date in `w` only, so one that fails the threshold test
 * (Duff and Reid 1983) costs no undoing. The front still needs l wᵀ subtracted.
 * `d` gets the diagonal and subdiagonal of the pivots' inverse, in pairs.
 */
export const PANEL_KERNELS: PortableC = `
static const double THRESHOLD = 0.01;
static const double NEGLIGIBLE = 1e-100;

// Subtracts from a column the first n columns of a, times a row of b.
static void catchUp(double *into, int to, double *a, double *b, int row, int n, int pitch, int first, int size) {
  const int begin = first & -LANES;
  const int end = (size + LANES - 1) & -LANES;
  int p = 0;
  for (; p + 3 < n; p += 4) {
    const int k0 = p * pitch, k1 = k0 + pitch, k2 = k1 + pitch, k3 = k2 + pitch;
    const double b0 = b[k0 + row], b1 = b[k1 + row], b2 = b[k2 + row], b3 = b[k3 + row];
    SIMD for (int i = begin; i < end; i++) {
      into[to + i] -= a[k0 + i] * b0 + a[k1 + i] * b1 + a[k2 + i] * b2 + a[k3 + i] * b3;
    }
  }
  for (; p < n; p++) {
    const int k0 = p * pitch;
    const double b0 = b[k0 + row];
    SIMD for (int i = begin; i < end; i++) into[to + i] -= a[k0 + i] * b0;
  }
}

static void copyScaled(double *into, int to, double *a, int at, double scale, int first, int end) {
  SIMD for (int i = first; i < end; i++) into[to + i] = scale * a[at + i];
}

static bool isStable(double *a, int at, int row, int first, int size) {
  const double bound = fabs(a[at + row]) / THRESHOLD;
  int over = 0;
  SIMD_SUM(over) for (int i = first; i < size; i++) over += fabs(a[at + i]) > bound ? 1 : 0;
  return over == 0;
}

// The row of a column's largest entry but for two, or -1 if all are zero.
static int largestRow(double *a, int at, int first, int end, int skip, int skipToo) {
  int row = -1;
  double largest = 0.0;
  for (int i = first; i < end; i++) {
    if (fabs(a[at + i]) > largest && i != skip && i != skipToo) {
      largest = fabs(a[at + i]);
      row = i;
    }
  }
  return row;
}

static void swap(double *a, int x, int xStep, int y, int yStep, int count) {
  for (int k = 0; k < count; k++) {
    const double kept = a[x + k * xStep];
    a[x + k * xStep] = a[y + k * yStep];
    a[y + k * yStep] = kept;
  }
}

static void swapNames(int *names, int x, int y) {
  const int kept = names[x];
  names[x] = names[y];
  names[y] = kept;
}

static double invertPivot(double pivot, int name, double *d, int n, double *tally) {
  if (!(fabs(pivot) > NEGLIGIBLE)) {
    tally[${SINGULAR}] = name;
    pivot = INFINITY;
  }
  if (pivot < 0.0) tally[${NEGATIVE}] += 1.0;
  tally[${SMALLEST}] = least(tally[${SMALLEST}], fabs(pivot));
  d[2 * n] = 1.0 / pivot;
  d[2 * n + 1] = 0.0;
  return d[2 * n];
}

static void fetchSymmetric(double *front, int pitch, int size, int at, int j, double *l, double *w, int n, int to) {
  for (int i = at; i < j; i++) w[to + i] = front[i * pitch + j];
  copyScaled(w, to, front, j * pitch, 1.0, j, size);
  catchUp(w, to, l, w, j, n, pitch, at, size);
}

// Exchanges rows and columns x <= y of a lower triangle that starts at x.
static void swapSymmetric(double *front, int pitch, int size, int x, int y, double *l, double *w, int n, int *rows) {
  if (x == y) return;
  swap(front, x * pitch + x, 0, y * pitch + y, 0, 1);
  swap(front, x * pitch + x + 1, 1, (x + 1) * pitch + y, pitch, y - x - 1);
  swap(front, x * pitch + y + 1, 1, y * pitch + y + 1, 1, size - y - 1);
  swap(l, x, pitch, y, pitch, n);
  swap(w, x, pitch, y, pitch, n + 2);
  swapNames(rows, x, y);
}

static bool isStablePair(double *w, int one, int two, int j, int r, int at, int size) {
  const double a = w[one + j], b = w[one + r], c = w[two + r];
  const int i1 = largestRow(w, one, at, size, j, r), i2 = largestRow(w, two, at, size, j, r);
  const double m1 = i1 < 0 ? 0.0 : fabs(w[one + i1]), m2 = i2 < 0 ? 0.0 : fabs(w[two + i2]);
  const double determinant = fabs(a * c - b * b);
  return determinant > 0.5 * b * b && fabs(b) > NEGLIGIBLE &&
    THRESHOLD * most(fabs(c) * m1 + fabs(b) * m2, fabs(b) * m1 + fabs(a) * m2) <= determinant;
}

static void takePair(int pitch, int size, int at, double *l, double *w, int n, double *d, double *tally) {
  const int one = n * pitch, two = one + pitch;
  const double a = w[one + at], b = w[one + at + 1], c = w[two + at + 1];
  const double determinant = a * c - b * b;
  const double p = c / determinant, q = -b / determinant, r = a / determinant;
  tally[${NEGATIVE}] += determinant < 0.0 ? 1.0 : a < 0.0 ? 2.0 : 0.0;
  tally[${SMALLEST}] = least(tally[${SMALLEST}], 1.0 / (most(fabs(p), fabs(r)) + fabs(q)));
  d[2 * n] = p;
  d[2 * n + 1] = q;
  d[2 * n + 2] = r;
  d[2 * n + 3] = 0.0;
  l[one + at + 1] = 0.0;
  for (int i = at + 2; i < size; i++) {
    l[one + i] = p * w[one + i] + q * w[two + i];
    l[two + i] = q * w[one + i] + r * w[two + i];
  }
}

int panelLdlt(double *front, int pitch, int size, int from, int summed, int limit, double *l, double *w, double *d, double *tally, int *rows) {
  int n = 0, failures = 0;
  for (int j = from; n < limit && failures < summed - from - n; j++) {
    const int at = from + n, one = n * pitch, two = one + pitch;
    if (j < at || j >= summed) j = at;
    fetchSymmetric(front, pitch, size, at, j, l, w, n, one);
    int single = j;
    if (!isStable(w, one, j, at, size)) {
      const int r = largestRow(w, one, at, summed, j, j);
      failures++;
      if (r < 0) continue;
      fetchSymmetric(front, pitch, size, at, r, l, w, n, two);
      if (isStablePair(w, one, two, j, r, at, size)) {
        swapSymmetric(front, pitch, size, at, j, l, w, n, rows);
        swapSymmetric(front, pitch, size, at + 1, r == at ? j : r, l, w, n, rows);
        takePair(pitch, size, at, l, w, n, d, tally);
        n += 2;
        failures = 0;
        continue;
      }
      if (!isStable(w, two, r, at, size)) continue;
      copyScaled(w, one, w, two, 1.0, at, size);
      single = r;
    }
    swapSymmetric(front, pitch, size, at, single, l, w, n, rows);
    copyScaled(l, one, w, one, invertPivot(w[one + at], rows[at], d, n, tally), at + 1, size);
    n++;
    failures = 0;
  }
  return n;
}

int panelLu(double *front, int pitch, int size, int from, int summed, int limit, double *l, double *w, double *d, double *tally, int *rows, int *columns) {
  int n = 0, failures = 0;
  for (int j = from; n < limit && failures < summed - from - n; j++) {
    const int at = from + n, to = n * pitch;
    if (j < at || j >= summed) j = at;
    copyScaled(l, to, front, j * pitch, 1.0, at, size);
    catchUp(l, to, l, w, j, n, pitch, at, size);
    int r = j;
    if (!isStable(l, to, j, at, size)) {
      r = largestRow(l, to, at, summed, j, j);
      failures++;
      if (r < 0 || !isStable(l, to, r, at, size)) continue;
    }
    if (j != at) {
      swap(front, at * pitch + at, 1, j * pitch + at, 1, size - at);
      swap(w, at, pitch, j, pitch, n);
      swapNames(columns, at, j);
    }
    if (r != at) {
      swap(front, at * pitch + at, pitch, at * pitch + r, pitch, size - at);
      swap(l, at, pitch, r, pitch, n + 1);
      swapNames(rows, at, r);
    }
    for (int i = at + 1; i < size; i++) w[to + i] = front[i * pitch + at];
    catchUp(w, to, w, l, at, n, pitch, at + 1, size);
    copyScaled(l, to, l, to, invertPivot(l[to + at], columns[at], d, n, tally), at + 1, size);
    n++;
    failures = 0;
  }
  return n;
}

// Packs a panel's columns, below the diagonal, after dividing by the pivots if asked.
void keepPanel(double *into, double *panel, int pitch, int size, int from, int n, double *d, int divide) {
  int end = 0;
  for (int p = 0; p < n; p++) {
    const int first = from + p + 1;
    copyScaled(into, end, panel, p * pitch + first, divide ? d[2 * p] : 1.0, 0, size - first);
    end += size - first;
  }
}
`;
