import { deepEqual, equal, ok } from "node:assert/strict";
import { compile } from "../../mod.ts";
import { readImageFile, readSource } from "../../runtime/files/host.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { runStudy } from "../../runtime/run/run_study.ts";
import { randomOrientation } from "../../runtime/orientation/textures.ts";
import { bounds, cubic, exceeds, rotated } from "../support/elasticity.ts";
import {
  assertClose,
  hasNative,
  inProject,
  onBothBackends,
  run,
} from "../support/models.ts";
import { sharedFile } from "../support/shared_data.ts";

/** Each file's material, with its shear modulus at rest as its parameters give it. */
const LIBRARY = {
  "isotropic": ["Isotropic", 210e9 / 2.6],
  "cubic": ["Cubic", 75.4e9],
  "orthotropic": ["Orthotropic", 5e9],
  "st-venant-kirchhoff": ["StVenantKirchhoff", 210e9 / 2.6],
  "neo-hooke": ["NeoHooke", 1e6],
  "mooney-rivlin": ["MooneyRivlin", 0.7e6],
  "yeoh": ["Yeoh", 1e6],
  "gent": ["Gent", 0.3e6],
  "ogden": ["Ogden", (0.63 * 1.3 + 0.0012 * 5 + 0.01 * 2) / 2 * 1e6],
  "hencky": ["Hencky", 3e6 / 2.6],
  "fibre-reinforced": ["FibreReinforced(k1 = 0)", 30e3],
};

for (const [file, [material, shear]] of Object.entries(LIBRARY)) {
  onBothBackends(`${file}.mat meets its closed forms`, async (backend) => {
    const model = await compile(inProject(`models/materials/${file}.mat`));
    deepEqual(model.warnings, []);
    const { status, expectations } = await model.run(model.studies[0], {
      backend,
    });
    equal(status, "done");
    ok(expectations.length > 0);
  });

  Deno.test(`${file}.mat has its shear modulus at rest, and comes back from tension`, async () => {
    const strain = ["isotropic", "cubic", "orthotropic"].includes(file)
      ? "eps_11 -> 1 %"
      : "F_11 -> 1.6";
    const { results, column } = await run(`use "materials/${file}.mat"
      study s: point {
        material ${material}
        load { steps 3; ${strain}; others free }
        load { steps 3; sig_11 -> 0; others free }
        measure stiffness
      }`);
    assertClose(results.stiffness[5][5], shear, 1e-9);
    assertClose(column("energy")[6], 0, 0, 1e-12 * column("energy")[3]);
  });
}

const grains = sharedFile("data/20grains32x32x32.vti");

Deno.test(
  "polycrystal.mat on an image of twenty grains lies between Voigt and Reuss",
  {
    ignore: !grains || !hasNative,
  },
  async () => {
    const model = await loadModel(
      readSource(inProject("models/polycrystal.mat")),
      { grains },
    );
    const { status, results, threads, backend, transforms } = await runStudy(
      model,
      model.studies[0],
      { backend: "native", threads: 2 },
    );
    deepEqual([status, backend, transforms, threads], [
      "done",
      "native",
      "fftw",
      2,
    ]);
    const { ids } = await readImageFile(grains);
    const phases = [...Map.groupBy(ids, (id) => id)].map(([id, voxels]) => {
      const R = randomOrientation(1, id);
      return [
        voxels.length / ids.length,
        rotated(
          cubic(168.4e9, 121.4e9, 75.4e9),
          [0, 3, 6].map((k) => R.slice(k, k + 3)),
        ),
      ];
    });
    equal(phases.length, 20);
    const { voigt, reuss } = bounds(phases);
    // Cubic grains share their bulk modulus, so both bounds are met in that one direction.
    const slack = (matrix, by) =>
      matrix.map((row, i) => row.with(i, row[i] + by));
    ok(exceeds(slack(voigt, 1e3), results.stiffness));
    ok(exceeds(results.stiffness, slack(reuss, -1e3)));
    ok(
      voigt[3][3] > 1.05 * results.stiffness[3][3] &&
        results.stiffness[3][3] > 1.05 * reuss[3][3],
    );
    assertClose([results.voigt, results.reuss], [voigt, reuss], 1e-12);
  },
);
