import { inverse } from "../../numerics/dense.ts";
import { memo } from "./memo.ts";
import type { Span } from "./polynomials.ts";
import type { Rule } from "./quadrature.ts";
import { blend, cornerWeights, type Point, type Shape } from "./shapes.ts";

/** The value at a point, or a weighted sum of values. */
export interface Unknown {
  /** Where it counts as being. Those of one owner are matched between cells by this. */
  readonly point: Point;
  readonly samples?: Rule;
  /** The corners of the vertex, edge or face whose cells share it; none if it is the cell's alone. */
  readonly owner: readonly number[];
}

/** A scalar finite element. Its basis is whatever is dual to the unknowns within the span. */
export interface Element {
  readonly shape: Shape;
  /** The highest in the span: in all on a simplex, and in any one coordinate otherwise. */
  readonly degree: number;
  readonly span: Span;
  readonly unknowns: readonly Unknown[];
  /** For a vector whose components have spans of their own, and the same owners. */
  readonly components?: readonly Element[];
}

export function componentOf(element: Element, c: number): Element {
  return element.components?.[c] ?? element;
}

/** Functions at some points: function a at point q is at q × count + a, and its slopes at three times that. */
export interface Table {
  readonly count: number;
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** An unknown that belongs to the smallest part of the cell that its point lies on. */
export function sharedAt(shape: Shape, point: Point): Unknown {
  const owner = cornerWeights(shape, point).flatMap((weight, k) =>
    weight > 1e-13 ? [k] : []
  );
  return { point, owner: owner.length === shape.corners.length ? [] : owner };
}

export function samplesOf({ point, samples }: Unknown): Rule {
  return samples ?? { points: [point], weights: [1] };
}

export const pointsOf = memo(({ unknowns }: Element): Point[] =>
  unknowns.map(({ point }) => point)
);

/** Combinations of a span at some points. Row b of `weights` has the share of the span's function b in each. */
export function combinedTable(
  span: Span,
  weights: readonly (readonly number[])[],
  points: readonly Point[],
): Table {
  const count = weights[0].length;
  const [values, slopes] = [1, 3].map((n) =>
    new Float64Array(n * count * points.length)
  );
  points.forEach((point, q) =>
    span(point).forEach(([value, x, y, z], b) => {
      const row = weights[b];
      for (let a = 0, at = q * count; a < count; a++, at++) {
        values[at] += row[a] * value;
        slopes[3 * at] += row[a] * x;
        slopes[3 * at + 1] += row[a] * y;
        slopes[3 * at + 2] += row[a] * z;
      }
    })
  );
  return { count, values, slopes };
}

const basisOf = memo(({ span, unknowns }: Element): number[][] =>
  inverse(unknowns.map((unknown) => {
    const { points, weights } = samplesOf(unknown);
    return blend(
      points.map((point) => span(point).map(([value]) => value)),
      weights,
    );
  }))
);

/** The basis at points that will not be asked for again. */
export function basisAt(element: Element, points: readonly Point[]): Table {
  const table = combinedTable(element.span, basisOf(element), points);
  // What vanishes on a facet must do so exactly, and so must what is 1 at a node.
  table.values.forEach((value, k) => {
    if (Math.abs(value - Math.round(value)) < 1e-14) {
      table.values[k] = Math.round(value);
    }
  });
  return table;
}

export const tabulate = memo(basisAt);
