import type { PortableC } from "../../../dsl/portable.ts";

/** Arithmetic on planes and blocks. */
export const VECTOR_LOOPS: PortableC = `
// to = a to + b from. With a = 0, to may hold anything.
void combine(int count, double *to, double a, double b, const double *from) {
  if (a == 0.0) {
    SIMD for (int i = 0; i < count; i++) to[i] = b * from[i];
  } else {
    SIMD for (int i = 0; i < count; i++) to[i] = a * to[i] + b * from[i];
  }
}

double dot(int count, const double *a, const double *b) {
  double sum = 0.0;
  SIMD_SUM(sum) for (int i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

double total(int count, const double *array, int at) {
  double sum = 0.0;
  SIMD_SUM(sum) for (int i = 0; i < count; i++) sum += array[at + i];
  return sum;
}

// r -= alpha q, and q = r, ready to be transformed.
void descend(int count, double *r, double *q, double alpha) {
  SIMD for (int i = 0; i < count; i++) {
    const double next = r[i] - alpha * q[i];
    r[i] = next;
    q[i] = next;
  }
}

// x += alpha p, and p = z + beta p.
void turn(int count, double *x, double *p, const double *z, double alpha, double beta) {
  SIMD for (int i = 0; i < count; i++) {
    x[i] += alpha * p[i];
    p[i] = z[i] + beta * p[i];
  }
}

// Repeats the start of each row past its end, where the last element looks for it.
void wrapRows(int rows, double *field, int nx, int pitch) {
  for (int row = 0; row < rows; row++) {
    field[row * pitch + pitch - 1] = 0.0;
    field[row * pitch + nx] = field[row * pitch];
  }
}

void clearPadding(int rows, double *field, int nx, int pitch) {
  for (int row = 0; row < rows; row++) {
    field[row * pitch + pitch - 1] = 0.0;
    field[row * pitch + nx] = 0.0;
  }
}

// Copies count numbers from each of some rows, or adds them.
void copyRows(int rows, int count, double *to, int toAt, int toPitch, const double *from, int fromAt, int fromPitch, int adds) {
  for (int row = 0; row < rows; row++) {
    const int a = toAt + row * toPitch, b = fromAt + row * fromPitch;
    if (adds) {
      SIMD for (int i = 0; i < count; i++) to[a + i] += from[b + i];
    } else {
      SIMD for (int i = 0; i < count; i++) to[a + i] = from[b + i];
    }
  }
}
`;

/** Derivatives at the voxels' centres. */
export const DERIVATIVE_LOOPS: PortableC = `
// to = keep * to + i * scale * symbol * from, for rows of complex numbers. The
// symbol is indexed by the column, or with byRow set by the row.
void multiplyBySymbol(int rows, int count, double *to, int toAt, const double *from, int fromAt, int pitch, const double *symbol, int byRow, double scale, int keep) {
  for (int row = 0; row < rows; row++) {
    const int a = toAt + row * pitch, b = fromAt + row * pitch;
    const int first = byRow ? row : 0, step = byRow ? 0 : 1;
    for (int i = 0; i < count; i++) {
      const double factor = scale * symbol[first + step * i];
      const double real = -factor * from[b + 2 * i + 1], imaginary = factor * from[b + 2 * i];
      to[a + 2 * i] = keep ? to[a + 2 * i] + real : real;
      to[a + 2 * i + 1] = keep ? to[a + 2 * i + 1] + imaginary : imaginary;
    }
  }
}

// Multiplies rows of complex numbers by scale times the sum of their row's and their column's symbol.
void scaleBySymbols(int rows, int count, double *data, int at, int pitch, const double *byRow, const double *byColumn, double scale) {
  for (int row = 0; row < rows; row++) {
    const int a = at + row * pitch;
    SIMD for (int i = 0; i < count; i++) {
      const double factor = scale * (byRow[row] + byColumn[i]);
      data[a + 2 * i] *= factor;
      data[a + 2 * i + 1] *= factor;
    }
  }
}

// to += weight * (ahead - behind)
void addDifference(int count, double *to, int toAt, const double *from, int ahead, int behind, double weight) {
  SIMD for (int i = 0; i < count; i++) to[toAt + i] += weight * (from[ahead + i] - from[behind + i]);
}

// Adds central differences along x and y of some planes. Each is taken from its
// own offset in from, and goes to its own in to. line has room for a wrapped row.
void addPlanarDifferences(int planes, double *to, int toX, int toY, const double *from, int fromX, int fromY, const int *sizes, const double *weights, int reach, double alongX, double alongY, double *line) {
  const int nx = sizes[0], ny = sizes[1], pitch = sizes[2];
  for (int plane = 0; plane < planes; plane++) {
    for (int y = 0; y < ny; y++) {
      const int first = plane * ny * pitch, row = first + y * pitch;
      SIMD for (int i = 0; i < nx; i++) line[reach + i] = from[fromX + row + i];
      for (int j = 0; j < reach; j++) {
        line[reach - 1 - j] = line[reach - 1 - j + nx];
        line[reach + nx + j] = line[reach + j];
      }
      for (int j = 1; j <= reach; j++) {
        addDifference(nx, to, toX + row, line, reach + j, reach - j, alongX * weights[j - 1]);
        if (ny == 1) continue;
        const int ahead = (y + j) % ny, behind = (y + reach * ny - j) % ny;
        addDifference(nx, to, toY + row, from, fromY + first + ahead * pitch, fromY + first + behind * pitch, alongY * weights[j - 1]);
      }
    }
  }
}
`;
