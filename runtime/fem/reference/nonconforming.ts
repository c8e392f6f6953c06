import type { Element, Unknown } from "./element.ts";
import { memo } from "./memo.ts";
import { complete, type Jet, orthogonal, type Span } from "./polynomials.ts";
import { facetRule, ruleOf } from "./quadrature.ts";
import { middleOf, type Shape, SHAPES } from "./shapes.ts";

/** Of the rules for means, which also take those of the supports' formulas. */
const MEAN_ORDER = 7;

/** For each facet, the mean over it or the value at its centre. */
function onFacets(shape: Shape, means: boolean): Unknown[] {
  return shape.facets.map((owner, f) => {
    const { points, weights } = facetRule(shape, f, MEAN_ORDER);
    const area = weights.reduce((a, b) => a + b);
    return {
      owner,
      point: middleOf(owner.map((k) => shape.corners[k])),
      samples: means
        ? { points, weights: weights.map((weight) => weight / area) }
        : undefined,
    };
  });
}

/** The indices of the product of the coordinates along some axes. */
function along({ dimension }: Shape, ...axes: number[]): number[] {
  return [0, 1, 2].slice(0, dimension).map((j) =>
    axes.filter((axis) => axis === j).length
  );
}

function linearAnd(shape: Shape, more: Span): Span {
  const linear = complete(shape, 1, true);
  return (point) => [...linear(point), ...more(point)];
}

/** Crouzeix and Raviart (1973). */
export const crouzeixRaviart = memo((shape: Shape): Element => ({
  shape,
  degree: 1,
  span: complete(shape, 1),
  unknowns: onFacets(shape, true),
}));

/** Rannacher and Turek (1992): the linear functions, and the differences of squares. */
export const rotated = memo((shape: Shape, means: boolean): Element => {
  const squares = orthogonal(
    shape,
    [0, 1, 2].slice(0, shape.dimension).map((j) => along(shape, j, j)),
  );
  const differences = ([first, ...others]: Jet[]): Jet[] =>
    others.map((jet) => jet.map((entry, k) => first[k] - entry));
  return {
    shape,
    degree: 2,
    span: linearAnd(shape, (point) => differences(squares(point))),
    unknowns: onFacets(shape, means),
  };
});

/**
 * The boxes of Qi, Wang and Zheng (2005), whose divergence is constant or, with 21 unknowns,
 * linear. `axes` are those of the reference cube that lie along x₁, x₂ and x₃.
 */
export const lockingFreeBox = memo(
  (count: 18 | 21, ...axes: number[]): Element => {
    const shape = SHAPES.hexa;
    const components = axes.map((own, c): Element => {
      const [next, last] = [1, 2].map((k) => axes[(c + k) % 3]);
      const products = count === 18
        ? [[next, next], [last, last]]
        : [[own, own], [next, next], [own, next]];
      const more = orthogonal(
        shape,
        products.map((pair) => along(shape, ...pair)),
      );
      const { points, weights } = ruleOf(shape, 4);
      // The moment against the product, plus the value at the centre: a linear function has its value there.
      const centre = middleOf(shape.corners);
      const inside: Unknown = {
        owner: [],
        point: centre,
        samples: {
          points: [centre, ...points],
          weights: [
            1,
            ...points.map((point, q) =>
              9 * weights[q] * more(point).at(-1)![0]
            ),
          ],
        },
      };
      return {
        shape,
        degree: 2,
        span: linearAnd(shape, more),
        unknowns: [...onFacets(shape, true), ...count === 21 ? [inside] : []],
      };
    });
    return { ...components[0], components };
  },
);
