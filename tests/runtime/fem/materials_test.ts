import { basename } from "node:path";
import { readSource } from "../../../runtime/files/host.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { modelsIn } from "../../../scripts/cli/verify.ts";
import { body } from "../../support/bodies.ts";
import {
  assertClose,
  inProject,
  onBothBackends,
  run,
} from "../../support/models.ts";

// A point's answers are checked against closed forms elsewhere. Simple shear keeps the volume.
for (const path of modelsIn(inProject("models/materials"))) {
  const { materials } = await loadModel(readSource(path));
  for (
    const { name, size, kinematics, electric, volumeChange } of new Map(
      materials.map((one) => [one.name, one]),
    ).values()
  ) {
    Deno.test(`${name} gives in a uniform body what it gives at a point`, async () => {
      const [shear, stretch] = [0.01, volumeChange ? 0 : 0.002];
      const loaded = kinematics === "small"
        ? `eps_12 -> ${shear / 2}; eps_22 -> ${stretch}`
        : `F_12 -> ${shear}; F_22 -> ${1 + stretch}`;
      const text = `use "materials/${basename(path)}"
        study whole: body {
          dimension ${size}; mesh box(1, 1) cells 1, 1; phase ${name}; tolerance 1e-10
          load { steps 2; u -> [${shear} * x[2], ${stretch} * x[2]] on "boundary"; ${
        electric ? 'voltage = 0 on "boundary"' : ""
      } }
        }
        study one: point { dimension ${size}; material ${name}; load { steps 2; ${loaded}; others fixed } }`;
      const [whole, one] = [await run(text), await run(text, { study: "one" })];
      const compare = (names) =>
        assertClose(names.map(whole.last), names.map(one.last), 1e-7, 1e-14);
      compare(
        volumeChange
          ? ["sig_12"]
          : one.columns.filter((column) => column.startsWith("sig_")),
      );
      compare(["energy", "dissipated"]);
      compare(one.columns.slice(one.columns.indexOf("dissipated") + 1));
    });
  }
}

Deno.test("a viscous material, which reads its last strain, creeps under a mixed element", async () => {
  const more =
    "material Kelvin { energy eps : eps / 2; dissipation 2 * rate(eps) : rate(eps) / 2 }";
  const { column } = await body(
    `mesh box(1, 1) cells 2, 1; element taylor_hood(2); phase Kelvin
     load { steps 4; duration 4; u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; traction = [1, 0] on "xmax" }`,
    { more },
  );
  assertClose(
    column("eps_11"),
    [0, 1, 2, 3, 4].map((n) => 1 - (2 / 3) ** n),
    1e-10,
  );
});

const WELLS = "energy (c^2 - 1)^2 / 4 + 1e-3 / 2 * norm(grad(c))^2";

onBothBackends("an Allen-Cahn wall relaxes to its energy", async (backend) => {
  const { last } = await body(
    `mesh box(1, 0.1) cells 80, 1; phase Wall; initial c = cos(pi * x[1]); load { steps 40; duration 20 }
     probe flank = c at [0.45, 0.05]`,
    {
      backend,
      more:
        `material Wall { field c: scalar; ${WELLS}; dissipation rate(c)^2 / 2 }`,
    },
  );
  assertClose(last("energy"), 0.1 * 2 * Math.sqrt(2e-3) / 3, 1e-4);
  assertClose(last("flank"), Math.tanh(0.05 / Math.sqrt(2e-3)), 1e-3);
});

Deno.test("a conserved field keeps its mean, and a small wave grows at its rate", async () => {
  const [q, dt, steps] = [4 * Math.PI, 1e-3, 5];
  const { column, last } = await body(
    `mesh box(1, 0.1) cells 24, 1 tri; periodic "xmin", "xmax"; phase Mixture; tolerance 1e-11
     initial c = 1e-4 * sin(4 * pi * x[1]); load { steps ${steps}; duration ${
      steps * dt
    } }`,
    {
      more:
        `material Mixture { field c: scalar conserved; ${WELLS}; dissipation norm(flux(c))^2 / 2; output power = c^2 }`,
    },
  );
  assertClose(
    last("power"),
    0.5e-8 / (1 - dt * q * q * (1 - 1e-3 * q * q)) ** (2 * steps),
    2e-3,
  );
  assertClose(column("c"), new Array(steps + 1).fill(0), 0, 1e-14);
});

Deno.test("a bounded damage field has its closed-form profile, and does not heal", async () => {
  // Beside a broken band, w d + k |∇d|² / 2 gives a parabola that ends at the distance √(2k / w).
  const more = `material Brittle {
    field d: scalar in [0, 1]
    require rate(d) >= 0
    energy (1.01 - d)^2 * eps : eps / 2 + 0.125 / 2 * norm(grad(d))^2 + d
  }`;
  const { last } = await body(
    `mesh box(1, 0.05) cells 40, 1; phase Brittle; initial d = 1 where x[1] < 0.1; load { steps 2; u = 0 on "xmin" }
     probe band = mean(d) where x[1] < 0.1; probe half = d at [0.35, 0]; probe far = maximum(d) where x[1] > 0.65`,
    { more },
  );
  assertClose([last("band"), last("far")], [1, 0], 0, 1e-14);
  assertClose(last("half"), 0.25, 0, 0.02);
});
