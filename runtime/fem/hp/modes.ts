import { memo } from "../reference/memo.ts";
import { orthogonal } from "../reference/polynomials.ts";
import { ruleOf } from "../reference/quadrature.ts";
import { indicesUpTo, type Shape } from "../reference/shapes.ts";

/** An orthonormal polynomial of the reference cell: Legendre's, or on a simplex Dubiner's. */
export interface Mode {
  /** In all on a simplex, and otherwise in any one coordinate. */
  readonly degree: number;
  /** At the points of a rule. */
  readonly values: readonly number[];
  /** Its coefficient in a function that is given at those points. */
  shareOf(values: ArrayLike<number>): number;
}

/** Those up to a degree, on a rule of at least twice that order. */
export const modesOf = memo(
  (shape: Shape, degree: number, order: number): Mode[] => {
    const { points, weights } = ruleOf(shape, order);
    const indices = indicesUpTo(shape.dimension, degree, shape.simplex);
    const table = points.map(orthogonal(shape, indices));
    return indices.map((index, b) => {
      const norm = Math.sqrt(
        weights.reduce(
          (sum, weight, q) => sum + weight * table[q][b][0] ** 2,
          0,
        ),
      );
      const own = table.map((row) => row[b][0] / norm);
      return {
        degree: shape.simplex
          ? index.reduce((i, j) => i + j)
          : Math.max(...index),
        values: own,
        shareOf: (values) =>
          weights.reduce(
            (sum, weight, q) => sum + weight * own[q] * values[q],
            0,
          ),
      };
    });
  },
);

/** The part of a function that some modes span, at the same points. */
export function projected(
  modes: readonly Mode[],
  values: Float64Array,
): Float64Array {
  const shares = modes.map((mode) => mode.shareOf(values));
  return values.map((_, q) =>
    modes.reduce((sum, mode, b) => sum + shares[b] * mode.values[q], 0)
  );
}
