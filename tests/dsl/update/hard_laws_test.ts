import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { compile } from "../../../mod.ts";
import {
  assertClose,
  inProject,
  lawOf,
  onBothBackends,
  run,
} from "../../support/models.ts";
import * as t from "../../support/tensors.ts";

for (const folder of ["faults/update", "laws"]) {
  const path = inProject(`tests/fixtures/${folder}`);
  for (const { name } of Deno.readDirSync(path)) {
    if (!name.endsWith(".mat")) continue;
    onBothBackends(
      `${name} meets its expectations, with no step of a point or cell cut`,
      async (backend) => {
        const model = await compile(`${path}/${name}`);
        for (const study of model.studies) {
          const outcome = await model.run(study, { backend, fields: false });
          equal(outcome.failure, undefined, study);
          deepEqual(outcome.expectations.filter(({ passed }) => !passed), []);
          // A body that flows on an edge of its yield surface has no unique displacement.
          if (!outcome.mesh) equal(outcome.cuts, 0, study);
        }
      },
    );
  }
}

const diagonal = (...entries) => t.tensor((i, j) => i === j ? entries[i] : 0);
const J2 = `state ep: deviatoric; state p: scalar
  evolve rate(p) = sqrt(2/3) * norm(rate(ep))`;

onBothBackends(
  "Ludwik's law holds at increments down to 1e-25, frozen or as an energy",
  async (backend) => {
    for (
      const hardening of [
        "dissipation 500 * frozen(p)^0.1 * rate(p)",
        "energy 500 * p^1.1 / 1.1",
      ]
    ) {
      const law = await lawOf(
        `material M { ${J2}; ${hardening}
          energy 1e5 * norm(eps - ep)^2; dissipation 250 * rate(p) }`,
        "M",
        { backend },
      );
      for (const p of [1e-25, 1e-20, 1e-15, 1e-10, 1e-5, 1]) {
        const e = p + (250 + 500 * p ** 0.1) / 3e5;
        const { outputs } = law.evaluate(diagonal(e, -e / 2, -e / 2));
        assertClose(outputs.p, p, 1e-8);
      }
    }
  },
);

onBothBackends(
  "on an edge of Tresca's surface, a shear across the edge meets no stiffness",
  async (backend) => {
    const law = await lawOf(
      `material M { state ep: deviatoric; energy 50 * norm(eps - ep)^2
        dissipation sum(abs(eigvals(rate(ep)))) / 2 }`,
      "M",
      { backend },
    );
    const { stress, tangent } = law.evaluate(diagonal(0.1, -0.05, -0.05));
    assertClose(stress, diagonal(2 / 3, -1 / 3, -1 / 3), 1e-13);
    assertClose(tangent[1][2][1][2], 0, 0, 1e-4);
    // The stress turns with the strain: half its gap over the strain's.
    assertClose(tangent[0][1][0][1], 1 / 0.15 / 2, 1e-5);
  },
);

Deno.test("a dashpot gives way in the tangent before any stress drives it", async () => {
  for (const power of ["2", "n"]) {
    const law = await lawOf(
      `material M { param n = 2; ${J2}
        energy 3 * norm(eps - ep)^2; dissipation 4.5 * rate(p)^${power} }`,
    );
    // A spring of 6 and a dashpot of 6 in series.
    assertClose(law.evaluate(t.ZERO).tangent[0][1][0][1], 3 / 2, 1e-6);
  }
});

Deno.test("a flow that no deviator drives still follows its evolve line", async () => {
  const law = await lawOf(
    `material M { ${J2}; let ee = eps - ep - p * I
      energy 50 * tr(ee)^2 + 50 * norm(dev(ee))^2; dissipation rate(p) }`,
  );
  const { outputs } = law.evaluate(t.scaled(0.1, t.I));
  // 300 (0.3 − 3 p) = 1 + 150 p
  assertClose(outputs.p, 89 / 1050, 1e-12);
  assertClose(t.mises(t.outputTensor(outputs, "ep")), 1.5 * outputs.p, 1e-12);
});

Deno.test("what symmetry leaves at zero is exactly zero", async () => {
  const { column } = await run(`use "materials/j2.mat"
    study s: point { material J2; load { steps 2; eps_11 -> 1 %; others free } }`);
  ok([...column("ep_12"), ...column("sig_12")].every((value) => value === 0));
});

onBothBackends("a step whose equations have no root fails", async (backend) => {
  // Backward Euler for rate(D) = a / (1 − D) has a root only up to a = 1/4.
  const law = await lawOf(
    `material M { state D: scalar; evolve rate(D) = frozen(eps[1, 1] / (1 - D))
      energy (1 - frozen(D)) * eps : eps }`,
    "M",
    { backend },
  );
  assertClose(law.evaluate(diagonal(0.24, 0, 0)).outputs.D, 0.4, 1e-13);
  throws(() => law.evaluate(diagonal(0.2501, 0, 0)), RangeError);
});

onBothBackends("a constraint that no state can meet fails", async (backend) => {
  for (
    const lines of [
      "state a: scalar; require a^2 <= 1 - eps[1, 1]",
      "state a: scalar in [0, 1]; require a <= 1 - eps[1, 1]",
    ]
  ) {
    const law = await lawOf(
      `material M { ${lines}; energy eps : eps + (a - 1)^2 }`,
      "M",
      { backend },
    );
    assertClose(law.evaluate(diagonal(0, 0, 0)).outputs.a, 1, 1e-12);
    for (const strain of [1.001, 2, 100]) {
      throws(() => law.evaluate(diagonal(strain, 0, 0)), RangeError);
    }
  }
});

Deno.test("two stiff flows in series do not cancel at huge rates", async () => {
  const law = await lawOf(
    `material M { state a: scalar; state b: scalar; let s = eps[1, 1] - a - b
      evolve rate(a) = frozen(1e-3 * sinh(10 * s))
      evolve rate(b) = frozen(1e-6 * sinh(50 * s))
      energy s^2 / 2 }`,
  );
  const [a, b] = [1e-3 * Math.sinh(3), 1e-6 * Math.sinh(15)];
  const { outputs } = law.evaluate(diagonal(0.3 + a + b, 0, 0));
  assertClose([outputs.a / a, outputs.b / b], [1, 1], 1e-11);
});
