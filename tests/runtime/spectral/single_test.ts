import { equal, notDeepEqual, ok } from "node:assert/strict";
import { cell, cellText } from "../../support/cells.ts";
import {
  assertClose,
  onBothBackends,
  outcomeOf,
  run,
} from "../../support/models.ts";

const J2 = `material J2 {
  state ep: deviatoric; state p: scalar
  evolve rate(p) = sqrt(2/3) * norm(rate(ep))
  energy (eps - ep) : isotropic(1, 0.3) : (eps - ep) / 2 + 0.05 * p^2 / 2
  dissipation 0.003 * rate(p)
}
`;
const BALL = "where norm(x - [0.4, 0.5, 0.6]) < 0.3";

/** Rows shorter and longer than a vector, a prime side, and voxels that are not cubes. */
const CASES = [
  `grid 9, 37, 5; grains voronoi(12); phase Crystal; orientation random
   load { eps_11 -> 0.01; others free }; measure stiffness`,
  `grid 16, 8, 6; scheme hex8; phase Crystal; phase void ${BALL}
   load { sig_12 -> 1; others free }`,
  `grid 19, 10, 4; phase J2; phase Crystal ${BALL}
   load { steps 3; eps_12 -> 0.01; others free }`,
  `grid 19, 10, 4; scheme hex8; phase Rubber; phase void ${BALL}
   load { steps 2; F_11 -> 1.2; F_12 -> 0.1; others fixed }`,
];

onBothBackends(
  "a solve in single precision ends where one in double does, in about as many iterations",
  async (backend) => {
    for (const lines of CASES) {
      const text = J2 + cellText(`${lines}; tolerance 1e-11`);
      const double = await run(text, { backend, precision: "double" });
      const single = await run(text, {
        backend,
        precision: "single",
        threads: 3,
      });
      notDeepEqual(single.rows, double.rows, "single precision was not used");
      const of = ({ rows, columns }, names) =>
        rows.map((row) => row.filter((_, k) => names.test(columns[k])));
      for (const names of [/^(eps|F)_/, /^sig_/]) {
        assertClose(of(single, names), of(double, names), 1e-9);
      }
      assertClose(
        single.results.stiffness ?? [],
        double.results.stiffness ?? [],
        1e-9,
      );
      ok(
        single.iterations <= 1.3 * double.iterations + 5,
        `${single.iterations} and ${double.iterations}`,
      );
    }
  },
);

onBothBackends(
  "layers in single precision have their exact stiffness, whatever the units",
  async (backend) => {
    for (const [modulus, length] of [[1e-30, 1e6], [1, 1], [1e30, 1e-12]]) {
      const { last } = await run(
        `material M { param E = 1; energy eps : isotropic(E, 0) : eps / 2 }
      study s: cell {
        grid 8, 8, 8; size ${length}, ${length}, ${length}; tolerance 1e-13
        phase M(E = ${modulus}); phase M(E = ${1000 * modulus}) where x[3] < ${
          length / 4
        }
        load { eps_33 -> 1; others fixed }
      }`,
        { backend, precision: "single" },
      );
      assertClose(last("sig_33"), modulus / (0.75 + 0.25 / 1000), 1e-12);
    }
  },
);

Deno.test("a cell that has no stiffness fails in single precision as it does in double", async () => {
  const text = cellText(
    `grid 8, 8, 8; phase Crystal; phase void where x[1] < 0.3
    load { sig_11 -> 1; others free }`,
  );
  const [single, double] = await Promise.all(
    ["single", "double"].map((precision) => outcomeOf(text, { precision })),
  );
  equal(double.status, "failed");
  equal(single.status, "failed");
});

Deno.test("a cell too stiff for single precision is solved in double", async () => {
  const lines =
    `grid 8, 8, 8; phase Gel; phase Gel(mu = 5) ${BALL}; load { eps_12 -> 0.01; others fixed }`;
  const [single, double] = await Promise.all(
    ["single", "double"].map((precision) => cell(lines, { precision })),
  );
  assertClose(single.rows, double.rows, 0);
});
