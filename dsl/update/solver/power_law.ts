import { literal } from "../../portable.ts";
import type { PortableC } from "../../portable.ts";
import { TINY } from "../powers.ts";

/**
 * The power terms of radial moves, as exact functions of their radii. Moves are
 * taken a list at a time, so that their powers can be raised as vectors.
 */
export const POWER_LAW: PortableC = `
static const double TINY = ${literal(TINY)};
POOLED double lawValue[UNKNOWNS + 1];
POOLED double lawForce[UNKNOWNS + 1];
POOLED double lawCurvature[UNKNOWNS + 1];
POOLED int hasLaw[UNKNOWNS + 1];
POOLED double raised[POWERS + LANES];
POOLED double raisedTo[POWERS + LANES];
POOLED int termMove[POWERS + 1];
POOLED int termPower[POWERS + 1];
POOLED double lawLoad[UNKNOWNS + 1];
POOLED double lawTolerance[UNKNOWNS + 1];
POOLED double lawRadius[UNKNOWNS + 1];

static void raiseAll(int n) {
  int lane = 0;
  for (; POWERS > 2 && LANES > 1 && lane + 2 < n; lane += LANES) {
    for (int i = n; i < lane + LANES; i++) {
      raised[i] = 1.0;
      raisedTo[i] = 1.0;
    }
    SIMD for (int i = 0; i < LANES; i++) raised[lane + i] = pow(raised[lane + i], raisedTo[lane + i]);
  }
  for (; lane < n; lane++) raised[lane] = pow(raised[lane], raisedTo[lane]);
}

// Evaluates each listed move a at radius[a]. hasLaw says whether it has any convex power term.
static void evaluateLaws(int n, const int *moves, const double *radius) {
  int terms = 0;
  for (int i = 0; i < n; i++) {
    const int a = moves[i], k = moveOwner[a];
    lawValue[a] = 0.0;
    lawForce[a] = 0.0;
    lawCurvature[a] = 0.0;
    hasLaw[a] = 0;
    if (POWERS == 0 || moveKind[a] != RADIAL) continue;
    for (int j = powerStart[k]; j < powerStart[k + 1]; j++) {
      const double scale = evenScale[j] + oddScale[j] * unit[kinkStart[k]];
      if (!(scale > 0.0 && coefficient[j] > 0.0 && exponent[j] > 1.0)) continue;
      raised[terms] = scale * (radius[a] + TINY);
      raisedTo[terms] = exponent[j];
      termMove[terms] = a;
      termPower[terms] = j;
      terms++;
    }
  }
  if (terms > 0) raiseAll(terms);
  for (int t = 0; t < terms; t++) {
    const int a = termMove[t];
    const double inverse = 1.0 / (radius[a] + TINY), value = coefficient[termPower[t]] * raised[t];
    const double pull = raisedTo[t] * value * inverse;
    lawValue[a] += value;
    lawForce[a] += pull;
    lawCurvature[a] += (raisedTo[t] - 1.0) * pull * inverse;
    hasLaw[a] = 1;
  }
}

// Evaluates the listed moves at their origins, and adds the curvature of the terms that are not convex.
static void measureLaws(int n, const int *moves) {
  evaluateLaws(n, moves, origin);
  for (int i = 0; i < n && POWERS > 0; i++) {
    const int a = moves[i], k = moveOwner[a];
    if (moveKind[a] != RADIAL) continue;
    for (int j = powerStart[k]; j < powerStart[k + 1]; j++) {
      const double scale = evenScale[j] + oddScale[j] * unit[kinkStart[k]], r = origin[a] + TINY;
      if (!(scale > 0.0) || (coefficient[j] > 0.0 && exponent[j] > 1.0)) continue;
      lawCurvature[a] += coefficient[j] * exponent[j] * (exponent[j] - 1.0) * pow(scale * r, exponent[j]) / (r * r);
    }
  }
}

// For each listed move, solves weight * r + lawForce(r) = lawLoad for lawRadius, where
// its law was last evaluated. Both terms are powers, so Newton's method is fast in
// log-log form. A law is left evaluated at its root, unless that is 0. Uses up the list.
static void invertLaws(int n, int *moves) {
  for (int i = 0; i < n; i++) {
    const int a = moves[i];
    const double total = weight[a] * (lawRadius[a] + TINY) + lawForce[a];
    lawTolerance[a] = 1e-3 * least(fabs(total - lawLoad[a]), lawLoad[a]) + 1e-15 * lawLoad[a];
  }
  for (int pass = 0; pass < 60; pass++) {
    int left = 0;
    for (int i = 0; i < n; i++) {
      const int a = moves[i];
      const double r = lawRadius[a] + TINY, total = weight[a] * r + lawForce[a];
      if (pass > 0 && fabs(total - lawLoad[a]) <= lawTolerance[a]) continue;
      raised[left] = total < INFINITY ? lawLoad[a] / total : 1e-3;
      raisedTo[left] = total < INFINITY ? total / ((weight[a] + lawCurvature[a]) * r) : 1.0;
      moves[left] = a;
      left++;
    }
    if (left == 0) return;
    raiseAll(left);
    n = 0;
    for (int i = 0; i < left; i++) {
      const int a = moves[i];
      const double r = least(lawLoad[a] / weight[a], (lawRadius[a] + TINY) * raised[i]);
      lawRadius[a] = r > TINY ? r - TINY : 0.0;
      moves[n] = a;
      if (r > TINY) n++;
    }
    evaluateLaws(n, moves, lawRadius);
  }
}
`;
