import { ok } from "node:assert/strict";
import { basisAt } from "../../../runtime/fem/reference/element.ts";
import { rotated } from "../../../runtime/fem/reference/nonconforming.ts";
import { SHAPES } from "../../../runtime/fem/reference/shapes.ts";
import {
  minimised,
  startRows,
} from "../../../scripts/reproduce/families/microstructure.ts";
import { variantsOn } from "../../../scripts/reproduce/families/variant.ts";
import { body } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

Deno.test("the rotated trilinear basis is 1/6 ± ξk/2 + β (3ξk² − |ξ|²)", () => {
  const point = [0.13, 0.71, 0.42];
  const xi = point.map((x) => 2 * x - 1);
  for (const [means, beta] of [[false, 1 / 6], [true, 1 / 4]] as const) {
    const element = rotated(SHAPES.hexa, means);
    const expected = element.unknowns.map(({ point: centre }) => {
      const k = centre.findIndex((x) => x !== 0.5);
      return 1 / 6 + (centre[k] - 0.5) * xi[k] +
        beta * (3 * xi[k] ** 2 - Math.hypot(...xi) ** 2);
    });
    assertClose([...basisAt(element, [point]).values], expected, 1e-13);
  }
});

Deno.test("the mean gradient is that of the boundary, whatever the inner unknowns", async () => {
  for (const unknowns of ["centres", "means"]) {
    const { column } = await body(
      `mesh box(1, 2, 1, grading = 1.5) cells 3, 2, 3; element rotated_trilinear(unknowns = ${unknowns}); phase Rubber
       initial u = sin(40 * x + [1, 2, 3] * x[2]) / 100; tolerance 1e30 absolute
       load { u = [x[2], 2 * x[2], 0] / 100 on "boundary" }
       probe rough = mean((F[1, 1] - 1)^2)`,
    );
    ok(column("rough")[0] > 1e-4);
    assertClose(
      ["F_11", "F_12", "F_22", "F_32"].map((name) => column(name)[0]),
      [1, 0.01, 1.02, 0],
      1e-13,
    );
  }
});

onBothBackends(
  "layers one cell thick have the recomputed energies, and relax",
  async (backend) => {
    const run = variantsOn(backend);
    for await (const row of startRows(run, 4)) {
      ok(
        row.passed,
        JSON.stringify(row),
      );
    }
    const { row, found } = await minimised(
      run,
      "monoclinic",
      "rotated_trilinear(unknowns = centres)",
      4,
    );
    ok(row.passed, JSON.stringify(row));
    assertClose(["share_1", "share_2"].map(found), [0.5, 0.5], 1e-12);
  },
);
