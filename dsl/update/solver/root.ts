import type { PortableC } from "../../portable.ts";

/**
 * The general solver. Frozen values always equal their expressions, so the forces are
 * functions of the unknowns alone, with an unsymmetric Jacobian. Newton's steps follow
 * the coupling. Where they gain little, each move is solved by itself in a bracket
 * (nonlinear Gauss-Seidel), which no infinite slope or end of a domain can mislead.
 */
export const ROOT: PortableC = `
POOLED double thawedHessian[UNKNOWNS * UNKNOWNS + 1];
POOLED double reducedHessian[UNKNOWNS * UNKNOWNS + 1];
POOLED double rootDiagonal[UNKNOWNS + 1];

// The derivatives of the forces by the moves, as the frozen values follow.
static COLD void thawHessian(int m) {
  for (int a = 0; a < m; a++) pending[a] = a;
  measureLaws(m, pending);
  factoriseFeedback(m, 0.0);
  for (int b = 0; b < m; b++) {
    for (int j = 0; j < FROZEN; j++) frozenGap[j] = finiteOrZero(response[(FIRST_OUTER + j) * WIDTH + b]);
    solveLu(FROZEN, feedback, frozenGap);
    for (int a = 0; a < m; a++) {
      double entry = finiteOrZero(hessian[a * WIDTH + b]) + (a == b ? finiteOrZero(lawCurvature[a]) : 0.0);
      for (int j = 0; j < FROZEN; j++) entry += finiteOrZero(hessian[a * WIDTH + m + j] * frozenGap[j]);
      thawedHessian[a * m + b] = entry;
    }
    const double own = fabs(thawedHessian[b * m + b]);
    rootDiagonal[b] = own > 0.0 ? sqrt(own) : rootWeight[b];
  }
}

// Newton's direction, without the moves that it would push through their bounds.
static COLD void headForRoot(int m) {
  int n = 0;
  for (int a = 0; a < m; a++) {
    heading[a] = 0.0;
    chosen[n] = a;
    if (lowest[a] < highest[a]) n++;
  }
  while (n > 0) {
    for (int i = 0; i < n; i++) {
      const int a = chosen[i];
      for (int j = 0; j < n; j++) {
        reducedHessian[i * n + j] = thawedHessian[a * m + chosen[j]] / rootDiagonal[a] / rootDiagonal[chosen[j]] + (i == j ? 1e-11 : 0.0);
      }
      newton[i] = -force[a] / rootDiagonal[a];
    }
    decomposeLu(n, reducedHessian, -INFINITY, -1e-7, 0, 1e-11);
    solveLu(n, reducedHessian, newton);
    int kept = 0;
    for (int i = 0; i < n; i++) {
      const int a = chosen[i];
      const bool blocked = newton[i] < 0.0 ? origin[a] <= lowest[a] : origin[a] >= highest[a];
      heading[a] = blocked ? 0.0 : finiteOrZero(newton[i] / rootDiagonal[a]);
      chosen[kept] = a;
      if (!blocked) kept++;
    }
    n = kept < n ? kept : 0;
  }
}

static COLD bool solveEachMove(int m, const double *u, int uAt) {
  for (int a = 0; a < m; a++) {
    const double pull = forceOn(a);
    if (lowest[a] == highest[a] || fabs(pull) <= unitForce[a]) continue;
    for (int b = 0; b < m; b++) heading[b] = a == b ? -pull / rootDiagonal[a] / rootDiagonal[a] : 0.0;
    if (!searchLine(m, u, uAt)) return false;
  }
  return true;
}

// An unknown in a small unit has large forces, as its coupling to the strain shows.
static COLD void scaleByCoupling(int m, double modulus) {
  for (int a = 0; a < m; a++) {
    double coupled = 0.0;
    for (int k = 0; k < STRAINS; k++) {
      if (setsScale(k)) coupled = most(coupled, fabs(finiteOrZero(hessian[a * WIDTH + m + OUTER + k])));
    }
    unitForce[a] = most(unitForce[a], accuracy[0] * least(rootWeight[a], coupled / sqrt(modulus)));
  }
}

// From x, at fixed multipliers. Returns as descend does.
static COLD int findRoot(double modulus, const double *u, int uAt) {
  if (!evaluateThawed(0, u, uAt)) return -1;
  double before = INFINITY, best = INFINITY;
  bool swept = false;
  for (int pass = 0, idle = 0; pass < 200 && idle < 20 + 2 * UNKNOWNS; pass++) {
    troubled[FIRST_STRAIN] = 0.0;
    keepFrozen();
    const int m = chooseMoves();
    measureCurvature(m, modulus, u, uAt);
    measureSize(m, modulus);
    double residual = forceResidual(m);
    const bool probed = residual > 10.0;
    if (probed) {
      measureCoupling(m, GIVEN, u, uAt);
      scaleByCoupling(m, modulus);
      thawHessian(m);
      if (!holdAtJumps(m, idle > 2 || pass > 15, modulus, u, uAt)) return -1;
      residual = forceResidual(m);
    }
    const bool stalled = !(residual < 0.3 * before);
    if (residual <= 10.0 || (residual <= ACCEPTED && stalled)) {
      before = INFINITY;
      if (ROUGH > 0 && leaveTie(m, modulus, u, uAt)) continue;
      // Solving for implicit values, next to this point, has overwritten its curvature.
      if (IMPLICIT > 0 && (ROUGH > 0 || probed)) measureCurvature(m, modulus, u, uAt);
      return m;
    }
    idle = residual < 0.7 * best ? 0 : idle + 1;
    best = least(best, residual);
    before = residual;
    for (int a = 0; a < m; a++) target[a] = origin[a];
    swept = stalled && !swept;
    if (!swept) headForRoot(m);
    if (!(swept ? solveEachMove(m, u, uAt) : searchLine(m, u, uAt))) return -1;
  }
  return -1;
}
`;
