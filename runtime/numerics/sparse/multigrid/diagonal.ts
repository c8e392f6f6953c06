import type { PortableC } from "../../../../dsl/portable.ts";
import { forShare, MATRIX_PARAMETERS } from "./program.ts";

/**
 * `invertBlocks` takes a `Splitting` and inverts D′: its diagonal blocks, raised
 * where they are not positive definite or where O could make a sweep diverge.
 * Each is scaled to a unit diagonal and padded to 3 × 3.
 */
export const DIAGONAL_CODE: PortableC = `
LOCAL double scaled[9];
LOCAL double coupling[3];

static void addCoupling(int b, int from, int to, int *columns, double *values, double *scales) {
  for (int r = 0; r < b; r++) {
    double sum = 0.0;
    for (int e = from; e < to; e++) {
      const int a = b * (b * e + r), j = b * columns[e];
      for (int c = 0; c < b; c++) sum += fabs(values[a + c]) * scales[j + c];
    }
    coupling[r] += sum;
  }
}

static void invertBlock(int i, int n, int b, ${MATRIX_PARAMETERS}, double *scales, double *inverses) {
  const int e = starts[i + 1] - 1;
  for (int k = 0; k < 9; k++) scaled[k] = k % 4 == 0 ? 1.0 : 0.0;
  for (int r = 0; r < b; r++) {
    coupling[r] = 0.0;
    for (int c = 0; c < r; c++) {
      scaled[3 * r + c] = values[b * (b * e + r) + c] * scales[b * i + r] * scales[b * i + c];
    }
  }
  const double xy = scaled[3], xz = scaled[6], yz = scaled[7];
  const bool definite = 1.0 - xy * xy > 1e-8 &&
    1.0 + 2.0 * xy * xz * yz - xy * xy - xz * xz - yz * yz > 1e-8;
  if (!definite || starts[n + i] < starts[n + i + 1]) {
    addCoupling(b, e, e + 1, columns, values, scales);
    addCoupling(b, starts[n + i], starts[n + i + 1], columns, values, scales);
    // By Gershgorin's theorem, this keeps 2 D′ − D − O positive definite.
    for (int r = 0; r < b; r++) {
      const double sum = coupling[r] * scales[b * i + r];
      scaled[4 * r] = most(1.0, definite ? 0.5 * sum + 0.05 : sum + 0.05);
    }
  }
  const double xx = scaled[0], yy = scaled[4], zz = scaled[8];
  scaled[0] = yy * zz - yz * yz;
  scaled[4] = xx * zz - xz * xz;
  scaled[8] = xx * yy - xy * xy;
  scaled[1] = scaled[3] = xz * yz - xy * zz;
  scaled[2] = scaled[6] = xy * yz - xz * yy;
  scaled[5] = scaled[7] = xy * xz - xx * yz;
  const double factor = 1.0 / (xx * scaled[0] + xy * scaled[1] + xz * scaled[2]);
  for (int r = 0; r < b; r++) {
    for (int c = 0; c < b; c++) {
      inverses[b * (b * i + r) + c] = factor * scaled[3 * r + c] * scales[b * i + r] * scales[b * i + c];
    }
  }
}

void invertBlocks(int rank, int size, int n, int b, ${MATRIX_PARAMETERS}, double *scales, double *inverses) {
  ${
  forShare("i", "n")
} invertBlock(i, n, b, starts, columns, values, scales, inverses);
}
`;
