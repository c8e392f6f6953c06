import type { PortableC } from "../../portable.ts";

/**
 * Takes the moves from `target` along `heading`, to where the force along that
 * path changes sign. It needs no potential, and frozen values follow the unknowns.
 */
export const LINE_SEARCH: PortableC = `
POOLED double heading[UNKNOWNS + 1];
// The length at which each move meets its bound.
POOLED double lengthToBound[UNKNOWNS + 1];
// The implicit frozen values at the last point that had a value.
POOLED double goodFrozen[IMPLICIT + 1];
// The last point that had none, and then whether there was one.
POOLED double troubled[FIRST_STRAIN + 1];

static COLD bool evaluateMoves(int m, const double *positions, const double *u, int uAt) {
  moveTo(m, positions);
  for (int j = 0; j < IMPLICIT; j++) x[FIRST_OUTER + j] = goodFrozen[j];
  if (evaluateThawed(m, u, uAt)) return true;
  for (int v = 0; v < FIRST_STRAIN; v++) troubled[v] = x[v];
  troubled[FIRST_STRAIN] = 1.0;
  return false;
}

static void keepFrozen(void) {
  for (int j = 0; j < IMPLICIT; j++) goodFrozen[j] = x[FIRST_OUTER + j];
}

// The force on a move at the present x, which need not be where it was chosen.
static COLD double forceOn(int a) {
  const int k = moveOwner[a];
  if (moveKind[a] == PLAIN) return slope[k];
  const double radius = x[UNKNOWNS + k];
  double pull = 0.0, growth = radius == 0.0 && moveKind[a] == RADIAL ? 1.0 : 0.0;
  for (int v = kinkStart[k]; v < kinkStart[k + 1]; v++) {
    pull += direction[v * WIDTH + a] * slope[v];
    if (radius > 0.0) growth += direction[v * WIDTH + a] * (x[v] / radius);
  }
  return pull + growth * slope[UNKNOWNS + k];
}

static COLD void placeTrial(int m, double length) {
  for (int a = 0; a < m; a++) {
    const double bound = heading[a] < 0.0 ? lowest[a] : highest[a];
    trial[a] = heading[a] == 0.0 ? target[a] : length >= lengthToBound[a] ? bound : target[a] + length * heading[a];
  }
}

// The force along the path that moveTo takes, at trial.
static COLD double forceAlong(int m, double length) {
  double sum = 0.0, shrink = 1.0, shrinking = 0.0;
  for (int a = 0; a < m; a++) {
    double rate = length <= lengthToBound[a] ? heading[a] : 0.0;
    if (moveKind[a] == RADIAL) {
      shrink = trial[a] < origin[a] ? trial[a] / origin[a] : 1.0;
      shrinking = trial[a] < origin[a] ? rate / origin[a] : 0.0;
    }
    if (moveKind[a] == TURN) rate = shrink * rate + shrinking * trial[a];
    if (rate != 0.0) sum += rate * forceOn(a);
  }
  return sum;
}

// The step must be evaluated at target, and is left so. Returns whether it has a value there.
static COLD bool searchLine(int m, const double *u, int uAt) {
  double shortest = INFINITY, longest = 0.0;
  for (int a = 0; a < m; a++) {
    lengthToBound[a] = INFINITY;
    if (heading[a] == 0.0) continue;
    lengthToBound[a] = ((heading[a] < 0.0 ? lowest[a] : highest[a]) - target[a]) / heading[a];
    longest = most(longest, lengthToBound[a]);
    shortest = least(shortest, (1e-17 * fabs(target[a]) + 1e-6 * TINY) / fabs(heading[a]));
  }
  placeTrial(m, 0.0);
  const double first = forceAlong(m, 0.0);
  if (!(first < 0.0 && first > -INFINITY)) return true;
  double length = least(1.0, longest), tried = 0.0;
  openBracket(MOVE_BRACKET);
  while (length > 0.0) {
    placeTrial(m, length);
    const double value = evaluateMoves(m, trial, u, uAt) ? forceAlong(m, length) / first : NAN;
    if (value > 0.0) keepFrozen();
    tried = length;
    length = narrowBracket(MOVE_BRACKET, length, value, shortest, longest);
  }
  placeTrial(m, bracket[MOVE_BRACKET + BRACKET_LOW]);
  for (int a = 0; a < m; a++) target[a] = trial[a];
  return bracket[MOVE_BRACKET + BRACKET_LOW] == tried || evaluateMoves(m, target, u, uAt);
}
`;
