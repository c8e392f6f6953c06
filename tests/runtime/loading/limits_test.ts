import { equal, match, ok } from "node:assert/strict";
import { assertClose, outcomeOf, run } from "../../support/models.ts";
import {
  cube,
  library,
  ROLLERS,
  UNIFORM_STUDIES,
} from "../../support/specimens.ts";

const LAWS = `${library("j2")}
material Creep {
  state ep: deviatoric
  energy (eps - ep) : isotropic(200 GPa, 0.3) : (eps - ep) / 2
  dissipation 1 kPa / 1 s * 5 / 6 * (sqrt(2/3) * norm(rate(ep)) * 1000 s)^1.2
}
`;

/** The same tension at a point, in a cell and in a body. */
const tensions = (material, lines, stress) => [
  ...UNIFORM_STUDIES.map((head) =>
    `${LAWS}${
      head(material)
    } load { ${lines}; sig_11 ${stress}; others free } }`
  ),
  `${LAWS}${cube(material)}
    load { ${lines}; ${ROLLERS}; traction_1 ${stress} on "xmax" } }`,
];

for (
  const [material, limit] of [
    ["J2(H = 0)", 250],
    ["J2(H = 0, sy = 0.25 MPa)", 0.25],
    ["Voce", 400],
  ]
) {
  Deno.test(`${material} carries all but its limit load, and no more`, async () => {
    for (const margin of [-1e-7, 1e-7, 0.5]) {
      const stress = `-> ${limit * (1 + margin)} MPa`;
      for (const text of tensions(material, "steps 4", stress)) {
        const { status, failure } = await outcomeOf(text);
        equal(status, margin < 0 ? "done" : "failed", text);
        if (margin < 0) continue;
        match(failure, /more than the (material|body) can carry/);
        const reached = Number(/past t = ([\d.]+)/.exec(failure)[1]);
        assertClose(reached, 1 / (1 + margin), 2e-3);
      }
    }
  });
}

Deno.test("a composite past its limit load is given up in a few iterations", async () => {
  const { failure, newtonIterations } = await outcomeOf(`${LAWS}
    study s: cell {
      grid 12, 12, 12; phase J2(H = 0)
      phase J2(H = 0, sy = 500 MPa) where norm(x - [0.5, 0.5, 0.5]) < 0.3
      load { steps 4; sig_11 -> 300 MPa; others free }
    }`);
  match(failure, /more than the material can carry/);
  ok(newtonIterations < 400, `${newtonIterations}`);
});

Deno.test("creep may take any strain in one step", async () => {
  const lines = "steps 2; duration 100 s";
  for (const text of tensions("Creep", lines, "= 5 MPa")) {
    const { last, cuts } = await run(text);
    equal(cuts, 0);
    assertClose(last("eps_11"), 0.1 * 5 ** 5 + 5 / 200e3, 1e-6);
  }
});
