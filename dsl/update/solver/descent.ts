import type { PortableC } from "../../portable.ts";

/**
 * The trust-region iteration. Forces are divided by the root of their move's
 * curvature, which makes them comparable whatever their units.
 */
export const DESCENT: PortableC = `
POOLED double accuracy[1];
POOLED double keptCoefficient[POWERS + 1];

static bool evaluateAt(const double *u, int uAt) {
  evaluate(u, uAt);
  double sum = potential[0];
  for (int v = 0; v < VARIABLES; v++) sum += slope[v];
  return fabs(sum) < INFINITY;
}

// Lists in chosen the moves that no bound holds, with their laws evaluated.
static int chooseInterior(int m) {
  int n = 0;
  for (int a = 0; a < m; a++) {
    if (origin[a] <= lowest[a] || origin[a] >= highest[a]) continue;
    chosen[n] = a;
    n++;
  }
  evaluateLaws(n, chosen, origin);
  return n;
}

// A smooth problem can start on a hilltop, such as that between two wells.
static bool leaveSaddle(int m, double modulus) {
  const int n = chooseInterior(m);
  factorise(n, false);
  for (int i = 0; i < n; i++) {
    const int a = chosen[i];
    if (pivot[i] > 0.0 || -pivot[i] * weight[a] > 1e6) continue;
    x[moveOwner[a]] = least(highest[a], origin[a] + 1e-4 * sqrt(modulus / weight[a]));
    return true;
  }
  return false;
}

// Returns the number of moves at the minimum, whose curvature is then known; or -1.
static int descend(double modulus, const double *u, int uAt) {
  double strain = 0.0, reach = -1.0, before = INFINITY, firstSize = 0.0, lastSize = 0.0;
  for (int v = FIRST_STRAIN; v < VARIABLES; v++) if (setsScale(v - FIRST_STRAIN)) strain = most(strain, fabs(x[v]));
  const double stiffness = sqrt(modulus);
  int kicks = 0;
  if (!evaluateAt(u, uAt)) return -1;
  for (int pass = 0; pass < 200; pass++) {
    // Terms that cancel, such as the misfits of two wells, can hide a larger strain.
    if (pass == 20 && strain < 1.0) {
      strain = 1.0;
      reach = -1.0;
    }
    const int m = chooseMoves();
    measureCurvature(m, modulus, u, uAt);
    double residual = 0.0, size = 0.0;
    for (int v = FIRST_STRAIN; v < VARIABLES; v++) if (setsScale(v - FIRST_STRAIN)) size = most(size, fabs(slope[v]));
    size /= stiffness;
    // A stress that runs away must not pass its forces off as rounding errors.
    if (pass == 0) firstSize = size;
    size = least(size, firstSize);
    for (int a = 0; a < m; a++) {
      // A move too small to change a state of size 1 may be all that is left.
      if (pass < 20 || fabs(force[a]) > 4e-16 * weight[a]) residual = most(residual, fabs(force[a]) / rootWeight[a]);
      size = most(size, fabs(origin[a]) * rootWeight[a]);
    }
    if (!(residual < INFINITY)) return -1;
    accuracy[0] = 1e-14 * size + 1e-15 * stiffness * strain;
    // Against a steep barrier every step is tiny, but the curvature falls from one to the next.
    const bool atRoundingLevel = residual <= 1e4 * accuracy[0] && residual > 0.5 * before && size > 0.9 * lastSize;
    lastSize = size;
    if (residual <= accuracy[0] || atRoundingLevel) {
      if (KINKS > 0 || kicks == UNKNOWNS || !leaveSaddle(m, modulus)) return m;
      kicks++;
      reach = -1.0;
      before = INFINITY;
      if (!evaluateAt(u, uAt)) return -1;
      continue;
    }
    before = residual;
    if (reach < 0.0) reach = 1e3 * residual;
    const double start = potential[0];
    const double noise = 1e-14 * (fabs(start) + size * size + modulus * strain * strain);
    for (int cut = 0; ; cut++) {
      if (cut == 40) return -1;
      const double predicted = minimiseModel(m, reach, most(1e-7 * residual, 0.3 * accuracy[0]));
      double length = 0.0;
      for (int a = 0; a < m; a++) length = most(length, fabs(target[a] - origin[a]) * rootWeight[a]);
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
