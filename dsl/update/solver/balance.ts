import type { PortableC } from "../../portable.ts";

/**
 * Frozen values and multipliers are fixed while Φ is minimised, and each has an
 * equation z = Q(z). Newton's method solves those around the minimisation. The
 * same derivatives, taken along the strain, give the consistent tangent.
 */
export const BALANCE: PortableC = `
// The penalty on a constraint, over the modulus. A larger one leaves too few digits of the forces.
static const double MAX_STIFFENING = 1e6;
POOLED double total[GIVEN * GIVEN_SPAN + 1];
POOLED double shift[UNKNOWNS * GIVEN_SPAN + 1];
POOLED double coupling[OUTER * OUTER + 1];
POOLED double correction[OUTER + 1];
POOLED double lastStep[OUTER + 1];
POOLED double rowWeight[VARIABLES + 1];

// The implicit function theorem: fills the first count columns of total with the
// derivatives of Q and the stress, as the minimum follows z and the strain.
static void differentiate(int m, int count, const double *u, int uAt) {
  measureCoupling(m, count, u, uAt);
  const int n = chooseInterior(m);
  factorise(n, false);
  for (int i = 0; i < n; i++) copyRow(count, shift, i * GIVEN_SPAN, -1.0, hessian, chosen[i] * WIDTH + m);
  substituteColumns(n, count, shift);
  for (int row = 0; row < GIVEN; row++) {
    copyRow(count, total, row * GIVEN_SPAN, 1.0, response, (FIRST_OUTER + row) * WIDTH + m);
  }
  for (int i = 0; i < n; i++) {
    for (int row = 0; row < GIVEN; row++) {
      addToRow(count, total, row * GIVEN_SPAN, response[(FIRST_OUTER + row) * WIDTH + chosen[i]], shift, i * GIVEN_SPAN);
    }
  }
}

// LU of I - dQ/dz. Its diagonal has no unit, and vanishes for an equation that
// bounds already decide; that one then takes a plain fixed-point step.
// While iterating, a multiplier's pivot is kept above floor: a stiffer penalty
// is safer than a long step.
static void factoriseCoupling(double floor) {
  for (int i = 0; i < OUTER; i++) {
    for (int j = 0; j < OUTER; j++) coupling[i * OUTER + j] = (i == j ? 1.0 : 0.0) - total[i * GIVEN_SPAN + j];
  }
  decomposeLu(OUTER, coupling, -1e-7, 1e-7, FROZEN, floor);
}

// How far Q - z would upset the forces and the stress, in the measure of descend.
static double imbalance(int m, double modulus) {
  for (int v = 0; v < VARIABLES; v++) rowWeight[v] = modulus * (OUTER > FROZEN ? stiffening[0] : 1.0);
  for (int a = 0; a < m; a++) {
    if (moveKind[a] == PLAIN) rowWeight[moveOwner[a]] = weight[a];
  }
  double worst = 0.0;
  for (int v = 0; v < VARIABLES; v++) {
    if (v >= FIRST_OUTER && v < FIRST_STRAIN) continue;
    double change = 0.0;
    for (int j = 0; j < OUTER; j++) change += response[v * WIDTH + m + j] * correction[j];
    worst = most(worst, change * change / rowWeight[v]);
  }
  return sqrt(worst);
}

// Returns as descend does.
static int balance(double modulus, const double *u, int uAt) {
  double before = INFINITY;
  int retreats = 0;
  for (int pass = 0; pass < (OUTER > FROZEN ? 30 : 15); pass++) {
    const int m = descend(modulus, u, uAt);
    if (OUTER == 0 || (m < 0 && pass == 0)) return m;
    double error = INFINITY;
    bool exact = m >= 0;
    for (int j = 0; j < OUTER; j++) {
      correction[j] = slope[FIRST_OUTER + j] - x[FIRST_OUTER + j];
      exact = exact && correction[j] == 0.0;
    }
    if (exact) return m;
    if (m >= 0) {
      differentiate(m, OUTER, u, uAt);
      error = imbalance(m, modulus);
    }
    if (error <= 10.0 * accuracy[0] || (error <= ACCEPTED * accuracy[0] && error > 0.5 * before)) return m;
    if (!(error < before) && (m < 0 || OUTER == FROZEN) && retreats < 6) {
      retreats++;
      for (int j = 0; j < OUTER; j++) {
        lastStep[j] *= 0.5;
        x[FIRST_OUTER + j] -= lastStep[j];
      }
      continue;
    }
    if (m < 0) return m;
    factoriseCoupling(0.2);
    solveLu(OUTER, coupling, correction);
    for (int j = 0; j < OUTER; j++) {
      lastStep[j] = correction[j];
      x[FIRST_OUTER + j] += correction[j];
    }
    if (error > 0.25 * before) stiffening[0] = least(MAX_STIFFENING, 5.0 * stiffening[0]);
    before = error;
    retreats = 0;
  }
  return -1;
}

// Leaves the tangent in the strain rows and columns of total. Returns whether it is finite.
static bool linearise(int m, const double *u, int uAt) {
  differentiate(m, GIVEN, u, uAt);
  factoriseCoupling(-INFINITY);
  double check = 0.0;
  for (int c = OUTER; c < GIVEN; c++) {
    for (int j = 0; j < OUTER; j++) correction[j] = total[j * GIVEN_SPAN + c];
    solveLu(OUTER, coupling, correction);
    for (int row = OUTER; row < GIVEN; row++) {
      for (int j = 0; j < OUTER; j++) total[row * GIVEN_SPAN + c] += total[row * GIVEN_SPAN + j] * correction[j];
      check += total[row * GIVEN_SPAN + c];
    }
  }
  return fabs(check) < INFINITY;
}
`;
