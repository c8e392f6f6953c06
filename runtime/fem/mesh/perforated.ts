import Delaunator from "delaunator";
import type { Figure } from "../../../dsl/body.ts";
import type { Point } from "../reference/shapes.ts";
import type { Plane } from "./generate.ts";
import { type Circle, seedsOf } from "./seeds.ts";

const SMOOTHINGS = 4;
const REFERENCE = [[0, 0], [1, 0], [0, 1]];

/** Anticlockwise, and without those that fill a hole. */
function triangulate(
  points: readonly Point[],
  circles: readonly (Circle | undefined)[],
): number[][] {
  // No other point lies in a hole's circle, so its sides are edges of the Delaunay triangulation.
  const { triangles } = new Delaunator(Float64Array.from(points.flat()));
  return Array.from(
    { length: triangles.length / 3 },
    (_, k): number[] => [0, 2, 1].map((corner) => triangles[3 * k + corner]),
  ).filter((nodes) =>
    !nodes.every((node) =>
      circles[node]?.hole && circles[node] === circles[nodes[0]]
    )
  );
}

/** Moves the points from `first` on to the mean of their neighbours. */
function smoothed(
  points: readonly Point[],
  first: number,
  triangles: readonly number[][],
): Point[] {
  const sums = points.map(() => [0, 0, 0]);
  for (const nodes of triangles) {
    nodes.forEach((node, k) =>
      [...points[nodes[(k + 1) % 3]], 1].forEach((x, j) => sums[node][j] += x)
    );
  }
  return sums.map(([x, y, count], node) =>
    node < first ? points[node] : [x / count, y / count]
  );
}

/** From the chord between two points of a circle to its arc, at a share of the way. */
function bulge(
  { centre, radius }: Circle,
  a: Point,
  b: Point,
  share: number,
): number[] {
  const [from, to] = [a, b].map(([x, y]) =>
    Math.atan2(y - centre[1], x - centre[0])
  );
  const angle = from +
    share * Math.atan2(Math.sin(to - from), Math.cos(to - from));
  return [Math.cos(angle), Math.sin(angle)].map((part, j) =>
    centre[j] + radius * part - a[j] - share * (b[j] - a[j])
  );
}

/** The map of a triangle whose sides on a circle follow it, blended as by Szabó and Babuška (1991). */
function placeOf(
  corners: readonly Point[],
  circles: readonly (Circle | undefined)[],
): (s: number, t: number) => number[] {
  return (s, t) => {
    const weights = [1 - s - t, s, t];
    const point = [0, 1].map((j) =>
      corners.reduce((sum, corner, k) => sum + weights[k] * corner[j], 0)
    );
    circles.forEach((circle, a) => {
      const b = (a + 1) % 3;
      const both = weights[a] * weights[b];
      if (!circle || circle !== circles[b] || both < 1e-13) return;
      const share = (1 + weights[b] - weights[a]) / 2;
      bulge(circle, corners[a], corners[b], share).forEach((offset, j) =>
        point[j] += offset * both / (share * (1 - share))
      );
    });
    return point;
  };
}

/** A disc or box with holes, in triangles that shrink towards each. */
export function perforated(figure: Figure): Plane {
  const { points: seeds, circles, sides } = seedsOf(figure);
  let points = seeds;
  for (let round = 0; round < SMOOTHINGS; round++) {
    points = smoothed(points, circles.length, triangulate(points, circles));
  }
  const cells = triangulate(points, circles).map((nodes) => ({
    patch: {
      place: placeOf(
        nodes.map((node) => points[node]),
        nodes.map((node) => circles[node]),
      ),
    },
    corners: nodes.map((node, k) => ({ node, at: REFERENCE[k] })),
  }));
  return { points, cells, sides };
}
