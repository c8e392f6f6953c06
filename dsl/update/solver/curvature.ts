import type { PortableC } from "../../portable.ts";

/**
 * Second derivatives, a vector of directions at a time. The m moves come first
 * and the given variables follow them, so no lane of a vector goes to waste.
 * Row a of `hessian` is the change of the force on move a along each direction.
 */
export const CURVATURE: PortableC = `
POOLED double hessian[UNKNOWNS * WIDTH + 1];
POOLED double weight[UNKNOWNS + 1];
POOLED double rootWeight[UNKNOWNS + 1];

// Differentiates along the directions from first, which starts a vector, up to last.
static void measureColumns(int m, int first, int last, const double *u, int uAt) {
  for (int lane = first; lane < last; lane += LANES) {
    if (lane >= m) clearLanes(lane);
    for (int c = lane < m ? m : lane; c < lane + LANES && c < m + GIVEN; c++) {
      direction[(FIRST_OUTER + c - m) * WIDTH + c] = 1.0;
    }
    curve(u, uAt, lane);
  }
  const int n = last - first;
  for (int a = 0; a < m; a++) {
    const int k = moveOwner[a], at = a * WIDTH + first;
    const int own = moveKind[a] == PLAIN ? k : UNKNOWNS + k;
    copyRow(n, hessian, at, moveKind[a] == TURN ? 0.0 : 1.0, response, own * WIDTH + first);
    if (moveKind[a] == PLAIN) continue;
    for (int v = kinkStart[k]; v < kinkStart[k + 1]; v++) {
      addToRow(n, hessian, at, direction[v * WIDTH + a], response, v * WIDTH + first);
    }
  }
}

static void measureCurvature(int m, double modulus, const double *u, int uAt) {
  measureColumns(m, 0, m, u, uAt);
  for (int a = 0; a < m; a++) {
    if (moveKind[a] == TURN) {
      const int radius = UNKNOWNS + moveOwner[a];
      hessian[a * WIDTH + a] += slope[radius] / x[radius];
    }
    const double own = fabs(hessian[a * WIDTH + a]);
    weight[a] = own > 0.0 && own < INFINITY ? own : modulus;
    rootWeight[a] = sqrt(weight[a]);
  }
}

// Goes on from measureCurvature to the first count of the given variables.
static void measureCoupling(int m, int count, const double *u, int uAt) {
  measureColumns(m, (m + LANES - 1) & -LANES, m + count, u, uAt);
}
`;
