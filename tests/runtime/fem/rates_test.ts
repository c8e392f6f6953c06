import { deepEqual, ok } from "node:assert/strict";
import { ELEMENTS, rateRows } from "../../../scripts/reproduce/bodies/rates.ts";
import { body, rateOf } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

for (const one of ELEMENTS) {
  Deno.test(`${one.element} on ${one.cells}, ${one.material}, converges at its theoretical rate`, async () => {
    deepEqual(
      (await rateRows(one, 0, "js")).filter(({ passed }) => !passed),
      [],
    );
  });
}

const WAVE =
  "exact u = [x[1] * sin(x[1] + 2 * x[2]), cos(x[1]^2 - x[2])] / 100";

onBothBackends(
  "curved cells keep the rate, with tractions derived where nothing holds the body",
  async (backend) => {
    const outcome = await body(
      `mesh annulus(1, 2, angle = 60 deg) cells 4, 4 tri; element lagrange(3); phase Rubber
     ${WAVE}; load { u = exact on "start" }; refine 2`,
      { backend },
    );
    assertClose(
      [rateOf(outcome, "error_l2"), rateOf(outcome, "error_h1")],
      [4, 3],
      0,
      0.15,
    );
  },
);

for (const phase of ["Elastic", "Rubber"]) {
  Deno.test(`an axisymmetric body of ${phase} keeps the rate up to its axis`, async () => {
    const outcome = await body(
      `mesh box(1, 1) cells 4, 4; axisymmetric; phase ${phase}; ${WAVE}; load { u = exact on "ymin" }; refine 2`,
    );
    assertClose(
      [rateOf(outcome, "error_l2"), rateOf(outcome, "error_h1")],
      [3, 2],
      0,
      0.1,
    );
  });
}

Deno.test("an exact solution across two materials has its jump in traction derived", async () => {
  const outcome = await body(
    `mesh disc(1) cells 2, 2; phase Elastic; phase Elastic(E = 30) where x[1] > 0; ${WAVE}; refine 2`,
  );
  assertClose(rateOf(outcome, "error_h1"), 2, 0, 0.1);
});

Deno.test("the error falls exponentially with the degree", async () => {
  const errors = [];
  for (const degree of [3, 6, 9, 12]) {
    const { last } = await body(
      `mesh box(1, 1) cells 1, 2; element lagrange(${degree}); phase Elastic; ${WAVE}`,
    );
    errors.push(last("error_h1"));
  }
  ok(
    errors.every((error, k) => k === 0 || error < errors[k - 1] / 100),
    String(errors),
  );
});

Deno.test("trilinear cells give the errors that an independent code found, and lock", async () => {
  // The example of Qi, Wang and Zheng (2005), recomputed with five Gauss points.
  const more =
    `material Lame { param lambda = 1; energy eps : lame(lambda, 1) : eps / 2 }
    fn A(s) = (s - s^2)^2
    fn B(s) = 2 * s^3 - 3 * s^2 + s`;
  const error = async (element, lambda) =>
    (await body(
      `mesh box(1, 1, 1) cells 4, 4, 4; ${element}; phase Lame(lambda = ${lambda})
       exact u = 100 * [2 * A(x[1]) * B(x[2]) * B(x[3]), -A(x[2]) * B(x[1]) * B(x[3]), -A(x[3]) * B(x[1]) * B(x[2])]`,
      { more },
    )).last("error_l2");
  assertClose(await error("element lagrange(1)", 1), 0.01680976, 1e-3);
  assertClose(await error("element lagrange(1)", 1e6), 0.04647015, 1e-3);
  ok(await error("", 1e6) < 1.5 * await error("", 1));
});
