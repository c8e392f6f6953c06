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

// Differentiates along the vector of directions that starts at lane.
static void measureLanes(int m, int lane, const double *u, int uAt) {
  if (lane >= m) clearLanes(lane);
  for (int c = lane < m ? m : lane; c < lane + LANES && c < m + GIVEN; c++) {
    direction[(FIRST_OUTER + c - m) * WIDTH + c] = 1.0;
  }
  curve(u, uAt, lane);
  for (int a = 0; a < m; a++) {
    const int k = moveOwner[a], at = a * WIDTH + lane;
    if (moveKind[a] == PLAIN) {
      copyRow(LANES, hessian, at, 1.0, response, k * WIDTH + lane);
      continue;
    }
    copyRow(LANES, hessian, at, moveKind[a] == RADIAL ? 1.0 : 0.0, response, (UNKNOWNS + k) * WIDTH + lane);
    for (int v = kinkStart[k]; v < kinkStart[k + 1]; v++) {
      addToRow(LANES, hessian, at, direction[v * WIDTH + a], response, v * WIDTH + lane);
    }
  }
}

static void measureCurvature(int m, double modulus, const double *u, int uAt) {
  for (int lane = 0; lane < m; lane += LANES) measureLanes(m, lane, u, uAt);
  for (int a = 0; a < m; a++) {
    if (moveKind[a] == TURN) {
      const int radius = UNKNOWNS + moveOwner[a];
      hessian[a * WIDTH + a] += slope[radius] / x[radius];
    }
    const double own = fabs(hessian[a * WIDTH + a]);
    weight[a] = own > 0.0 ? own : modulus;
    rootWeight[a] = sqrt(weight[a]);
  }
}

// Goes on from measureCurvature to the first count of the given variables.
static void measureCoupling(int m, int count, const double *u, int uAt) {
  for (int lane = quotient(m + LANES - 1, LANES) * LANES; lane < m + count; lane += LANES) {
    measureLanes(m, lane, u, uAt);
  }
}
`;
