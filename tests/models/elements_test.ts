import {
  contractionRows,
  shearRows,
} from "../../scripts/reproduce/families/active_strain.ts";
import {
  cornerRows,
  distortedRows,
  lockingRows,
  METHODS,
  plateRows,
  stressRows,
} from "../../scripts/reproduce/families/interior_penalty.ts";
import {
  ldgErrorRows,
  ldgOrderRows,
} from "../../scripts/reproduce/families/ldg.ts";
import {
  boxRows,
  untabulatedRows,
} from "../../scripts/reproduce/families/locking_free.ts";
import { variantsOn } from "../../scripts/reproduce/families/variant.ts";
import { onBothBackends } from "../support/models.ts";
import { assertRows, runOn } from "../support/reproduce.ts";

const run = variantsOn("auto");

onBothBackends(
  "the 18-unknown box has the paper's errors, and the trilinear one locks",
  (backend) => assertRows(boxRows(variantsOn(backend), 1)),
);

Deno.test("the other nonconforming elements do not lock", () =>
  assertRows(untabulatedRows(run, [4, 8], 0.25)));

onBothBackends(
  "interior penalties match a second solver on the square plate",
  (backend) => assertRows(plateRows(variantsOn(backend), 0)),
);

Deno.test("selective integration keeps the order on distorted cells, and full integration locks", async () => {
  await assertRows(distortedRows(run, "plate", [8, 16], METHODS));
  await assertRows(distortedRows(run, "cube", [4, 8], ["sipg(1)"]));
  await assertRows(lockingRows(run, "plate", 16));
  await assertRows(stressRows(run, "cantilever", [16, 32]));
  await assertRows(cornerRows(run, [8, 16]));
});

onBothBackends(
  "discontinuous elements have their orders at finite strain",
  (backend) => assertRows(shearRows(variantsOn(backend), [4, 8])),
);

Deno.test("an activated slab and cube contract", async () => {
  await assertRows(contractionRows(run, "slab", 6));
  await assertRows(contractionRows(run, "cube", 2));
});

onBothBackends(
  "ldg matches a second solver",
  (backend) => assertRows(ldgErrorRows(variantsOn(backend), 2)),
);

Deno.test("ldg has its orders, and post-processing leaves no divergence", () =>
  assertRows(ldgOrderRows(run, 1, [2, 4], 0.3)));

Deno.test("the models of these elements meet their expectations", async () => {
  for (
    const [file, study] of [
      ["locking-free", "boxes"],
      ["locking-free", "tetrahedra"],
      ["interior-penalty", "plate"],
      ["ldg", "incompressible"],
    ]
  ) {
    await runOn("auto")(`elements/${file}.mat`, study);
  }
});
