// The six pairs of Stenberg and Suri (1996). Their spaces are sums of hierarchical modes, but the unknowns
// here are values at points, one for each mode: neighbours then need no signs, and supports no projection.
import { type Element, sharedAt } from "./element.ts";
import type { Pair } from "./families.ts";
import { feketePoints, inLejaOrder } from "./hierarchical_points.ts";
import { memo } from "./memo.ts";
import { type Jet, orthogonal, product, type Span } from "./polynomials.ts";
import { lobatto } from "./quadrature.ts";
import { indicesUpTo, type Point, type Shape } from "./shapes.ts";

/** A degree for each coordinate. In a mode of the displacement, 0 and 1 stand for 1 − x and x, and the others for bubbles. */
type Mode = readonly number[];

/** The highest degree of the modes on edges, on faces, and inside: in one bubble, and in all of them together. */
interface Limits {
  readonly edge: number;
  readonly face: number;
  readonly inside: number;
  readonly insideTotal: number;
}

function total(mode: Mode): number {
  return mode.reduce((a, b) => a + b, 0);
}

function bubblesOf(mode: Mode): Mode {
  return mode.filter((degree) => degree > 1);
}

function limitsOf(dimension: number, k: number, pair: number): Limits {
  const trunk = k + 2 * dimension - 2;
  const whole = { face: Infinity, insideTotal: Infinity };
  switch (pair) {
    case 1:
      return { edge: k, face: Math.max(k, 4), inside: k, insideTotal: trunk };
    case 3:
      return { edge: trunk, face: trunk, inside: k, insideTotal: trunk };
    case 4:
      return { ...whole, edge: k, inside: k + 1 };
    case 5:
      return { ...whole, edge: k + 1, inside: k + 1 };
    default:
      return { ...whole, edge: k, inside: k };
  }
}

const modesOf = memo(
  ({ dimension }: Shape, k: number, pair: number): Mode[] => {
    const { edge, face, inside, insideTotal } = limitsOf(dimension, k, pair);
    return indicesUpTo(dimension, Math.max(edge, inside), false).filter(
      (mode) => {
        const bubbles = bubblesOf(mode);
        const [each, all] = bubbles.length === dimension
          ? [inside, insideTotal]
          : [edge, face];
        return Math.max(...mode) <= each && total(bubbles) <= all;
      },
    );
  },
);

/** 1 − x, x, and the integrals of Legendre's polynomials, along one axis of the cell. */
function shapesAlong(axis: number, x: number, degree: number): Jet[] {
  const jet = (value: number, slope: number): Jet =>
    [value, 0, 0, 0].with(1 + axis, slope);
  const shapes = [jet(1 - x, -1), jet(x, 1)];
  const s = 2 * x - 1;
  for (let n = 2, [before, now] = [1, s]; n <= degree; n++) {
    const next = ((2 * n - 1) * s * now - (n - 1) * before) / n;
    shapes.push(jet(next - before, 2 * (2 * n - 1) * now));
    [before, now] = [now, next];
  }
  return shapes;
}

function highestOf(modes: readonly Mode[]): number {
  return Math.max(1, ...modes.flat());
}

function spanOf(modes: readonly Mode[]): Span {
  const degree = highestOf(modes);
  return (point) => {
    const shapes = point.map((x, axis) => shapesAlong(axis, x, degree));
    return modes.map((mode) =>
      mode.map((n, axis) => shapes[axis][n]).reduce(product)
    );
  };
}

function withBubbles(modes: readonly Mode[], count: number): Mode[] {
  return modes.filter((mode) => bubblesOf(mode).length === count);
}

const innerPoints = memo(
  ({ dimension }: Shape, modes: readonly Mode[]): Point[] => {
    const inner = withBubbles(modes, dimension);
    const line = lobatto(highestOf(inner)).slice(1, -1);
    return feketePoints(spanOf(inner), line, dimension);
  },
);

/** Mirrors a point of a face, so that it is as far from that face's origin as it was from the cell's. */
function fromOrigin(shape: Shape, point: Point, origins: string): Point {
  const axis = point.findIndex(Number.isInteger);
  const facet = shape.facets.findIndex((corners) =>
    corners.every((k) => shape.corners[k][axis] === point[axis])
  );
  const origin = shape.corners[Number(origins[facet])];
  return point.map((x, j) => j !== axis && origin[j] === 1 ? 1 - x : x);
}

/** `origins` has a corner for each facet, or is empty if that makes no difference. */
const displacement = memo(
  (shape: Shape, modes: readonly Mode[], origins: string): Element => {
    const outer = [0, 1, 2].slice(0, shape.dimension).flatMap((count) => {
      const own = withBubbles(modes, count);
      const line = [0, 1, ...inLejaOrder(highestOf(own))];
      return own.map((mode) => mode.map((n) => line[n])).map((point) =>
        count === 2 && origins ? fromOrigin(shape, point, origins) : point
      );
    });
    return {
      shape,
      degree: highestOf(modes),
      span: spanOf(modes),
      unknowns: [...outer, ...innerPoints(shape, modes)].map((point) =>
        sharedAt(shape, point)
      ),
    };
  },
);

const pressure = memo((shape: Shape, k: number, pair: number): Element => {
  const span = orthogonal(
    shape,
    indicesUpTo(shape.dimension, k - 1, false).filter((mode) =>
      total(mode) < k || pair === 4 || pair === 5 ||
      pair === 6 && Math.max(...mode) < k - 1
    ),
  );
  const points = feketePoints(span, lobatto(k - 1), shape.dimension);
  return {
    shape,
    degree: k - 1,
    span,
    unknowns: points.map((point) => ({ point, owner: [] })),
  };
});

/** `nodes` are the mesh's at the cell's corners. Cells that may share an element are given the same object. */
export function hierarchicalPair(
  shape: Shape,
  degree: number,
  pair: number,
  nodes: ArrayLike<number>,
): Pair {
  const { face } = limitsOf(shape.dimension, degree, pair);
  // The points of a trunk space's face are symmetric about one diagonal only. Both its cells start that at its least node.
  const origins = shape.dimension === 3 && face > 4 && face < Infinity
    ? shape.facets.map((corners) =>
      corners.reduce((a, b) => nodes[b] < nodes[a] ? b : a)
    ).join("")
    : "";
  const p = pressure(shape, degree, pair);
  return {
    u: displacement(shape, modesOf(shape, degree, pair), origins),
    p,
    volume: p,
  };
}
