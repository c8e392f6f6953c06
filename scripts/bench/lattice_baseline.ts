import type { PortableC } from "../../dsl/portable.ts";

/**
 * One sweep of a lattice of 2 × 2 matrices, with at most 64 nodes a side, as one
 * would write it first. It scans each line once, and keeps no laminates.
 */
export const PLAIN_SWEEP: PortableC = `
static inline bool inside(const int *n, int a, int b, int c, int d) {
  return a >= 0 && a < n[0] && b >= 0 && b < n[1] && c >= 0 && c < n[2] && d >= 0 && d < n[3];
}

void baseline(const double *before, double *after, const int *n, const int *directions, int count) {
  int places[64];
  double heights[64];
  for (int node = 0; node < n[0] * n[1] * n[2] * n[3]; node++) after[node] = before[node];
  for (int r = 0; r < count; r++) {
    const int p = directions[4 * r], q = directions[4 * r + 1], s = directions[4 * r + 2], t = directions[4 * r + 3];
    const int jump = ((p * n[1] + q) * n[2] + s) * n[3] + t;
    for (int a = 0; a < n[0]; a++) for (int b = 0; b < n[1]; b++) for (int c = 0; c < n[2]; c++) for (int d = 0; d < n[3]; d++) {
      if (inside(n, a - p, b - q, c - s, d - t)) continue;
      const int start = ((a * n[1] + b) * n[2] + c) * n[3] + d;
      int top = -1;
      for (int i = 0; inside(n, a + i * p, b + i * q, c + i * s, d + i * t); i++) {
        const double height = before[start + i * jump];
        if (height == INFINITY) continue;
        while (top > 0 && (heights[top] - heights[top - 1]) * (i - places[top]) >= (height - heights[top]) * (places[top] - places[top - 1])) top--;
        top++;
        places[top] = i;
        heights[top] = height;
      }
      for (int k = 0; k < top; k++) {
        if (places[k + 1] == places[k] + 1) continue;
        const double slope = (heights[k + 1] - heights[k]) / (places[k + 1] - places[k]);
        for (int i = places[k] + 1; i < places[k + 1]; i++) {
          const double chord = heights[k] + slope * (i - places[k]);
          if (chord < after[start + i * jump]) after[start + i * jump] = chord;
        }
      }
    }
  }
}
`;
