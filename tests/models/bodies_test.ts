import { ok } from "node:assert/strict";
import fc from "fast-check";

import { balloonRows } from "../../scripts/reproduce/bodies.ts";
import { loopRows } from "../../scripts/reproduce/bodies/hysteresis.ts";
import { assertClose, lawOf, onBothBackends, run } from "../support/models.ts";
import { assertRows, runOn as on } from "../support/reproduce.ts";

onBothBackends(
  "a plastic thick cylinder reaches its limit pressure",
  (backend) => on(backend)("bodies/thick-cylinder.mat", "collapse", "n=8"),
);

onBothBackends(
  "a rubber sphere follows its inflation curve through the peak",
  (backend) => assertRows(balloonRows(on(backend))),
);

onBothBackends(
  "two-phase hysteresis matches its closed form and a second solver",
  (backend) => assertRows(loopRows(on(backend))),
);

Deno.test("a twisted bar has Rivlin's force and torque", () =>
  on("auto")("bodies/twisted-bar.mat", "twist"));

Deno.test("adaptivity restores the rate at a re-entrant corner, and the estimate follows the error", async () => {
  await on("auto")("bodies/l-shape.mat", "uniform", "refinements=3");
  const { convergence: { series } } = await on("auto")(
    "bodies/l-shape.mat",
    "adaptive",
    "unknowns=6000",
  );
  const [stress, estimate] = ["error_stress", "estimate"].map((name) =>
    series.find((one) => one.name === name).values
  );
  const ratios = estimate.map((eta, k) => eta / stress[k]);
  ok(Math.max(...ratios) < 1.5 * Math.min(...ratios), String(ratios));
});

const TWO_PHASE = 'use "materials/two-phase.mat"';
const INCOMPATIBLE =
  "TwoPhase(E1 = 0 * I, E2 = [[0.045, 0.02], [0.02, 0.045]], gamma = 33.55804 MPa, c = sqrt(2) * 10 MPa, start = 1)";

Deno.test("incompatible wells soften at a point as their closed form says", async () => {
  const { last } = await run(`${TWO_PHASE}
    study s: point { dimension 2; material ${INCOMPATIBLE}; load { steps 10; eps_11 -> 0.05; others free } }`);
  assertClose(
    [last("sig_11") / 325.910e6, last("theta") / 0.57997],
    [1, 1],
    1e-5,
  );
});

Deno.test("compatible wells give the clamped fraction, and a stress that is unique", async () => {
  const law = await lawOf(TWO_PHASE, "TwoPhase", { dimension: 2 });
  const [lambda, mu, gamma, c] = [8340e6, 3820e6, 305.6e6, Math.SQRT2 * 5e6];
  const clamp = (x, low, high) => Math.min(high, Math.max(low, x));
  const strain = fc.tuple(
    ...[0, 1, 2].map(() => fc.double({ min: -0.15, max: 0.15, noNaN: true })),
  ).map(([a, b, s]) => [[a, s], [s, b]]);
  fc.assert(
    fc.property(strain, strain, strain, (first, a, b) => {
      const { state, outputs: { theta: r } } = law.evaluate(first);
      const [p, q] = [a, b].map((eps) => law.evaluate(eps, { state }));
      const [s, k] = [
        0.5 - 0.4 * mu * (a[0][0] - a[1][1]) / (2 * gamma),
        c / (2 * gamma),
      ];
      assertClose(
        p.outputs.theta,
        clamp(clamp(r, s - k, s + k), 0, 1),
        0,
        1e-12,
      );
      // δσ : C⁻¹ δσ ≤ δσ : δε
      const [[xx, xy], [, yy]] = p.stress.map((row, i) =>
        row.map((value, j) => value - q.stress[i][j])
      );
      const work = xx * (a[0][0] - b[0][0]) + yy * (a[1][1] - b[1][1]) +
        2 * xy * (a[0][1] - b[0][1]);
      ok(
        (xx + yy) ** 2 / (4 * lambda) +
            ((xx - yy) ** 2 / 2 + 2 * xy ** 2) / (2 * mu) <= work + 1e-4,
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a mixture near the middle of its wells is solved at every small strain", async () => {
  // The wells' energies cancel there, and the potential keeps few digits.
  const law = await lawOf(TWO_PHASE, "TwoPhase", { dimension: 2 });
  const { state } = law.evaluate([[0.003, 0], [0, -0.003]]);
  for (let k = 0; k < 400; k++) {
    const e = 0.003 + 10 ** (-5 - k / 50);
    const { outputs: { theta } } = law.evaluate([[e, 0], [0, -e]], { state });
    assertClose(theta, 0.5 - 5 * e + Math.SQRT2 * 5 / (2 * 305.6), 1e-10);
  }
});
