import type { PortableC } from "../../portable.ts";

/**
 * LDLᵀ of the Hessian of the moves listed in `chosen`. More slip systems can be
 * active than are independent, so a pivot may vanish. A slight shift of the
 * diagonal then shares the slip evenly among systems that are alike, and runs a
 * step along any other flat direction into the nearest bound.
 */
export const FACTOR: PortableC = `
POOLED int chosen[UNKNOWNS + 1];
POOLED double factors[UNKNOWNS * SPAN + 1];
POOLED double pivot[UNKNOWNS + 1];

// Leaves D times the transpose of L above the diagonal of factors, and 1 / D in pivot.
// With descend set, negative pivots are flipped, so that solutions lead downhill.
static void factorise(int n, bool descend) {
  for (int i = 0; i < n; i++) {
    const int a = chosen[i];
    // The list ascends, so its last entry tells whether it has gaps.
    if (chosen[n - 1] == n - 1) copyRow(n - (i & -LANES), factors, i * SPAN + (i & -LANES), 1.0, hessian, a * WIDTH + (i & -LANES));
    else for (int j = i + 1; j < n; j++) factors[i * SPAN + j] = hessian[a * WIDTH + chosen[j]];
    pivot[i] = hessian[a * WIDTH + a] + lawCurvature[a] + (descend ? 1e-10 * weight[a] : 0.0);
  }
  for (int k = 0; k < n; k++) {
    const double floor = 1e-11 * weight[chosen[k]], rest = pivot[k];
    const double inverse = 1.0 / (fabs(rest) < floor ? floor : descend ? fabs(rest) : rest);
    pivot[k] = inverse;
    for (int i = k + 1; i < n; i++) {
      const double entry = factors[k * SPAN + i], share = inverse * entry;
      const int first = (i + 1) & -LANES;
      pivot[i] -= share * entry;
      addToRow(n - first, factors, i * SPAN + first, -share, factors, k * SPAN + first);
    }
  }
}

static void substitute(int n, double *vector) {
  for (int k = 0; k < n; k++) {
    const double entry = vector[k] * pivot[k];
    for (int i = k + 1; i < n; i++) vector[i] -= factors[k * SPAN + i] * entry;
  }
  for (int k = n - 1; k >= 0; k--) {
    double entry = vector[k];
    for (int j = n - 1; j > k; j--) entry -= factors[k * SPAN + j] * vector[j];
    vector[k] = entry * pivot[k];
  }
}

// The same for count columns at once, in rows that are GIVEN_SPAN apart.
static inline void substituteColumns(int n, int count, double *rows) {
  for (int k = 0; k < n; k++) {
    for (int i = k + 1; i < n; i++) {
      addToRow(count, rows, i * GIVEN_SPAN, -pivot[k] * factors[k * SPAN + i], rows, k * GIVEN_SPAN);
    }
  }
  for (int k = n - 1; k >= 0; k--) {
    copyRow(count, rows, k * GIVEN_SPAN, pivot[k], rows, k * GIVEN_SPAN);
    for (int i = k - 1; i >= 0; i--) {
      addToRow(count, rows, i * GIVEN_SPAN, -factors[i * SPAN + k], rows, k * GIVEN_SPAN);
    }
  }
}
`;
