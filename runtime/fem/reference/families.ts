import { type Element, sharedAt } from "./element.ts";
import type { Modes } from "./enhanced.ts";
import { memo } from "./memo.ts";
import { bubble, complete, orthogonal, product } from "./polynomials.ts";
import { lobatto } from "./quadrature.ts";
import { indicesUpTo, middleOf, type Point, type Shape } from "./shapes.ts";

/** Gauss-Lobatto nodes, which keep high degrees well conditioned; on a simplex after Blyth and Pozrikidis (2006). */
function latticeOf({ dimension, simplex }: Shape, degree: number): Point[] {
  const line = lobatto(degree);
  return indicesUpTo(dimension, degree, simplex).map((index) => {
    if (!simplex) return index.map((k) => line[k]);
    const used = [...index, index.reduce((rest, k) => rest - k, degree)].filter(
      (k) => k > 0,
    );
    const spare = used.reduce((rest, k) => rest - line[k], 1) / used.length;
    return index.map((k) => k > 0 ? line[k] + spare : 0);
  });
}

/** The continuous element with nodes at `points`. With too few for `degree`, it has nodes on its edges only. */
export function nodal(
  shape: Shape,
  degree: number,
  points: readonly Point[],
): Element {
  const all = indicesUpTo(shape.dimension, degree, shape.simplex);
  const indices = all.length === points.length
    ? all
    : all.filter((index) => index.filter((k) => k > 1).length < 2);
  return {
    shape,
    degree,
    span: orthogonal(shape, indices),
    unknowns: points.map((point) => sharedAt(shape, point)),
  };
}

/** That of degree 1 has its unknowns in the order of the corners. */
export const lagrange = memo((shape: Shape, degree: number): Element =>
  nodal(shape, degree, degree === 1 ? shape.corners : latticeOf(shape, degree))
);

/** P_k on any shape, or with `full` the span of `lagrange`; with nothing shared. */
export const discontinuous = memo(
  (shape: Shape, degree: number, full: boolean): Element => {
    const points = degree === 0
      ? [middleOf(shape.corners)]
      : latticeOf({ ...shape, simplex: shape.simplex || !full }, degree);
    return {
      shape,
      degree,
      span: complete(shape, degree, !full),
      unknowns: points.map((point) => ({ point, owner: [] })),
    };
  },
);

/** P_k on a simplex, with the bubbles of the next degree that has any. */
export const enriched = memo((shape: Shape, degree: number): Element => {
  const { dimension } = shape;
  const top = Math.max(degree, dimension) + 1;
  const inside = (element: Element): Element["unknowns"] =>
    element.unknowns.filter(({ owner }) => owner.length === 0);
  const extra = top - dimension - 1;
  const factors = orthogonal(
    shape,
    indicesUpTo(dimension, extra, true).filter((index) =>
      index.reduce((a, b) => a + b) === extra
    ),
  );
  const plain = lagrange(shape, degree);
  return {
    shape,
    degree: top,
    span: (
      point,
    ) => [
      ...plain.span(point),
      ...factors(point).map((factor) => product(bubble(point), factor)),
    ],
    unknowns: [
      ...plain.unknowns.filter(({ owner }) => owner.length > 0),
      ...inside(lagrange(shape, top)),
    ],
  };
});

/** The elements of the displacement and of any pressure. */
export interface Pair {
  readonly u: Element;
  readonly p?: Element;
  /** The same span as `p`, discontinuous. */
  readonly volume?: Element;
  readonly enhanced?: Modes;
}
