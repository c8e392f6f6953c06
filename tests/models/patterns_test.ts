import { deepEqual, equal, ok } from "node:assert/strict";
import { compile } from "../../mod.ts";
import { singleSlip } from "../../scripts/reproduce/envelopes.ts";
import {
  kirchhoffRows,
  threeWellRows,
} from "../../scripts/reproduce/non_convex.ts";
import {
  assertClose,
  inProject,
  onBothBackends,
  run,
} from "../support/models.ts";

const small = (n, backend = "auto") => async (file, study) => {
  const model = await compile(inProject(`models/${file}`), { set: [`n=${n}`] });
  const { status, failure, rows, columns } = await model.run(study, {
    backend,
  });
  equal(status, "done", failure);
  return { column: (name) => rows.map((row) => row[columns.indexOf(name)]) };
};

async function assertRows(rows) {
  deepEqual((await Array.fromAsync(rows)).map(({ passed }) => passed), [
    true,
    true,
  ]);
}

onBothBackends(
  "a St Venant-Kirchhoff cell nears its envelope from above",
  (backend) => assertRows(kirchhoffRows(small(32, backend))),
);

Deno.test("the levels of three wells decide the sequence of phases", () =>
  assertRows(threeWellRows(small(48))));

Deno.test("single slip lowers its energy by a pattern", async () => {
  const energy = async (study) =>
    (await small(24)("patterns/single-slip.mat", study)).column("energy").at(
      -1,
    );
  const uniform = singleSlip(0.5, -Math.PI / 4, 0.02);
  assertClose(await energy("uniform"), uniform, 1e-10);
  ok(await energy("crystal") < uniform / 2);
});

Deno.test("a perturbation that would turn voxels inside out is shortened", async () => {
  const { last } = await run(`
    material M { let J = det(F); energy (F : F - 3) / 2 - log(J) + log(J)^2 }
    study s: cell { grid 9, 9; phase M; perturb random(3); load { F_12 -> 0.2; others fixed } }`);
  // The energy is polyconvex, so the uniform shear is its minimum.
  assertClose(last("energy"), 0.2 ** 2 / 2, 1e-10);
});
