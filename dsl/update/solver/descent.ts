import type { PortableC } from "../../portable.ts";

/**
 * The fast way: a trust-region iteration on Φ, at fixed frozen values. Forces are
 * divided by the root of their move's curvature, which makes them comparable
 * whatever their units.
 */
export const DESCENT: PortableC = `
POOLED double keptCoefficient[POWERS + 1];

static bool evaluateAt(const double *u, int uAt) {
  evaluate(u, uAt);
  return isFiniteHere();
}

// Lists in chosen the moves that no bound holds, with their laws evaluated.
static int chooseInterior(int m) {
  int n = 0;
  for (int a = 0; a < m; a++) {
    if (origin[a] <= lowest[a] || origin[a] >= highest[a]) continue;
    chosen[n] = a;
    n++;
  }
  measureLaws(n, chosen);
  return n;
}

// Whether the step is concave along a move or in a norm. Slip systems form saddles among themselves, and those stand.
static bool mayBeSaddle(int m) {
  for (int a = 0; a < m; a++) {
    if (moveKind[a] == TURN ? slope[UNKNOWNS + moveOwner[a]] < 0.0 : POWERS == 0 && hessian[a * WIDTH + a] < 0.0) return true;
  }
  return KINKS == 0;
}

// A step can start on a hilltop, such as that between two wells, and symmetry then keeps it there.
static bool leaveSaddle(int m, double modulus) {
  const int n = chooseInterior(m);
  factorise(n, false);
  for (int i = 0; i < n; i++) {
    const int a = chosen[i];
    if (pivot[i] > 0.0 || -pivot[i] * weight[a] > 1e6) continue;
    for (int b = 0; b < m; b++) target[b] = origin[b];
    const double kick = moveKind[a] == PLAIN ? 1e-4 * sqrt(modulus / weight[a]) : 1e-2 * x[UNKNOWNS + moveOwner[a]];
    target[a] = least(highest[a], origin[a] + kick);
    moveTo(m, target);
    return true;
  }
  return false;
}

// Returns the number of moves where Newton's step is negligible, and their curvature is then known; or -1.
static int descend(double modulus, const double *u, int uAt) {
  double strain = 0.0, reach = -1.0, before = INFINITY;
  for (int v = FIRST_STRAIN; v < VARIABLES; v++) if (setsScale(v - FIRST_STRAIN)) strain = most(strain, fabs(x[v]));
  int kicks = 0, cuts = 0;
  if (!evaluateAt(u, uAt)) return -1;
  for (int pass = 0; pass < 200; pass++) {
    const int m = chooseMoves();
    measureCurvature(m, modulus, u, uAt);
    const double size = measureSize(m, modulus);
    // Against a steep barrier, the last digit of a move is worth more than the accuracy.
    double residual = 0.0, resolution = accuracy[0];
    for (int a = 0; a < m; a++) {
      residual = most(residual, fabs(force[a]) / rootWeight[a]);
      resolution = most(resolution, 1e-15 * fabs(origin[a]) * rootWeight[a]);
    }
    if (!(residual < INFINITY)) return -1;
    const bool atRoundingLevel = residual <= ACCEPTED * accuracy[0] && residual > 0.5 * before;
    if (residual <= resolution || atRoundingLevel) {
      if (kicks == UNKNOWNS || !mayBeSaddle(m) || !leaveSaddle(m, modulus)) return m;
      kicks++;
      reach = -1.0;
      before = INFINITY;
      if (!evaluateAt(u, uAt)) return -1;
      continue;
    }
    before = residual;
    if (reach < 0.0) reach = 1e3 * residual;
    const double start = potential[0];
    // Terms that cancel, such as the misfits of two wells, can hide a larger strain.
    const double noise = 1e-14 * (fabs(start) + size * size + modulus * (pass < 20 ? strain * strain : most(1.0, strain * strain)));
    const double tolerance = most(1e-7 * residual, 0.3 * resolution);
    for (; ; cuts++) {
      if (cuts == 60) return -1;
      const double predicted = minimiseModel(m, reach, tolerance);
      double length = 0.0;
      for (int a = 0; a < m; a++) length = most(length, fabs(target[a] - origin[a]) * rootWeight[a]);
      for (int a = 0; a < m && POWERS == 0; a++) {
        // A move that leaves its bound by less than the model's own error stays there, as a flow does at the apex of a cone.
        if (origin[a] == lowest[a] && (target[a] - origin[a]) * rootWeight[a] < least(tolerance, 0.1 * length)) target[a] = origin[a];
      }
      for (int j = 0; j < POWERS; j++) keptCoefficient[j] = coefficient[j];
      moveTo(m, target);
      const bool finite = evaluateAt(u, uAt);
      const double gained = potential[0] - start;
      if (finite && gained <= 0.01 * predicted + noise) {
        if (gained <= 0.5 * predicted + noise) reach = most(reach, 10.0 * length);
        break;
      }
      for (int j = 0; j < POWERS; j++) coefficient[j] = keptCoefficient[j];
      reach = (finite ? 0.25 : 0.1) * length;
    }
  }
  return -1;
}
`;
