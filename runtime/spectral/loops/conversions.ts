import type { PortableC } from "../../../dsl/portable.ts";
import { WIDEST } from "../../../dsl/vector/vector_c.ts";

/** Between the fields in double precision and those in single. */
export const CONVERSION_LOOPS: PortableC = `
// to = scale from, for rows of count numbers. The rest of each row becomes zero.
void narrowRows(int rows, int count, float *to, int toAt, int toPitch, const double *from, int fromAt, int fromPitch, double scale) {
  for (int row = 0; row < rows; row++) {
    const int a = toAt + row * toPitch, b = fromAt + row * fromPitch;
    SIMD for (int i = 0; i < count; i++) to[a + i] = scale * from[b + i];
    for (int i = count; i < toPitch; i++) to[a + i] = 0.0;
  }
}

// to += scale from
void widenRows(int rows, int count, double *to, int toPitch, const float *from, int fromPitch, double scale) {
  for (int row = 0; row < rows; row++) {
    const int a = row * toPitch, b = row * fromPitch;
    SIMD for (int i = 0; i < count; i++) to[a + i] += scale * from[b + i];
  }
}

// The entries of each vector of points come together, so that a sweep reads one stream.
void narrowTangents(int rows, int count, int entries, float *to, int pitch, const double *from, double scale) {
  for (int row = 0; row < rows; row++) {
    for (int first = 0; first < count; first += ${WIDEST}) {
      const int length = count - first < ${WIDEST} ? count - first : ${WIDEST};
      for (int k = 0; k < entries; k++) {
        const int a = (row * pitch + first) * entries + k * ${WIDEST}, b = (row * entries + k) * count + first;
        SIMD for (int i = 0; i < length; i++) to[a + i] = scale * from[b + i];
      }
    }
  }
}
`;
