import { deepEqual, equal, match } from "node:assert/strict";
import { body, bodyText } from "../../support/bodies.ts";
import { assertClose } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";
import { hasPythonModule, hasVtk, runPython } from "../formats/helpers.ts";

for (
  const [reader, present] of [["vtk", hasVtk], [
    "meshio",
    hasPythonModule("meshio"),
  ]]
) {
  Deno.test(`${reader} reads a body's displacement, stress and phases back`, {
    ignore: !present,
  }, async () => {
    for (
      const [mesh, element, volume] of [
        ["box(2, 1) cells 2, 2 crossed; map [-x[1], x[2]]", "lagrange(2)", 2],
        ["box(2, 1) cells 2, 1", "taylor_hood(3)", 2],
        ["box(2, 1, 3) cells 2, 1, 1 tet; refine 1", "lagrange(2)", 6],
        [
          "box(2, 1, 3) cells 2, 1, 1; map [x[1], -x[2], x[3]]",
          "lagrange(3)",
          6,
        ],
      ]
    ) {
      using folder = scratch();
      await body(
        `mesh ${mesh}; element ${element}; phase Elastic(nu = 0); phase Elastic(nu = 0) where abs(x[1]) > 1
         exact u = [x[1] * x[2], x[1]${volume > 2 ? ", 0" : ""}]`,
        { out: folder.path },
      );
      const { points, u, sig, phase, ...rest } = runPython(
        "../fem/read_fields.py",
        reader,
        folder.at("s/fields_0001.vtu"),
      );
      assertClose(u, points.map(([x, y]) => [x * y, x, 0]), 1e-10);
      assertClose(
        sig,
        points.map(([x, y]) => [y, 0, 0, (x + 1) / 2, 0, 0]),
        1e-9,
      );
      equal(phase.filter((one) => one === 2).length, phase.length / 2);
      if (reader === "vtk") assertClose(rest.volume, volume, 1e-9);
    }
  });
}

Deno.test("the command line checks and runs a body, and leaves its files", async () => {
  const lines =
    "mesh box(1, 1) cells 4, 4; phase Elastic; exact u = [sin(x[2]), 0]; refine 1; expect rate_h1 = 2 within 0.05";
  using folder = scratch({
    "good.mat": bodyText(lines),
    "loose.mat": bodyText(
      'mesh box(1, 1) cells 1, 1; phase Elastic; load { u_1 = 0 on "xmin" }',
    ),
  });
  const { code, out } = await folder.task([
    "simulate",
    "good.mat",
    "--backend",
    "js",
  ]);
  equal(code, 0, out);
  match(out, /rate +3\.0\d +2\.0\d/);
  deepEqual(folder.list("out/good/s"), [
    "fields.pvd",
    "fields_0000.vtu",
    "fields_0001.vtu",
    "history.csv",
    "report.html",
    "summary.json",
  ]);
  const { kind, mesh, results, convergence } = JSON.parse(
    folder.read("out/good/s/summary.json"),
  );
  deepEqual([kind, mesh.cells, mesh.unknowns, convergence.unknowns], [
    "body",
    64,
    2 * 17 * 17,
    [162, 578],
  ]);
  assertClose(
    results.rate_h1,
    Math.log2(convergence.error_h1[0] / convergence.error_h1[1]),
    1e-12,
  );
  match(folder.read("out/good/s/fields.pvd"), /fields_0001\.vtu/);
  for (const verb of ["check", "simulate"]) {
    const refused = await folder.task([verb, "loose.mat"]);
    equal(refused.code, 2);
    match(
      refused.err,
      /loose\.mat:\d+:\d+: error: nothing keeps the body from translating along x2/,
    );
  }
});
