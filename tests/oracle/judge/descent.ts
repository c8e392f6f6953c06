import {
  along,
  combine,
  dot,
  norm,
  scaled,
  solve,
  type Vector,
} from "./algebra.ts";

/** By central differences along the orthonormal `basis`, and within its span. */
export function slopeOf(
  height: (point: Vector) => number,
  point: Vector,
  basis: readonly Vector[],
  h: number,
): Vector {
  const slopes = basis.map((axis) =>
    (height(along(point, h, axis)) - height(along(point, -h, axis))) / (2 * h)
  );
  return combine(slopes.map((s) => Number.isFinite(s) ? s : 0), basis);
}

/**
 * The point nearest to the origin in the convex hull of `corners` (Wolfe 1976).
 * It starts from `weights`, and drops from both lists what it does not need.
 */
function nearestInHull(corners: Vector[], weights: number[]): Vector {
  while (corners.length > 1) {
    const edges = corners.slice(1).map((one) => along(one, -1, corners[0]));
    const shares = solve(
      edges.map((a) => edges.map((b) => dot(a, b))),
      edges.map((edge) => -dot(edge, corners[0])),
    );
    const best = [shares.reduce((rest, one) => rest - one, 1), ...shares];
    if (!best.every(Number.isFinite)) return scaled(corners[0], 0);
    const reach = best.map((w, k) => w < 0 ? weights[k] / (weights[k] - w) : 1);
    const share = Math.min(...reach);
    best.forEach((w, k) => weights[k] += share * (w - weights[k]));
    if (share === 1) break;
    for (const list of [corners, weights]) list.splice(reach.indexOf(share), 1);
  }
  return combine(weights, corners);
}

/**
 * Ever better guesses at the steepest way down from `point`, which may lie on
 * kinks: each opposes all the slopes that the earlier ones met at `radius`.
 * It ends when those slopes balance to within `flat`.
 */
export function* waysDown(
  height: (point: Vector) => number,
  point: Vector,
  basis: readonly Vector[],
  radius: number,
  flat: number,
): Generator<Vector> {
  const h = radius / 128;
  const [corners, weights]: [Vector[], number[]] = [[], []];
  // On a kink this is a mean over its sides, which only serves as a start.
  let slope = slopeOf(height, point, basis, h);
  for (let k = 0; k < 10 + 2 * basis.length && norm(slope) > flat; k++) {
    const direction = scaled(slope, -1 / norm(slope));
    yield direction;
    corners.push(slopeOf(height, along(point, radius, direction), basis, h));
    weights.push(k === 0 ? 1 : 0);
    const last = k === 0 ? Infinity : norm(slope);
    slope = nearestInHull(corners, weights);
    if (norm(slope) >= last || corners.length > basis.length) return;
  }
}
