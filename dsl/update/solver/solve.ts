import type { PortableC } from "../../portable.ts";

/** Tries the ways to solve a point, from the fastest, until one passes `isSolved`. */
export const SOLVE: PortableC = `
enum { PATIENT = 50 };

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
  patience[0] = PATIENT;
  if (!startFrom(0.0) || (FROZEN > 0 && !evaluateThawed(0, u, uAt))) return -1;
  int m = UNKNOWNS > 0 ? balance(modulus, u, uAt) : 0;
  if (m < 0 || (UNKNOWNS > 0 && ROUGH == 0 && isSolved(m, modulus, u, uAt))) return m;
  m = findSolution(modulus, u, uAt);
  return isSolved(m, modulus, u, uAt) ? m : -1;
}

// From the old state; or from next to it, if the law has no value there, as p^-0.5 has none at p = 0.
static COLD int solveFromRest(double modulus, const double *u, int uAt) {
  troubled[FIRST_STRAIN] = 0.0;
  for (int attempt = 0; attempt < 4; attempt++) {
    const double kick = attempt == 0 ? 0.0 : attempt == 1 ? 1e-12 : attempt == 2 ? 1e-4 : 0.5;
    for (int v = 0; v < UNKNOWNS; v++) x[v] = kick;
    if (!startFrom(kick)) return -1;
    // The trial stress may overflow an exponential that the solution does not.
    if (EXPONENTIALS > 0) ceiling[0] = 60.0;
    if (!evaluateThawed(0, u, uAt)) continue;
    int m = findSolution(modulus, u, uAt);
    if (EXPONENTIALS > 0 && m >= 0) {
      ceiling[0] = INFINITY;
      m = findSolution(modulus, u, uAt);
    }
    if (isSolved(m, modulus, u, uAt)) return m;
    for (int v = 0; v < FIRST_STRAIN && troubled[FIRST_STRAIN] > 0.0; v++) x[v] = troubled[v];
    return -1;
  }
  return -1;
}

// Waiting keeps two stiff flows from running away together, but can carry a flow past a pole.
static COLD int solveGenerally(double modulus, const double *u, int uAt) {
  const int m = solveFromRest(modulus, u, uAt);
  patience[0] = 0;
  return m < 0 && IMPLICIT > 1 ? solveFromRest(modulus, u, uAt) : m;
}

// Whether an unknown rests with no force on it and no threshold, as a dashpot does. The tangent must let it move.
static bool restsIdly(double modulus) {
  const double faint = 100.0 * accuracy[0] * sqrt(modulus);
  for (int k = 0; k < KINKS; k++) {
    double size = fabs(slope[UNKNOWNS + k]) + modulus * x[UNKNOWNS + k];
    if (size > faint || lower[kinkStart[k]] == upper[kinkStart[k]]) continue;
    for (int v = kinkStart[k]; v < kinkStart[k + 1]; v++) size += fabs(slope[v]);
    if (size <= faint) return true;
  }
  for (int v = kinkStart[KINKS]; v < UNKNOWNS; v++) {
    if (x[v] == 0.0 && lower[v] == 0.0 && upper[v] > 0.0 && fabs(slope[v]) <= 1e-20 * modulus) return true;
  }
  return false;
}

// An equation or a jump holds an unknown at rest, or at a bound, only to rounding. This makes it exact.
static void snap(int m, double modulus, const double *u, int uAt) {
  if (OUTER == FROZEN && ROUGH == 0) return;
  bool moved = false, resting = false;
  for (int a = 0; a < m; a++) {
    const double near = 100.0 * accuracy[0] / rootWeight[a] + 1e6 * TINY;
    target[a] = moveKind[a] == TURN || fabs(origin[a]) <= near ? 0.0 : origin[a];
    if (lowest[a] < highest[a] && target[a] - lowest[a] <= near) target[a] = lowest[a];
    if (lowest[a] < highest[a] && highest[a] - target[a] <= near) target[a] = highest[a];
    moved = moved || target[a] != origin[a];
    if (moveKind[a] != TURN) resting = target[a] == lowest[a] || target[a] == highest[a];
    // The tangent leaves out a move that has no room.
    if (resting) highest[a] = lowest[a];
  }
  if (!moved) return;
  moveTo(m, target);
  evaluateExplicit(u, uAt);
  measureCurvature(m, modulus, u, uAt);
}
`;
