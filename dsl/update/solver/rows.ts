import type { PortableC } from "../../portable.ts";

/**
 * Operations on the rows of the solver's matrices. They work on whole vectors,
 * since a remainder loop would cost more than a row does. So every row has room
 * for a vector past its end, and what is left there means nothing.
 */
export const ROWS: PortableC = `
static inline void copyRow(int n, double *to, int toAt, double factor, const double *from, int fromAt) {
  for (int lane = 0; lane < n; lane += LANES) {
    SIMD for (int i = 0; i < LANES; i++) to[toAt + lane + i] = factor * from[fromAt + lane + i];
  }
}

static inline void addToRow(int n, double *to, int toAt, double factor, const double *from, int fromAt) {
  for (int lane = 0; lane < n; lane += LANES) {
    SIMD for (int i = 0; i < LANES; i++) to[toAt + lane + i] += factor * from[fromAt + lane + i];
  }
}
`;
