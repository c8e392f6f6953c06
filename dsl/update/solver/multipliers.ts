import type { PortableC } from "../../portable.ts";

/**
 * The general way to the multipliers: each of Newton's steps goes to where the
 * constraints' violation along it changes sign. That is the top of the dual function,
 * which may be flat for many decades while a threshold holds the unknowns.
 */
export const MULTIPLIERS: PortableC = `
// The variables where a step starts, and at the low end of its bracket.
POOLED double dualStart[FIRST_STRAIN + 1];
POOLED double dualLow[FIRST_STRAIN + 1];
POOLED double dualStep[OUTER + 1];

static COLD double violationAlong(void) {
  double sum = 0.0;
  for (int j = FROZEN; j < OUTER; j++) sum += dualStep[j] * (slope[FIRST_OUTER + j] - x[FIRST_OUTER + j]);
  return sum;
}

static COLD int findRootAt(double length, double modulus, const double *u, int uAt) {
  for (int v = 0; v < FIRST_STRAIN; v++) x[v] = dualLow[v];
  for (int j = FROZEN; j < OUTER; j++) x[FIRST_OUTER + j] = dualStart[FIRST_OUTER + j] + length * dualStep[j];
  return findRoot(modulus, u, uAt);
}

static COLD int improveMultipliers(int m, double modulus, const double *u, int uAt) {
  for (int j = 0; j < OUTER; j++) dualStep[j] = j < FROZEN ? 0.0 : slope[FIRST_OUTER + j] - x[FIRST_OUTER + j];
  differentiate(m, OUTER, u, uAt);
  factoriseCoupling(1e-7);
  solveLu(OUTER, coupling, dualStep);
  if (!(violationAlong() > 0.0 && violationAlong() < INFINITY)) {
    for (int j = FROZEN; j < OUTER; j++) dualStep[j] = slope[FIRST_OUTER + j] - x[FIRST_OUTER + j];
  }
  for (int v = 0; v < FIRST_STRAIN; v++) {
    dualStart[v] = x[v];
    dualLow[v] = x[v];
  }
  const double first = violationAlong();
  double length = 1.0, tried = 0.0;
  openBracket(MULTIPLIER_BRACKET);
  while (length > 0.0) {
    m = findRootAt(length, modulus, u, uAt);
    if (m >= 0 && constraintResidual(modulus) <= 1.0) return m;
    tried = length;
    length = narrowBracket(MULTIPLIER_BRACKET, length, m < 0 ? NAN : violationAlong() / first, 1e-9, INFINITY);
    for (int v = 0; v < FIRST_STRAIN && bracket[MULTIPLIER_BRACKET + BRACKET_LOW] == tried; v++) dualLow[v] = x[v];
  }
  length = bracket[MULTIPLIER_BRACKET + BRACKET_LOW];
  return length == tried ? m : findRootAt(length, modulus, u, uAt);
}

// The general solver, from x. Returns as descend does.
static COLD int findSolution(double modulus, const double *u, int uAt) {
  int m = findRoot(modulus, u, uAt);
  double before = INFINITY;
  for (int pass = 0; OUTER > FROZEN && m >= 0; pass++) {
    const double residual = constraintResidual(modulus);
    if (residual <= 10.0 || (residual <= ACCEPTED && residual > 0.5 * before)) break;
    if (pass == 40) return -1;
    if (residual > 0.5 * before && stiffening[0] < MAX_STIFFENING) {
      stiffening[0] = least(MAX_STIFFENING, 10.0 * stiffening[0]);
      m = findRoot(modulus, u, uAt);
    }
    if (m >= 0) m = improveMultipliers(m, modulus, u, uAt);
    before = residual;
  }
  return m;
}
`;
