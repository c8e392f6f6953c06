import { equal, ok } from "node:assert/strict";
import { basisAt, pointsOf } from "../../../runtime/fem/reference/element.ts";
import { lagrange } from "../../../runtime/fem/reference/families.ts";
import { pairOf } from "../../../runtime/fem/pairs.ts";
import {
  facetRule,
  ruleOf,
} from "../../../runtime/fem/reference/quadrature.ts";
import { indicesUpTo, SHAPES } from "../../../runtime/fem/reference/shapes.ts";
import { cross } from "../../../runtime/numerics/rotation.ts";
import { assertClose } from "../../support/models.ts";

const { triangle, quad, tetra, hexa } = SHAPES;
const factorial = (n) => n < 2 ? 1 : n * factorial(n - 1);
const monomial = (powers, point) =>
  powers.reduce((value, n, j) => value * point[j] ** n, 1);
const integral = ({ points, weights }, f) =>
  weights.reduce((sum, w, q) => sum + w * f(points[q]), 0);

Deno.test("quadrature rules have positive weights, and integrate all monomials of their order", () => {
  for (const shape of [triangle, quad, tetra, hexa]) {
    for (let order = 0; order <= 9; order++) {
      const rule = ruleOf(shape, order);
      ok(rule.weights.every((weight) => weight > 0));
      for (const powers of indicesUpTo(shape.dimension, order, shape.simplex)) {
        const exact = shape.simplex
          ? powers.reduce((value, n) => value * factorial(n), 1) /
            factorial(powers.reduce((a, b) => a + b, shape.dimension))
          : powers.reduce((value, n) => value / (n + 1), 1);
        assertClose(
          integral(rule, (point) => monomial(powers, point)),
          exact,
          1e-13,
        );
      }
    }
  }
});

Deno.test("the rules on a cell's facets obey the divergence theorem", () => {
  for (const shape of [triangle, quad, tetra, hexa]) {
    for (let j = 0; j < shape.dimension; j++) {
      const flux = shape.facets.reduce((sum, _, f) => {
        const rule = facetRule(shape, f, 3);
        return sum +
          cross(...rule.tangents)[j] * integral(rule, (x) => 1 + x[j] ** 3);
      }, 0);
      assertClose(
        flux,
        integral(ruleOf(shape, 2), (x) => 3 * x[j] ** 2),
        1e-13,
      );
    }
  }
});

Deno.test("Lagrange elements interpolate a polynomial of their degree, with its slopes", () => {
  for (
    const [shape, degree] of [
      [triangle, 1],
      [triangle, 20],
      [quad, 3],
      [quad, 20],
      [tetra, 8],
      [hexa, 4],
    ]
  ) {
    const element = lagrange(shape, degree);
    const direction = [0.5, -0.3, 0.4].slice(0, shape.dimension);
    const base = (x) =>
      x.reduce((sum, value, j) => sum + value * direction[j], 0.5);
    const point = [0.21, 0.33, 0.17].slice(0, shape.dimension);
    const { values, slopes } = basisAt(element, [point]);
    const combine = (weight) =>
      pointsOf(element).reduce(
        (sum, node, a) => sum + weight(a) * base(node) ** degree,
        0,
      );
    assertClose(combine((a) => values[a]), base(point) ** degree, 0, 1e-11);
    direction.forEach((d, j) =>
      assertClose(
        combine((a) => slopes[3 * a + j]),
        d * degree * base(point) ** (degree - 1),
        0,
        1e-9,
      )
    );
  }
});

Deno.test("mixed pairs have the unknowns of the textbooks", () => {
  for (
    const [name, degree, shape, u, p] of [
      ["taylor_hood", 2, triangle, 6, 3],
      ["taylor_hood", 2, hexa, 27, 8],
      ["mini", 1, triangle, 4, 3],
      ["mini", 1, tetra, 5, 4],
      ["discontinuous_pressure", 1, hexa, 8, 1],
      ["discontinuous_pressure", 2, quad, 9, 3],
      ["discontinuous_pressure", 2, triangle, 7, 3],
      ["discontinuous_pressure", 3, triangle, 12, 6],
    ]
  ) {
    const pair = pairOf(
      { family: { name } },
      { shapeOf: () => shape },
      0,
      degree,
    );
    equal(pair.u.unknowns.length, u);
    equal(pair.p.unknowns.length, p);
  }
});
