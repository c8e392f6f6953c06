import type { PortableC } from "../../portable.ts";

/**
 * Finds where a function of a step length changes sign. It is 1 at length 0, and
 * is first tried at 1. Lengths may span a hundred decades, and a NaN counts as too
 * far. Searches nest, each at its own place in `bracket`.
 */
export const BRACKET: PortableC = `
enum { BRACKET_LOW = 0, BRACKET_HIGH = 2, BRACKET_FACTOR = 4, BRACKET_TRIALS = 5, BRACKET_SIZE = 6 };
enum { MOVE_BRACKET = 0, FROZEN_BRACKET = BRACKET_SIZE, MULTIPLIER_BRACKET = 2 * BRACKET_SIZE };
// Each end is followed by the function's value there.
POOLED double bracket[3 * BRACKET_SIZE];

static void openBracket(int at) {
  bracket[at + BRACKET_LOW] = 0.0;
  bracket[at + BRACKET_LOW + 1] = 1.0;
  bracket[at + BRACKET_HIGH] = INFINITY;
  bracket[at + BRACKET_FACTOR] = 2.0;
  bracket[at + BRACKET_TRIALS] = 0.0;
}

// Takes the value at a length, and gives the next length to try; or 0, and then the low end is the answer.
static COLD double narrowBracket(int at, double length, double value, double shortest, double longest) {
  const double trials = bracket[at + BRACKET_TRIALS], factor = bracket[at + BRACKET_FACTOR];
  const bool close = trials == 0.0 ? fabs(value) <= 0.2 : value == 0.0;
  const int end = at + (close || value > 0.0 ? BRACKET_LOW : BRACKET_HIGH);
  bracket[end] = length;
  bracket[end + 1] = value;
  bracket[at + BRACKET_TRIALS] = trials + 1.0;
  const double low = bracket[at + BRACKET_LOW], high = bracket[at + BRACKET_HIGH];
  if (close || low >= longest || high <= shortest || low >= 0.999 * high) return 0.0;
  if (high == INFINITY) {
    bracket[at + BRACKET_FACTOR] = 2.0 * factor;
    return trials < 24.0 ? least(longest, factor * low) : 0.0;
  }
  if (low == 0.0) {
    bracket[at + BRACKET_FACTOR] = least(1e20, factor * factor);
    return high / factor;
  }
  if (high > 4.0 * low) return sqrt(low) * sqrt(high);
  const int turn = trials;
  const double share = bracket[at + BRACKET_LOW + 1] / (bracket[at + BRACKET_LOW + 1] - bracket[at + BRACKET_HIGH + 1]);
  if (turn % 3 == 0 || !(share > 0.0)) return 0.5 * (low + high);
  // Half the final width from either end, so that a good secant closes the bracket.
  return least(0.9995 * high, most(1.0005 * low, low + share * (high - low)));
}
`;
