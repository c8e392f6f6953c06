import type { PortableC } from "../../portable.ts";

/**
 * Where a force jumps, no point makes it small: at a kink that the compiler has not
 * found, or where a slope is so steep that the root lies between two numbers. Zero is
 * then among the forces next to the point, and that is shown by evaluating them.
 */
export const JUMPS: PortableC = `
POOLED double slopeBefore[VARIABLES + 1];
POOLED double jumpTo[UNKNOWNS + 1];

// Whether going to trial has changed only the force on move a, or made others that rest resist more.
static COLD bool jumpsAlone(int a, double modulus) {
  const int k = moveOwner[a];
  const bool radial = moveKind[a] == RADIAL, single = !radial || kinkStart[k + 1] == kinkStart[k] + 1;
  for (int v = 0; v < VARIABLES; v++) {
    if (v >= FIRST_OUTER && v < FIRST_STRAIN) continue;
    if ((radial && v == UNKNOWNS + k) || (single && v == (radial ? kinkStart[k] : k))) continue;
    const double change = slope[v] - slopeBefore[v];
    if (fabs(change) <= 10.0 * ACCEPTED * accuracy[0] * sqrt(modulus) + 1e-10 * fabs(slope[v])) continue;
    if (v >= FIRST_OUTER || !(change > 0.0) || x[v] > (v < UNKNOWNS ? lower[v] : 0.0) + 1e6 * TINY) return false;
  }
  return true;
}

// Holds each move whose force changes sign within a negligible distance, one by one and all together.
// The distance is a rounding error; or, if the iteration is stuck, one over which the force does no work to speak of.
static COLD bool holdAtJumps(int m, bool stuck, double modulus, const double *u, int uAt) {
  int probes = 0, held = 0;
  for (int v = 0; v < VARIABLES; v++) slopeBefore[v] = slope[v];
  for (int a = 0; a < m; a++) {
    jumpTo[a] = origin[a];
    if (moveKind[a] == TURN || fabs(force[a]) <= ACCEPTED * unitForce[a]) continue;
    const double distance = 1e-15 * fabs(origin[a]) + (origin[a] == 0.0 || stuck ? TINY : 0.0) + (stuck ? accuracy[0] * accuracy[0] / fabs(force[a]) : 0.0);
    for (int b = 0; b < m; b++) trial[b] = origin[b];
    trial[a] = least(highest[a], most(lowest[a], origin[a] + (force[a] < 0.0 ? distance : -distance)));
    probes++;
    if (!evaluateMoves(m, trial, u, uAt) || forceOn(a) * force[a] > 0.0 || !jumpsAlone(a, modulus)) continue;
    jumpTo[a] = trial[a];
    held++;
  }
  bool together = held < 2 || evaluateMoves(m, jumpTo, u, uAt);
  for (int a = 0; a < m && held > 1; a++) together = together && (jumpTo[a] == origin[a] || forceOn(a) * force[a] <= 0.0);
  for (int a = 0; a < m && together; a++) {
    if (jumpTo[a] == origin[a]) continue;
    force[a] = 0.0;
    lowest[a] = origin[a];
    highest[a] = origin[a];
  }
  return probes == 0 || evaluateMoves(m, origin, u, uAt);
}

// At a tie an 'if' shows the slope of one branch only. This tries both sides of each
// unknown at rest, and returns whether it has left x on a side that leads downhill.
static COLD bool leaveTie(int m, double modulus, const double *u, int uAt) {
  for (int v = 0; v < VARIABLES; v++) slopeBefore[v] = slope[v];
  bool tried = false;
  for (int k = 0; k < KINKS + UNKNOWNS - kinkStart[KINKS]; k++) {
    const int first = k < KINKS ? kinkStart[k] : kinkStart[KINKS] + k - KINKS, last = k < KINKS ? kinkStart[k + 1] : first + 1;
    if (x[k < KINKS ? UNKNOWNS + k : first] != 0.0) continue;
    double drive = 0.0;
    for (int v = first; v < last; v++) drive += slopeBefore[v] * slopeBefore[v];
    for (int side = -1; side <= (last > first + 1 ? -1 : 1); side += 2) {
      if (side * TINY < lower[first] || side * TINY > upper[first] || upper[first] == lower[first]) continue;
      for (int v = first; v < last; v++) x[v] = side * TINY * (last > first + 1 && drive > 0.0 ? slopeBefore[v] / sqrt(drive) : 1.0);
      updateRadii();
      tried = true;
      if (evaluateThawed(m, u, uAt)) {
        double pull = k < KINKS ? slope[UNKNOWNS + k] : 0.0;
        for (int v = first; v < last; v++) pull += slope[v] * (x[v] / TINY);
        if (pull < -10.0 * ACCEPTED * accuracy[0] * sqrt(modulus)) return true;
      }
      for (int v = first; v < last; v++) x[v] = 0.0;
    }
  }
  return tried && !evaluateMoves(m, origin, u, uAt);
}
`;
