import { deepEqual, equal } from "node:assert/strict";
import { assertClose, run } from "../../support/models.ts";
import {
  cube,
  library,
  ROLLERS,
  UNIFORM_STUDIES,
} from "../../support/specimens.ts";

const LAWS = `${library("j2", "drucker-prager")}
material Tresca {
  state ep: deviatoric
  energy (eps - ep) : isotropic(160 GPa, 0.3) : (eps - ep) / 2
  dissipation 60 MPa * sum(abs(eigvals(rate(ep))))
}
material Brittle {
  param swelling = 0
  state d: scalar in [0, 1]
  require rate(d) >= 0
  let ee = eps - diag(swelling, 0, 0) * t / 1 s
  energy (1 - d)^2 * ee : isotropic(30 GPa, 0.2) : ee / 2
  dissipation 1 kPa * rate(d)
}
material Gum {
  require det(F) == 1
  let Fe = F * diag(1 / 1.5, sqrt(1.5), sqrt(1.5))
  energy 1 MPa * (Fe : Fe - 3)
}
material Grown {
  let Fe = F * inv([[2, 0.3, 0], [0.3, 0.7, 0], [0, 0, 1.2]])
  let green = (Fe' * Fe - I) / 2
  energy green : isotropic(1 GPa, 0.3) : green / 2
}
material Clay { energy 1 kPa * exp(-tr(eps) / 0.01) + 5 MPa * dev(eps) : dev(eps) }
`;

/** Runs the loads at a point and in a cell, neither of which may cut a step. */
async function* uncut(material, loads) {
  for (const head of UNIFORM_STUDIES) {
    const outcome = await run(`${LAWS}${head(material)} ${loads} }`);
    equal(outcome.cuts, 0, head(material));
    yield outcome;
  }
}

Deno.test("step 0 frees an eigenstretch, also of an incompressible material", async () => {
  for await (const { column } of uncut("Grown", "load { others free }")) {
    const names = ["F_11", "F_12", "F_21", "F_22"];
    assertClose(names.map((name) => column(name)[0]), [2, 0.3, 0.3, 0.7], 1e-7);
  }
  for await (const { column } of uncut("Gum", "load { others free }")) {
    assertClose(column("F_11"), [1.5, 1.5], 1e-7);
  }
});

Deno.test("a material that has no state without stress starts at rest", async () => {
  const loads = "load { steps 2; sig -> -200 kPa * I }";
  for await (const { column } of uncut("Clay", loads)) {
    assertClose(column("sig_11"), [-1e5, -1.5e5, -2e5], 1e-7);
  }
});

Deno.test("unloading by the stress is elastic, from a flat tangent too", async () => {
  for (
    const [material, strain, elastic] of [
      ["J2(H = 0)", 0.02, 250 / 210e3],
      ["Tresca", 0.02, 120 / 160e3],
      ["NonAssociated", -0.02, -10 / 0.7 / 20e3],
    ]
  ) {
    const loads = `load { steps 3; eps_11 -> ${strain}; others free }
      load { steps 2; sig_11 -> 0; others free }`;
    for await (const { last } of uncut(material, loads)) {
      assertClose(last("eps_11"), strain - elastic, 1e-8);
      assertClose(last("eps_22"), last("eps_33"), 1e-8);
    }
  }
});

Deno.test("unloading from an apex is elastic", async () => {
  const loads = "load { eps -> 1 % * I }; load { others free }";
  for await (const { last } of uncut("DruckerPrager", loads)) {
    // The apex is at k / alpha, and 3 K is E / 0.6.
    assertClose(last("eps_11"), 0.01 - 10 / 0.9 * 0.6 / 20e3, 1e-8);
  }
});

Deno.test("a jump of the stress is not extrapolated into plastic strain", async () => {
  const loads = "load { steps 4; sig_11 = 250 MPa; others free }";
  for await (const { last } of uncut("J2(H = 0)", loads)) {
    assertClose(last("p"), 0, 0, 1e-12);
  }
});

Deno.test("a free sample that swells is not damaged by its iterates", async () => {
  const material = "Brittle(swelling = 0.01)";
  const outcomes = [
    ...await Array.fromAsync(uncut(material, "load { steps 2; others free }")),
    await run(`${LAWS}${cube(material)} load { steps 2; ${ROLLERS} } }`),
  ];
  for (const { last, cuts } of outcomes) {
    deepEqual([last("d"), cuts], [0, 0]);
    assertClose(last("eps_11"), 0.01, 1e-8);
  }
});

Deno.test("a softened body that is let go springs back, and does not break", async () => {
  const { last } = await run(`${LAWS}${cube("Brittle")}
    load { steps 4; ${ROLLERS}; u_1 -> 0.4 mm on "xmax" }; load { ${ROLLERS} } }`);
  // (1 - d) E eps² = 1 kPa at the largest strain.
  assertClose(last("d"), 1 - 1e3 / (30e9 * 4e-4 ** 2), 1e-7);
  assertClose(last("eps_11"), 0, 0, 1e-12);
});
