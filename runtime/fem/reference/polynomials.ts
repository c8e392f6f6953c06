import { indicesUpTo, type Point, type Shape } from "./shapes.ts";

/** A function's value at a point, then its three derivatives. */
export type Jet = readonly number[];

/** Some polynomials on a reference cell. */
export type Span = (point: Point) => Jet[];

const ONE: Jet = [1, 0, 0, 0];

export function product(a: Jet, b: Jet): Jet {
  return a.map((_, k) => k === 0 ? a[0] * b[0] : a[0] * b[k] + a[k] * b[0]);
}

function combine(p: number, a: Jet, q: number, b: Jet): Jet {
  return a.map((entry, k) => p * entry + q * b[k]);
}

function coordinate(point: Point, j: number): Jet {
  return [point[j], ...[0, 1, 2].map((k) => Number(k === j))];
}

/** sⁿ Pₙ(a / s) for the Jacobi polynomial with the weight (1 − x)^α. It has no pole at s = 0. */
function jacobi(n: number, alpha: number, a: Jet, s: Jet): Jet {
  let [before, now] = [
    ONE,
    n === 0 ? ONE : combine(alpha / 2 + 1, a, alpha / 2, s),
  ];
  for (let m = 2; m <= n; m++) {
    const c = 2 * m + alpha;
    const scale = 2 * m * (m + alpha) * (c - 2);
    const linear = combine(c * (c - 2), a, alpha ** 2, s);
    [before, now] = [
      now,
      combine(
        (c - 1) / scale,
        product(linear, now),
        -2 * (m + alpha - 1) * (m - 1) * c / scale,
        product(product(s, s), before),
      ),
    ];
  }
  return now;
}

export function legendre(n: number, x: number): Jet {
  return jacobi(n, 0, [x, 1, 0, 0], ONE);
}

/** The orthogonal polynomials of these indices: products of Legendre's, or on a simplex those of Dubiner (1991). */
export function orthogonal(
  { simplex }: Shape,
  indices: readonly (readonly number[])[],
): Span {
  return (point) => {
    const x = point.map((_, j) => coordinate(point, j));
    const room = x.map((_, j) =>
      simplex
        ? x.slice(j + 1).reduce((s, later) => combine(1, s, -1, later), ONE)
        : ONE
    );
    const factors = new Map<number, Jet>();
    return indices.map((index) => {
      let [result, alpha] = [ONE, 0];
      index.forEach((n, j) => {
        const key = (alpha * 1024 + n) * 3 + j;
        if (!factors.has(key)) {
          factors.set(
            key,
            jacobi(n, alpha, combine(2, x[j], -1, room[j]), room[j]),
          );
        }
        result = product(result, factors.get(key)!);
        if (simplex) alpha += 2 * n + 1;
      });
      return result;
    });
  };
}

/** P_k on a simplex and Q_k on a square or cube; with `total`, P_k on those too. */
export function complete(
  shape: Shape,
  degree: number,
  total: boolean = false,
): Span {
  return orthogonal(
    shape,
    indicesUpTo(shape.dimension, degree, shape.simplex || total),
  );
}

/** The product of a simplex's barycentric coordinates. */
export function bubble(point: Point): Jet {
  const x = point.map((_, j) => coordinate(point, j));
  return x.reduce(
    product,
    x.reduce((rest, one) => combine(1, rest, -1, one), ONE),
  );
}
