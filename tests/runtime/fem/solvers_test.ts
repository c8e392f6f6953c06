import { equal, ok } from "node:assert/strict";
import { body } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";
import { findCholmod } from "../../../runtime/native/cholmod.ts";
import { findUmfpack } from "../../../runtime/native/umfpack.ts";

const PULL = 'probe pull = reaction on "xmin"; tolerance 1e-10';

onBothBackends(
  "multigrid and a factorisation give the same body",
  async (backend) => {
    for (
      const lines of [
        'mesh box(1, 1, 1) cells 5, 4, 4; element lagrange(1); phase Rubber; load { u = 0 on "xmin"; pressure -> 0.05 on "zmax" }',
        'mesh box(1, 1, 1) cells 3, 2, 2; phase Plastic(H = 0.02); load { steps 2; u = 0 on "xmin"; u_1 -> 0.03 on "xmax" }',
        'mesh box(1, 1) cells 9, 8 tri; phase Elastic; load { u = 0 on "xmin"; force -> [1, 2] }; load { u = 0 on "xmin", "ymax"; force -> [2, 1] }',
      ]
    ) {
      const [direct, iterative] = [
        await body(`${lines}; ${PULL}; solver direct`, { backend }),
        await body(`${lines}; ${PULL}; solver multigrid`, { backend }),
      ];
      ok(iterative.mesh.iterations > 0 && direct.mesh.iterations === 0);
      for (const name of ["energy", "pull_1"]) {
        assertClose(
          iterative.column(name),
          direct.column(name),
          1e-7,
        );
      }
    }
  },
);

onBothBackends(
  "the number of threads changes a solution by rounding at most",
  async (backend) => {
    const lines =
      `mesh box(2, 1) cells 24, 12 tri; phase Plastic(H = 0.01); phase Elastic where x[1] > 1.5
    load { steps 2; u = 0 on "xmin"; u_2 -> 0.1 on "xmax" }; ${PULL}`;
    const [one, three] = [
      await body(lines, { backend, threads: 1 }),
      await body(lines, { backend, threads: 3 }),
    ];
    equal(three.threads, 3);
    // The assembly is the same to the last digit; a threaded BLAS is not.
    assertClose(
      three.column("pull_2"),
      one.column("pull_2"),
      backend === "js" ? 0 : 1e-13,
    );
  },
);

Deno.test("a large solid is given to multigrid, unless it is nearly incompressible", async () => {
  const solver = async (phase) =>
    (await body(
      `mesh box(4, 1, 1) cells 64, 8, 8; element lagrange(1); phase ${phase}; load { u = 0 on "xmin"; force -> [0, 0, 1] }`,
      { backend: "auto" },
    )).mesh.solver;
  equal(await solver("Elastic"), "multigrid");
  ok(await solver("Elastic(nu = 0.4999)") !== "multigrid");
});

Deno.test("a body is solved alike in any units", async () => {
  const tip = async (length, modulus) => {
    const more =
      `material Soft { require det(F) == 1; energy ${modulus} * F : F }`;
    const { last, newtonIterations } = await body(
      `mesh box(${
        2 * length
      }, ${length}) cells 4, 2 tri; phase Soft; phase Rubber(mu = ${modulus}, kappa = ${
        1e4 * modulus
      }) where x[1] < ${length}
       load { u = 0 on "xmin"; traction -> [0, ${
        0.1 * modulus
      }] on "xmax" }; probe tip = u[2] / ${length} at [${2 * length}, 0]`,
      { more },
    );
    return [last("tip"), newtonIterations];
  };
  const plain = await tip(1, 1);
  assertClose(await tip(1e-8, 1e11), plain, 1e-9);
  assertClose(await tip(1e4, 1e-6), plain, 1e-9);
});

Deno.test("a rigid motion of the supports, and an unloading, end without stress", async () => {
  for (const phase of ["Elastic(E = 1e9)", "Rubber", "Gum"]) {
    const { column } = await body(
      `mesh box(1, 1) cells 3, 3; phase ${phase}; probe far = u at [1, 1]
      load { u -> [0.5, 0.2] on "xmin" }; load { u = [0.5, 0.2] on "xmin"; u_2 -> 0.3 on "xmax" }; load { u -> 0 on "xmin" }`,
    );
    assertClose([1, 3].map((step) => column("far_1")[step]), [0.5, 0], 1e-9);
  }
});

Deno.test("CHOLMOD and UMFPACK give what the embedded solvers do", {
  ignore: !findCholmod() || !findUmfpack(),
}, async () => {
  for (
    const [load, name] of [['traction -> [0, 0.05] on "xmax"', "cholmod"], [
      'pressure -> 0.05 on "ymax"',
      "umfpack",
    ]]
  ) {
    const lines =
      `mesh box(2, 1) cells 6, 3; phase Rubber; load { u = 0 on "xmin"; ${load} }; ${PULL}`;
    const [own, library] = [
      await body(lines),
      await body(`${lines}; solver suitesparse`),
    ];
    equal(library.mesh.solver, name);
    assertClose(library.last("energy"), own.last("energy"), 1e-10);
  }
});
