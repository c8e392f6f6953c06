import type { PortableC } from "../../portable.ts";

/**
 * A move is a coordinate of one iteration: a plain unknown, the radius of a
 * kink along a unit vector, or a turn of a kink away from that vector. Move a is
 * column a of `direction`.
 */
export const MOVES: PortableC = `
enum { PLAIN = 0, RADIAL = 1, TURN = 2 };
POOLED int moveKind[UNKNOWNS + 1];
POOLED int moveOwner[UNKNOWNS + 1];
POOLED double origin[UNKNOWNS + 1];
POOLED double lowest[UNKNOWNS + 1];
POOLED double highest[UNKNOWNS + 1];
POOLED double force[UNKNOWNS + 1];
POOLED double unit[UNKNOWNS + 1];
POOLED double departure[UNKNOWNS + 1];

static void updateRadii(void) {
  for (int k = 0; k < KINKS; k++) {
    double square = 0.0;
    for (int v = kinkStart[k]; v < kinkStart[k + 1]; v++) square += x[v] * x[v];
    x[UNKNOWNS + k] = sqrt(square);
  }
}

static void clearLanes(int lane) {
  for (int v = 0; v < VARIABLES; v++) {
    SIMD for (int i = 0; i < LANES; i++) direction[v * WIDTH + lane + i] = 0.0;
  }
}

// Makes move a, unless a bound holds it against its force.
static inline bool offer(int a, int kind, int owner, double from, double low, double high, double pull) {
  if ((from <= low && pull >= 0.0) || (from >= high && pull <= 0.0)) return false;
  moveKind[a] = kind;
  moveOwner[a] = owner;
  origin[a] = from;
  lowest[a] = low;
  highest[a] = high;
  force[a] = pull;
  if (a % LANES == 0) clearLanes(a);
  return true;
}

// The other columns of the reflection that takes the first axis to the unit vector.
static int offerTurns(int m, int k) {
  const int first = kinkStart[k], last = kinkStart[k + 1];
  const double mirror = unit[first] + (unit[first] < 0.0 ? -1.0 : 1.0);
  for (int j = first + 1; j < last; j++) {
    offer(m, TURN, k, 0.0, -INFINITY, INFINITY, 0.0);
    const double share = unit[j] / fabs(mirror);
    for (int v = first; v < last; v++) {
      const double entry = (v == j ? 1.0 : 0.0) - share * (v == first ? mirror : unit[v]);
      direction[v * WIDTH + m] = entry;
      force[m] += entry * slope[v];
    }
    m++;
  }
  return m;
}

static int offerKink(int m, int k) {
  const int first = kinkStart[k], last = kinkStart[k + 1];
  const double radius = x[UNKNOWNS + k];
  double low = 0.0, high = upper[first];
  if (last == first + 1) {
    double sign = (radius > 0.0 ? x[first] : -slope[first]) < 0.0 ? -1.0 : 1.0;
    if (radius == 0.0 && upper[first] <= 0.0) sign = -1.0;
    if (radius == 0.0 && lower[first] >= 0.0) sign = 1.0;
    unit[first] = sign;
    low = most(0.0, least(sign * lower[first], sign * upper[first]));
    high = most(sign * lower[first], sign * upper[first]);
  } else {
    double drive = 0.0;
    for (int v = first; v < last; v++) drive += slope[v] * slope[v];
    drive = sqrt(drive);
    for (int v = first; v < last; v++) {
      unit[v] = radius > 0.0 ? x[v] / radius : drive > 0.0 ? -slope[v] / drive : v == first ? 1.0 : 0.0;
    }
  }
  double pull = slope[UNKNOWNS + k];
  for (int v = first; v < last; v++) pull += unit[v] * slope[v];
  if (!offer(m, RADIAL, k, radius, low, high, pull)) return m;
  for (int v = first; v < last; v++) direction[v * WIDTH + m] = unit[v];
  direction[(UNKNOWNS + k) * WIDTH + m] = 1.0;
  return radius > 0.0 ? offerTurns(m + 1, k) : m + 1;
}

// Returns the number of moves.
static int chooseMoves(void) {
  int m = 0;
  for (int k = 0; k < KINKS; k++) m = offerKink(m, k);
  for (int v = kinkStart[KINKS]; v < UNKNOWNS; v++) {
    if (!offer(m, PLAIN, v, x[v], lower[v], upper[v], slope[v])) continue;
    direction[v * WIDTH + m] = 1.0;
    m++;
  }
  for (int v = 0; v < UNKNOWNS; v++) departure[v] = x[v];
  return m;
}

// A turn shrinks with its radius, so that a kink can come to rest exactly.
static void moveTo(int m, const double *target) {
  double shrink = 1.0;
  for (int v = 0; v < UNKNOWNS; v++) x[v] = departure[v];
  for (int a = 0; a < m; a++) {
    const int k = moveOwner[a];
    if (moveKind[a] == PLAIN) x[k] = target[a];
    else if (moveKind[a] == RADIAL) {
      shrink = target[a] < origin[a] ? target[a] / origin[a] : 1.0;
      for (int v = kinkStart[k]; v < kinkStart[k + 1]; v++) x[v] = target[a] * unit[v];
    } else {
      for (int v = kinkStart[k]; v < kinkStart[k + 1]; v++) {
        x[v] += shrink * target[a] * direction[v * WIDTH + a];
      }
    }
  }
  updateRadii();
}
`;
