import { memo } from "./memo.ts";
import { legendre } from "./polynomials.ts";
import {
  blend,
  cornerWeights,
  flatShape,
  indicesUpTo,
  type Point,
  type Shape,
} from "./shapes.ts";

export interface Rule {
  readonly points: readonly Point[];
  readonly weights: readonly number[];
}

/** A rule on one facet, in the cell's coordinates. */
export interface FacetRule extends Rule {
  /** Their cross product is the outward normal, times the area for a unit weight. In 2D the second is e₃. */
  readonly tangents: readonly [Point, Point];
}

function newtonRoot(start: number, step: (x: number) => number): number {
  let x = start;
  for (let k = 0; k < 12; k++) x -= step(x);
  return x;
}

function gauss(n: number): { x: number; weight: number }[] {
  return Array.from({ length: n }, (_, k) => {
    const root = newtonRoot(
      -Math.cos(Math.PI * (k + 0.75) / (n + 0.5)),
      (x) => {
        const [value, slope] = legendre(n, x);
        return value / slope;
      },
    );
    return {
      x: (1 + root) / 2,
      weight: 1 / ((1 - root ** 2) * legendre(n, root)[1] ** 2),
    };
  });
}

/** The `degree` + 1 Gauss-Lobatto points of [0, 1]. */
export const lobatto = memo((degree: number): number[] =>
  Array.from({ length: degree + 1 }, (_, k) => {
    if (2 * k % degree === 0) return k / degree;
    const root = newtonRoot(-Math.cos(Math.PI * k / degree), (x) => {
      const [value, slope] = legendre(degree, x);
      return (x * x - 1) * slope / (degree * (degree + 1) * value);
    });
    return (1 + root) / 2;
  })
);

const [ROOT_5, ROOT_15] = [Math.sqrt(5), Math.sqrt(15)];

/** By dimension and order: a share of the volume, and barycentric coordinates to take in every order. */
const SYMMETRIC: Readonly<
  Record<
    number,
    readonly (readonly [number, readonly (readonly [number, Point])[]])[]
  >
> = {
  2: [
    [1, [[1, [1 / 3, 1 / 3, 1 / 3]]]],
    [2, [[1 / 3, [1 / 6, 1 / 6, 2 / 3]]]],
    // Radon (1948).
    [5, [
      [9 / 40, [1 / 3, 1 / 3, 1 / 3]],
      ...[-ROOT_15, ROOT_15].map((r) =>
        [(155 + r) / 1200, [
          (6 + r) / 21,
          (6 + r) / 21,
          (9 - 2 * r) / 21,
        ]] as const
      ),
    ]],
  ],
  3: [
    [1, [[1, [0.25, 0.25, 0.25, 0.25]]]],
    [2, [[0.25, [-1, -1, -1, 3].map((k) => (5 + k * ROOT_5) / 20)]]],
    // Grundmann and Möller (1978).
    [5, [
      ...[[0.1126879257180159, 0.3108859192633006], [
        0.07349304311636195,
        0.09273525031089123,
      ]]
        .map(([share, a]) => [share, [a, a, a, 1 - 3 * a]] as const),
      [
        0.04254602077708147,
        [0, 0, 1, 1].map((k) =>
          k ? 0.5 - 0.04550370412564965 : 0.04550370412564965
        ),
      ],
    ]],
  ],
};

function arrangements(values: Point): Point[] {
  if (values.length === 0) return [[]];
  return [...new Set(values)].flatMap((first) =>
    arrangements(values.toSpliced(values.indexOf(first), 1)).map((
      rest,
    ) => [first, ...rest])
  );
}

/** A rule with positive weights that is exact for P_order on a simplex, and for Q_order otherwise. */
export const ruleOf = memo(
  ({ dimension, simplex }: Shape, order: number): Rule => {
    const orbits = simplex &&
      SYMMETRIC[dimension]?.find(([most]) => order <= most)?.[1];
    if (orbits) {
      const all = orbits.flatMap(([share, point]) =>
        arrangements(point).map((one) => ({ share, one }))
      );
      return {
        points: all.map(({ one }) => one.slice(1)),
        weights: all.map(({ share }) => share / (dimension === 2 ? 2 : 6)),
      };
    }
    // A simplex is a collapsed cube, whose Jacobian raises the order along its later axes.
    const lines = Array.from(
      { length: dimension },
      (_, j) => gauss(Math.floor((order + (simplex ? j : 0)) / 2) + 1),
    );
    const [points, weights]: [Point[], number[]] = [[], []];
    for (
      const index of indicesUpTo(dimension, lines.at(-1)!.length - 1, false)
    ) {
      if (index.some((k, j) => k >= lines[j].length)) continue;
      const point: number[] = [];
      let [weight, room] = [1, 1];
      for (let j = dimension - 1; j >= 0; j--) {
        point[j] = room * lines[j][index[j]].x;
        weight *= room * lines[j][index[j]].weight;
        if (simplex) room -= point[j];
      }
      points.push(point);
      weights.push(weight);
    }
    return { points, weights };
  },
);

/** An order, or some other choice of points on each shape. */
export type Quadrature = number | ((shape: Shape) => Rule);

export function chosenRule(shape: Shape, choice: Quadrature): Rule {
  return typeof choice === "number" ? ruleOf(shape, choice) : choice(shape);
}

export const facetRule = memo(
  (shape: Shape, facet: number, choice: Quadrature): FacetRule => {
    const corners = shape.facets[facet].map((k) => shape.corners[k]);
    const flat = flatShape(corners.length);
    const { points, weights } = chosenRule(flat, choice);
    const towards = (end: Point): Point =>
      [0, 1, 2].map((j) => (end[j] ?? 0) - (corners[0][j] ?? 0));
    return {
      points: points.map((point) => blend(corners, cornerWeights(flat, point))),
      weights,
      tangents: [
        towards(corners[1]),
        shape.dimension === 2 ? [0, 0, 1] : towards(corners.at(-1)!),
      ],
    };
  },
);
