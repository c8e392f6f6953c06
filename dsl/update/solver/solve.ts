import type { PortableC } from "../../portable.ts";

/** Tries the ways to solve a point, from the fastest, until one passes `isSolved`. */
export const SOLVE: PortableC = `
// Starts from the unknowns in x, with the implicit frozen values at kick. Returns whether there is room within the bounds.
static bool startFrom(double kick) {
  for (int v = 0; v < UNKNOWNS; v++) {
    if (!(lower[v] <= upper[v])) return false;
    x[v] = least(upper[v], most(lower[v], x[v]));
  }
  updateRadii();
  stiffening[0] = 10.0;
  ceiling[0] = INFINITY;
  for (int j = 0; j < OUTER; j++) x[FIRST_OUTER + j] = j < IMPLICIT ? kick : 0.0;
  return true;
}

// From the unknowns in x. Returns as descend does.
static int solveFast(double modulus, const double *u, int uAt) {
  if (!startFrom(0.0) || (FROZEN > 0 && !evaluateThawed(0, u, uAt))) return -1;
  for (int general = UNKNOWNS > 0 ? 0 : 1; general <= 1; general++) {
    const int m = balance(general == 1, modulus, u, uAt);
    if (m < 0 || ((general == 1 || ROUGH == 0) && isSolved(m, modulus, u, uAt))) return m;
  }
  return -1;
}

// From the old state; or from next to it, if the law has no value there, as p^-0.5 has none at p = 0.
static COLD int solveGenerally(double modulus, const double *u, int uAt) {
  troubled[FIRST_STRAIN] = 0.0;
  for (int attempt = 0; attempt < 4; attempt++) {
    const double kick = attempt == 0 ? 0.0 : attempt == 1 ? 1e-12 : attempt == 2 ? 1e-4 : 0.5;
    for (int v = 0; v < UNKNOWNS; v++) x[v] = kick;
    if (!startFrom(kick)) return -1;
    // The trial stress may overflow an exponential that the solution does not.
    if (EXPONENTIALS > 0) ceiling[0] = 60.0;
    if (!evaluateThawed(0, u, uAt)) continue;
    int m = balance(true, modulus, u, uAt);
    if (EXPONENTIALS > 0 && m >= 0) {
      ceiling[0] = INFINITY;
      m = balance(true, modulus, u, uAt);
    }
    if (isSolved(m, modulus, u, uAt)) return m;
    for (int v = 0; v < FIRST_STRAIN && troubled[FIRST_STRAIN] > 0.0; v++) x[v] = troubled[v];
    return -1;
  }
  return -1;
}

// An equation or a jump holds an unknown at rest, or at a bound, only to rounding. This makes it exact.
static void snap(int m) {
  if (OUTER == FROZEN && ROUGH == 0) return;
  for (int a = 0; a < m; a++) {
    const double near = 100.0 * accuracy[0] / rootWeight[a] + 1e6 * TINY;
    target[a] = fabs(origin[a]) <= near ? 0.0 : origin[a];
    if (lowest[a] == highest[a]) continue;
    if (target[a] - lowest[a] <= near) target[a] = lowest[a];
    if (highest[a] - target[a] <= near) target[a] = highest[a];
    // The tangent leaves out what is at a bound.
    if (target[a] == lowest[a] || target[a] == highest[a]) highest[a] = lowest[a];
  }
  moveTo(m, target);
}
`;
