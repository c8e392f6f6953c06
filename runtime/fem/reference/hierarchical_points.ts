import { dot } from "../../numerics/dense.ts";
import { memo } from "./memo.ts";
import type { Span } from "./polynomials.ts";
import { lobatto } from "./quadrature.ts";
import { indicesUpTo, type Point } from "./shapes.ts";

/** The first of the largest, so that rounding does not decide between equals. */
function firstLargest(values: readonly number[]): number {
  const large = (1 - 1e-9) * Math.max(...values);
  return values.findIndex((value) => value >= large);
}

/**
 * The inner Gauss-Lobatto points, each as far as can be from those before it (Leja's order). On their grid,
 * a set of degrees that is closed downwards can be interpolated at the points with those indices.
 */
export const inLejaOrder = memo((degree: number): number[] => {
  const [left, taken] = [lobatto(degree).slice(1, -1), [0, 1]];
  while (left.length > 0) {
    const distances = left.map((x) =>
      taken.reduce((product, y) => product * Math.abs(x - y), 1)
    );
    taken.push(...left.splice(firstLargest(distances), 1));
  }
  return taken.slice(2);
});

/** As many points of a grid as a span has functions. Each in turn makes the determinant largest, which approximates Fekete's points. */
export function feketePoints(
  span: Span,
  line: readonly number[],
  dimension: number,
): Point[] {
  const grid = indicesUpTo(dimension, line.length - 1, false).map((index) =>
    index.map((k) => line[k])
  );
  const values = grid.map((point) => span(point).map(([value]) => value));
  if (values[0].length === grid.length) return grid;
  const sizes = values[0].map((_, a) =>
    Math.hypot(...values.map((row) => row[a]))
  );
  const rows = values.map((row) => row.map((value, a) => value / sizes[a]));
  return sizes.map(() => {
    const best = firstLargest(rows.map((row) => dot(row, row)));
    const pivot = [...rows[best]];
    const square = dot(pivot, pivot);
    for (const row of rows) {
      const share = dot(row, pivot) / square;
      for (let a = 0; a < row.length; a++) row[a] -= share * pivot[a];
    }
    return grid[best];
  });
}
