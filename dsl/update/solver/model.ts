import type { PortableC } from "../../portable.ts";

/**
 * Minimises the model of one iteration, a quadratic plus the exact power laws,
 * in a box: an active-set Newton method. Under a power law a step is taken in
 * weight × radius + force, which is close to linear for every exponent.
 */
export const MODEL: PortableC = `
POOLED double target[UNKNOWNS + 1];
POOLED double trial[UNKNOWNS + 1];
POOLED double boxLow[UNKNOWNS + 1];
POOLED double boxHigh[UNKNOWNS + 1];
POOLED double smoothForce[UNKNOWNS + 1];
POOLED double modelForce[UNKNOWNS + 1];
POOLED double startValue[UNKNOWNS + 1];
POOLED double keptForce[UNKNOWNS + 1];
POOLED double keptCurvature[UNKNOWNS + 1];
POOLED double newton[UNKNOWNS + 1];
POOLED double modelChange[SPAN + 1];
POOLED int inverted[UNKNOWNS + 1];
POOLED int unsolved[UNKNOWNS + 1];
POOLED int pending[UNKNOWNS + 1];

// The model at trial, where the laws have been evaluated. Fills modelForce.
static double evaluateModel(int m) {
  double value = 0.0;
  copyRow(m, modelChange, 0, trial[0] - origin[0], hessian, 0);
  for (int b = 1; b < m; b++) addToRow(m, modelChange, 0, trial[b] - origin[b], hessian, b * WIDTH);
  for (int a = 0; a < m; a++) {
    const double change = modelChange[a];
    modelForce[a] = smoothForce[a] + change + lawForce[a];
    value += (smoothForce[a] + 0.5 * change) * (trial[a] - origin[a]) + (lawValue[a] - startValue[a]);
  }
  return value;
}

static inline bool isBlocked(int a, double heading) {
  return (target[a] <= boxLow[a] && heading <= 0.0) || (target[a] >= boxHigh[a] && heading >= 0.0);
}

// Newton's direction for the first n of chosen, less any that it would push
// out of the box. Returns how many are left.
static int newtonDirection(int n) {
  while (n > 0) {
    factorise(n, true);
    for (int i = 0; i < n; i++) newton[i] = -modelForce[chosen[i]];
    substitute(n, newton);
    int kept = 0;
    for (int i = 0; i < n; i++) {
      chosen[kept] = chosen[i];
      if (!isBlocked(chosen[i], newton[i])) kept++;
    }
    if (kept == n) break;
    n = kept;
  }
  return n;
}

// Sets trial, and evaluates the laws there.
static void stepAlong(int n, double length) {
  int far = 0, near = 0;
  for (int i = 0; i < n; i++) {
    const int a = chosen[i];
    const double change = length * newton[i], to = target[a] + change;
    if (POWERS > 0 && hasLaw[a] && fabs(change) > 1e-3 * target[a]) {
      lawForce[a] = keptForce[a];
      lawCurvature[a] = keptCurvature[a];
      lawLoad[a] = weight[a] * to + keptForce[a] + keptCurvature[a] * change;
      if (lawLoad[a] > 0.0) {
        lawRadius[a] = target[a];
        inverted[far] = a;
        far++;
        continue;
      }
      trial[a] = boxLow[a];
    } else {
      const double wall = change < 0.0 ? boxLow[a] : boxHigh[a];
      trial[a] = fabs(change) >= (1.0 - 1e-12) * fabs(wall - target[a]) ? wall : to;
    }
    pending[near] = a;
    if (hasLaw[a]) near++;
  }
  if (POWERS == 0) return;
  for (int i = 0; i < far; i++) unsolved[i] = inverted[i];
  invertLaws(far, unsolved);
  for (int i = 0; i < far; i++) {
    const int a = inverted[i];
    trial[a] = least(boxHigh[a], most(boxLow[a], lawRadius[a]));
    pending[near] = a;
    if (trial[a] != lawRadius[a] || trial[a] == 0.0) near++;
  }
  evaluateLaws(near, pending, trial);
}

// Leaves the minimum in target, and returns the model's value there.
static double minimiseModel(int m, double reach, double tolerance) {
  double noise = 0.0, value = 0.0;
  for (int a = 0; a < m; a++) pending[a] = a;
  evaluateLaws(m, pending, origin);
  for (int a = 0; a < m; a++) {
    const double room = reach / rootWeight[a];
    boxLow[a] = most(lowest[a], origin[a] - room);
    boxHigh[a] = least(highest[a], origin[a] + room);
    target[a] = origin[a];
    trial[a] = origin[a];
    startValue[a] = lawValue[a];
    smoothForce[a] = force[a] - lawForce[a];
    modelForce[a] = force[a];
    noise += 1e-14 * lawValue[a];
  }
  // Bounds are only let go once the moves inside the box are at their best.
  bool release = true;
  for (int pass = 0; pass < 30 + 4 * m; pass++) {
    int n = 0;
    double residual = 0.0;
    for (int a = 0; a < m; a++) {
      keptForce[a] = lawForce[a];
      keptCurvature[a] = lawCurvature[a];
      if (isBlocked(a, release || hasLaw[a] ? -modelForce[a] : 0.0)) continue;
      residual = most(residual, modelForce[a] * modelForce[a] / weight[a]);
      chosen[n] = a;
      n++;
    }
    n = pass > 0 && residual <= tolerance * tolerance ? 0 : newtonDirection(n);
    if (n == 0 && release) break;
    release = true;
    if (n == 0) continue;
    double nearest = 1.0;
    for (int i = 0; i < n; i++) {
      const int a = chosen[i];
      // A steep law is a barrier of its own.
      if (keptCurvature[a] > weight[a] && newton[i] < 0.0) continue;
      nearest = least(nearest, fabs(((newton[i] < 0.0 ? boxLow[a] : boxHigh[a]) - target[a]) / newton[i]));
    }
    double length = 1.0, tried = INFINITY;
    for (int cut = 0; cut < 40; cut++) {
      stepAlong(n, length);
      tried = evaluateModel(m);
      if (tried <= value + noise + 1e-14 * fabs(value)) break;
      length = length > nearest ? nearest : 0.4 * length;
    }
    if (!(tried <= value + noise + 1e-14 * fabs(value))) break;
    value = tried;
    release = length < nearest || nearest == 1.0;
    for (int a = 0; a < m; a++) target[a] = trial[a];
  }
  return value;
}
`;
