import type { PortableC } from "../../portable.ts";

/**
 * The residual of the step's conditions, and the one test that accepts a point.
 * It judges forces, and never the length of Newton's step: where a slope is
 * infinite, that step is short however large the force.
 */
export const RESIDUAL: PortableC = `
// An iteration aims at a scaled residual of 1, and rounding may stop it at this.
static const double ACCEPTED = 1e4;
// The root of the energy that rounding leaves open.
POOLED double accuracy[1];
// For each move, the force that counts as a scaled residual of 1.
POOLED double unitForce[UNKNOWNS + 1];

// The size of the step as the root of an energy. Sets accuracy, which a state that runs away cannot inflate.
static double measureSize(int m, double modulus) {
  const double stiffness = sqrt(modulus);
  // Terms that cancel, such as the misfits of two wells, can hide a strain.
  double strain = 1e-4, size = 0.0;
  for (int v = FIRST_STRAIN; v < VARIABLES; v++) {
    if (!setsScale(v - FIRST_STRAIN)) continue;
    strain = most(strain, fabs(x[v]));
    size = most(size, fabs(slope[v]));
  }
  size /= stiffness;
  for (int a = 0; a < m; a++) size = most(size, fabs(origin[a]) * least(rootWeight[a], 10.0 * stiffness));
  size = least(size, 10.0 * stiffness * most(1.0, strain));
  accuracy[0] = 1e-14 * size + 1e-15 * stiffness * strain;
  for (int a = 0; a < m; a++) unitForce[a] = accuracy[0] * least(rootWeight[a], 10.0 * stiffness);
  return size;
}

// Stationarity and complementarity: a force that a bound or a kink holds makes no move.
static double forceResidual(int m) {
  double worst = 0.0;
  for (int a = 0; a < m; a++) worst = most(worst, fabs(force[a]) / unitForce[a]);
  return worst;
}

// A multiplier's gap is the penalty's force on its constraint. One that has grown without bound would round that away.
static double constraintResidual(double modulus) {
  double worst = 0.0;
  for (int v = FIRST_OUTER + FROZEN; v < FIRST_STRAIN; v++) worst = most(worst, fabs(slope[v] - x[v]) + 1e-16 * fabs(x[v]));
  return worst / (stiffening[0] * sqrt(modulus) * accuracy[0]);
}

// An explicit frozen value must equal its expression, and an implicit one come within the rounding error of its terms.
static double frozenResidual(const double *u, int uAt) {
  double worst = 0.0;
  bool measured = false;
  for (int j = 0; j < FROZEN; j++) {
    const double value = x[FIRST_OUTER + j], gap = fabs(slope[FIRST_OUTER + j] - value);
    if (gap == 0.0) continue;
    if (j >= IMPLICIT || !(gap < INFINITY)) return INFINITY;
    if (!measured) measureRounding(u, uAt);
    measured = true;
    if (!(rounding[j] < INFINITY)) rounding[j] = 0.0;
    worst = most(worst, gap / (2e-18 * (rounding[j] + fabs(value)) + 1e-20 * gap + 1e-300));
  }
  return worst;
}

// Variables that have run away make every residual look like rounding. Then they leave the stress open too.
static bool fixesStress(int m, double modulus, const double *u, int uAt) {
  double flow = 0.0;
  for (int j = 0; j < IMPLICIT; j++) flow += fabs(x[FIRST_OUTER + j]);
  if (flow > 0.0) measureCoupling(m, IMPLICIT, u, uAt);
  for (int k = 0; k < STRAINS; k++) {
    const int row = (FIRST_STRAIN + k) * WIDTH;
    double doubt = 0.0;
    for (int a = 0; a < m; a++) doubt += fabs(response[row + a] * origin[a]);
    for (int j = 0; j < IMPLICIT && flow > 0.0; j++) doubt += fabs(response[row + m + j] * x[FIRST_OUTER + j]);
    if (setsScale(k) && 1e-16 * doubt > ACCEPTED * accuracy[0] * sqrt(modulus)) return false;
  }
  return true;
}

static bool isSolved(int m, double modulus, const double *u, int uAt) {
  return m >= 0 && forceResidual(m) <= ACCEPTED && constraintResidual(modulus) <= ACCEPTED &&
    frozenResidual(u, uAt) <= ACCEPTED && fixesStress(m, modulus, u, uAt);
}

static bool isFiniteHere(void) {
  double sum = potential[0];
  for (int v = 0; v < VARIABLES; v++) sum += slope[v];
  return fabs(sum) < INFINITY;
}
`;
