import type { PortableC } from "../../../../dsl/portable.ts";
import { forShare } from "./program.ts";

export const VECTOR_CODE: PortableC = `
double dot(int rank, int size, int n, double *x, double *y) {
  const int low = cut(rank, size, n), high = cut(rank + 1, size, n);
  double sum = 0.0;
  SIMD_SUM(sum) for (int i = low; i < high; i++) sum += x[i] * y[i];
  return sum;
}

// y = a x + b y, and returns its square.
double combine(int rank, int size, int n, double a, double *x, double b, double *y) {
  const int low = cut(rank, size, n), high = cut(rank + 1, size, n);
  double sum = 0.0;
  SIMD_SUM(sum) for (int i = low; i < high; i++) {
    const double v = a * x[i] + b * y[i];
    y[i] = v;
    sum += v * v;
  }
  return sum;
}

void multiplyBlocks(int rank, int size, int n, int b, double *blocks, double *x, double *into) {
  ${forShare("i", "n")} {
    for (int r = b * i; r < b * i + b; r++) {
      double sum = 0.0;
      for (int c = 0; c < b; c++) sum += blocks[b * r + c] * x[b * i + c];
      into[r] = sum;
    }
  }
}
`;
