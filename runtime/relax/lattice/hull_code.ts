import type { PortableC } from "../../../dsl/portable.ts";

/** A chord must undercut a node by this share of its ends' energies, or rounding would split flat parts for ever. */
const MARGIN = 1e-13;

/**
 * The routines of a sweep. Energies are finite or +∞. `counts`, `strides` and
 * `moves` have one number for each of `axes`, the fastest in memory last.
 * `splits` are as `splits.ts` describes them, and of the given type.
 */
export function hullCode(type: "int" | "double"): PortableC {
  const tables = `const double *before, double *after, ${type} *splits`;
  return `
LOCAL int from[9];
LOCAL int width[9];
LOCAL int offset[9];

// Lines of three nodes, side by side: most lines of a box with short sides.
static inline void lowerTriples(${tables}, int start, int run, int jump, double longest) {
  SIMD for (int node = start + jump; node < start + jump + run; node++) {
    const double left = before[node - jump], right = before[node + jump];
    const double chord = 0.5 * (left + right);
    if (chord + ${MARGIN / 2} * (fabs(left) + fabs(right)) < after[node]) {
      after[node] = chord;
      splits[node] = (node - jump) * longest + 1.0;
    }
  }
}

// The lower hull of one line, by the scan of Graham (1972).
static inline void lowerLine(${tables}, int start, int length, int jump, double longest, int *places, double *heights, int bottom) {
  int top = bottom - 1;
  for (int i = 0; i < length; i++) {
    const double height = before[start + i * jump];
    if (height == INFINITY) continue;
    while (top > bottom && (heights[top] - heights[top - 1]) * (i - places[top]) >= (height - heights[top]) * (places[top] - places[top - 1])) top--;
    top++;
    places[top] = i;
    heights[top] = height;
  }
  if (top - bottom == length - 1) return;
  for (int k = bottom; k < top; k++) {
    const int first = places[k], last = places[k + 1];
    if (last == first + 1) continue;
    const double left = heights[k], right = heights[k + 1], share = 1.0 / (last - first);
    const double code = (start + first * jump) * longest + last;
    for (int i = first + 1; i < last; i++) {
      const int node = start + i * jump;
      const double a = left * ((last - i) * share), b = right * ((i - first) * share);
      if (a + b + ${MARGIN} * (fabs(a) + fabs(b)) < after[node]) {
        after[node] = a + b;
        splits[node] = code - i;
      }
    }
  }
}

// The nodes of a line from this index on, as far as one axis allows.
static inline int nodesAhead(int index, int count, int move, int limit) {
  if (move == 0) return limit;
  const int room = move > 0 ? count - 1 - index : index, pace = move > 0 ? move : -move;
  const int nodes = 1 + (pace == 1 ? room : quotient(room, pace));
  return nodes < limit ? nodes : limit;
}

// Lines that enter through the face of one axis, and of no earlier one, and hold
// three nodes or more start in a box. Sets it, and returns its number of nodes.
static int setStarts(int face, int axes, const int *counts, const int *moves) {
  int total = 1;
  for (int k = 0; k < axes; k++) {
    const int pace = moves[k] > 0 ? moves[k] : -moves[k];
    const int low = k < face ? pace : 0;
    int high = counts[k] - 2 * pace;
    if (k == face && pace < high) high = pace;
    if (high <= low) return 0;
    from[k] = moves[k] < 0 ? counts[k] - high : low;
    width[k] = high - low;
    total *= width[k];
  }
  return total;
}

// The lines of one direction share no node, so threads can take any of them.
void lowerAlong(int rank, int size, ${tables}, int axes, const int *counts, const int *strides, const int *moves, int *places, double *heights, int pitch) {
  const int inner = axes - 1, longest = counts[inner];
  int jump = 0;
  for (int k = 0; k < axes; k++) jump += moves[k] * strides[k];
  for (int face = 0; face < axes; face++) {
    const int total = setStarts(face, axes, counts, moves);
    // Lengths vary across the box, so each thread takes several parts of it.
    const int parts = size * (total < 4096 ? 1 : 4), each = quotient(total, parts);
    for (int part = rank; part < parts && total > 0; part += size) {
      int rest = part * each, left = part == parts - 1 ? total - rest : each;
      for (int k = inner; k >= 0; k--) {
        offset[k] = rest % width[k];
        rest = quotient(rest, width[k]);
      }
      while (left > 0) {
        const int index = from[inner] + offset[inner];
        const int run = width[inner] - offset[inner] < left ? width[inner] - offset[inner] : left;
        int start = index, limit = longest;
        for (int k = 0; k < inner; k++) {
          start += (from[k] + offset[k]) * strides[k];
          limit = nodesAhead(from[k] + offset[k], counts[k], moves[k], limit);
        }
        if (limit == 3) lowerTriples(before, after, splits, start, run, jump, longest);
        for (int i = 0; i < run && limit > 3; i++) {
          const int length = nodesAhead(index + i, longest, moves[inner], limit);
          lowerLine(before, after, splits, start + i, length, jump, longest, places, heights, rank * pitch);
        }
        left -= run;
        offset[inner] += run;
        for (int k = inner; k > 0 && offset[k] == width[k]; k--) {
          offset[k] = 0;
          offset[k - 1] += 1;
        }
      }
    }
  }
}

void beginSweep(int rank, int size, ${tables}, int nodes) {
  const int each = quotient(nodes, size), end = rank == size - 1 ? nodes : (rank + 1) * each;
  SIMD for (int node = rank * each; node < end; node++) {
    after[node] = before[node];
    splits[node] = 0;
  }
}

void measureFalls(int rank, int size, const double *before, const double *after, int nodes, double *falls) {
  const int each = quotient(nodes, size), end = rank == size - 1 ? nodes : (rank + 1) * each;
  double largest = 0.0;
  for (int node = rank * each; node < end; node++) {
    const double fall = before[node] - after[node];
    if (fall > largest) largest = fall;
  }
  falls[rank] = largest;
}
`;
}
