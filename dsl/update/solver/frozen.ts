import type { PortableC } from "../../portable.ts";

/**
 * Makes the frozen values z equal to their expressions Q, at fixed unknowns. The
 * explicit ones follow by substitution. The implicit ones, which an `evolve` line
 * feeds back into themselves, take Newton's method, and each step goes as far as the
 * next correction still points along it (Deuflhard 2004).
 */
export const FROZEN_VALUES: PortableC = `
POOLED double feedback[FROZEN * FROZEN + 1];
POOLED double frozenStep[FROZEN + 1];
POOLED double frozenGap[FROZEN + 1];
POOLED double frozenStart[IMPLICIT + 1];
POOLED double frozenWeight[IMPLICIT + 1];
// For this many passes, other flows wait for a steep one.
POOLED int patience[1];

static void evaluateExplicit(const double *u, int uAt) {
  bool changed = true;
  for (int pass = IMPLICIT; changed && pass <= FROZEN; pass++) {
    evaluate(u, uAt);
    changed = false;
    for (int v = FIRST_OUTER + IMPLICIT; v < FIRST_OUTER + FROZEN; v++) {
      changed = changed || x[v] != slope[v];
      x[v] = slope[v];
    }
  }
}

// LU of I - dQ/dz, whose columns follow those of m moves. A steep Q drowns the I in rounding, so the diagonal is raised a little.
static COLD void factoriseFeedback(int m, double damping) {
  for (int i = 0; i < FROZEN; i++) {
    for (int j = 0; j < FROZEN; j++) {
      const double entry = -finiteOrZero(response[(FIRST_OUTER + i) * WIDTH + m + j]);
      feedback[i * FROZEN + j] = i == j ? 1.0 + entry + 1e-11 * fabs(entry) + (i < IMPLICIT ? damping : 0.0) : entry;
    }
  }
  decomposeLu(FROZEN, feedback, -INFINITY, 1e-7, FROZEN, 0.0);
}

static void correctFrozen(double *step) {
  for (int j = 0; j < FROZEN; j++) step[j] = slope[FIRST_OUTER + j] - x[FIRST_OUTER + j];
  solveLu(FROZEN, feedback, step);
}

static void stepFrozen(double length, const double *u, int uAt) {
  for (int j = 0; j < IMPLICIT; j++) x[FIRST_OUTER + j] = frozenStart[j] + length * frozenStep[j];
  evaluateExplicit(u, uAt);
}

// One step of Newton's method. Returns whether it moved.
static COLD bool improveImplicit(int m, bool early, bool whole, const double *u, int uAt) {
  measureColumns(m, m & -LANES, m + FROZEN, u, uAt);
  // Far from its root, a steep flow would absorb whatever the others do at their trial rates. They wait for it.
  double damping = 0.0;
  for (int j = 0; j < IMPLICIT && early; j++) {
    if (fabs(slope[FIRST_OUTER + j]) <= 1e3 * fabs(x[FIRST_OUTER + j])) continue;
    damping = most(damping, 1e-3 * fabs(finiteOrZero(response[(FIRST_OUTER + j) * WIDTH + m + j])) - 1.0);
  }
  factoriseFeedback(m, damping);
  correctFrozen(frozenStep);
  double square = 0.0, length = 1.0, tried = 1.0;
  for (int j = 0; j < IMPLICIT; j++) {
    frozenStart[j] = x[FIRST_OUTER + j];
    const double steepness = 1.0 + fabs(finiteOrZero(response[(FIRST_OUTER + j) * WIDTH + m + j]));
    const double scale = fabs(frozenStep[j]) + fabs(frozenStart[j]) + finiteOrZero(rounding[j]) / steepness;
    frozenWeight[j] = scale > 1e-300 ? frozenStep[j] / scale / scale : 0.0;
    square += frozenWeight[j] * frozenStep[j];
  }
  if (!(square > 0.0)) return false;
  openBracket(FROZEN_BRACKET);
  while (length > 0.0) {
    stepFrozen(length, u, uAt);
    correctFrozen(frozenGap);
    double along = 0.0;
    for (int j = 0; j < IMPLICIT; j++) along += frozenWeight[j] * frozenGap[j];
    if (whole && along == along) return true;
    tried = length;
    length = narrowBracket(FROZEN_BRACKET, length, along / square, 1e-100, INFINITY);
  }
  length = bracket[FROZEN_BRACKET + BRACKET_LOW];
  if (length != tried) stepFrozen(length, u, uAt);
  return length > 0.0;
}

// Evaluates the step at the unknowns in x, with m moves in place. Returns whether it has a value there.
static bool evaluateThawed(int m, const double *u, int uAt) {
  evaluateExplicit(u, uAt);
  double before = INFINITY;
  for (int pass = 0; IMPLICIT > 0; pass++) {
    const double residual = frozenResidual(u, uAt);
    if (residual <= 100.0 || (residual <= ACCEPTED && residual > 0.5 * before)) break;
    if (pass == 100 || !(residual < INFINITY)) return false;
    const bool near = residual <= 100.0 * ACCEPTED;
    if (!improveImplicit(m, pass < patience[0] && !near, near, u, uAt) && residual > ACCEPTED) return false;
    before = residual;
  }
  return isFiniteHere();
}
`;
