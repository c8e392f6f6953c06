import { deepEqual, equal, match, ok } from "node:assert/strict";
import {
  exported,
  isInstalled,
  matrixOf,
  PAIRS,
  productOf,
  tool,
  volumeOf,
} from "../support/exports.ts";
import { assertClose, inProject } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const fortran = { ignore: !isInstalled("gfortran") };
const I = matrixOf((i, j) => Number(i === j));
const STEEL = [200e9, 0.25, 300e6, 2e9];

/** Links an export with the Fortran driver, and returns a function that runs increments. */
async function driverOf(folder, model, material) {
  await exported(folder, model, material, "umat");
  await tool(folder, [
    ...["cc", "-std=c11", "-pedantic", "-Wall", "-Wextra", "-Werror"],
    ...["-c", `${material}_umat.c`, "-o", "umat.o"],
  ]);
  await tool(folder, [
    "gfortran",
    inProject("tests/fixtures/export/driver.f90"),
    "umat.o",
    "-o",
    "driver",
  ]);
  return async (props, steps, { ndi = 3, nshr = 3, nstatv = 60 } = {}) => {
    const n = ndi + nshr;
    const input = [
      [ndi, nshr, nstatv, props.length],
      props,
      ...steps.map((
        { keep = 1, strain = new Array(n).fill(0), F = I },
      ) => [keep, 1, ...strain, ...F.flat()]),
    ].join("\n") + "\n";
    const { out, err } = await tool(folder, [folder.at("driver")], { input });
    return out.trim().split("\n").map((line) => {
      const [pnewdt, sse, spd, ...statev] = line.trim().split(/\s+/).map(
        Number,
      );
      const [stress, flat] = [statev.splice(0, n), statev.splice(0, n * n)];
      const ddsdde = matrixOf((i, j) => flat[n * i + j], n);
      return { pnewdt, sse, spd, stress, ddsdde, statev, err };
    });
  };
}

const library = (file) => inProject(`models/materials/${file}.mat`);

Deno.test(
  "a UMAT has its shears in the order 12 13 23, and they are engineering strains",
  fortran,
  async () => {
    using folder = scratch();
    const run = await driverOf(folder, library("orthotropic"), "Orthotropic");
    const [G23, G13, G12] = [2e9, 3e9, 7e9];
    const props = [100e9, 20e9, 10e9, 0, 0, 0, G23, G13, G12];
    const moduli = [100e9, 20e9, 10e9, G12, G13, G23];
    const strain = [1e-3, 2e-3, 3e-3, 4e-3, 5e-3, 6e-3];
    const [, solid] = await run(props, [{ strain: strain.map((e) => e / 3) }, {
      strain,
    }]);
    assertClose(solid.stress, strain.map((e, k) => moduli[k] * e), 1e-14);
    assertClose(
      solid.ddsdde,
      matrixOf((i, j) => i === j ? moduli[i] : 0, 6),
      1e-14,
    );
    assertClose(
      solid.sse,
      strain.reduce((w, e, k) => w + moduli[k] * e * e / 2, 0),
      1e-14,
    );

    const [plane] = await run(props, [{ strain: strain.slice(0, 4) }], {
      nshr: 1,
    });
    assertClose(plane.stress, [100e6, 40e6, 30e6, 28e6], 1e-14);
    assertClose(
      plane.ddsdde,
      matrixOf((i, j) => i === j ? moduli[i] : 0, 4),
      1e-14,
    );
  },
);

Deno.test(
  "a UMAT keeps its state in STATEV, and says what is wrong with a deck",
  fortran,
  async () => {
    using folder = scratch();
    const run = await driverOf(folder, library("j2"), "J2");
    const shear = (gamma) => ({ strain: [0, 0, 0, 0, gamma, 0] });
    const [G, sy, H] = [80e9, 300e6, 2e9];
    const p = (Math.sqrt(3) * G * 0.01 - sy) / (3 * G + H);
    const tau = (sy + H * p) / Math.sqrt(3);
    const [loaded, unloaded] = await run(STEEL, [shear(0.01), shear(0.009)]);
    assertClose(loaded.stress, [0, 0, 0, 0, tau, 0], 1e-13);
    assertClose(loaded.ddsdde[4][4], G * H / (3 * G + H), 1e-12);
    assertClose(unloaded.stress[4], tau - G * 0.001, 1e-13);
    assertClose([unloaded.statev[5], unloaded.statev[13]], [p, p], 1e-13);
    assertClose(unloaded.spd, sy * p, 1e-13);

    for (
      const [props, layout, reason] of [
        [STEEL.slice(1), {}, /NPROPS must be 4/],
        [STEEL, { nstatv: 6 }, /NSTATV must be at least 7/],
        [STEEL, { ndi: 2, nshr: 1 }, /NDI = 3/],
        [STEEL.with(2, NaN), {}, /not a number/],
      ]
    ) {
      const [{ pnewdt, err }] = await run(props, [{}], layout);
      ok(pnewdt < 1);
      match(err, reason);
    }
  },
);

Deno.test(
  "at finite strain DDSDDE is the Jaumann tangent, and a failed step cuts back",
  fortran,
  async () => {
    using folder = scratch();
    const run = await driverOf(folder, library("j2-finite"), "FiniteJ2");
    const first = { F: [[1.02, 0.05, 0], [0, 0.99, 0.01], [0, 0, 1]] };
    const F = [[1.1, 0.3, -0.1], [-0.2, 0.9, 0.15], [0.05, -0.1, 0.98]];
    const h = 1e-6;
    const stretched = PAIRS.flatMap(([k, l]) =>
      [h, -h].map((by) =>
        productOf(
          matrixOf((i, j) =>
            I[i][j] + by * (I[i][k] * I[j][l] + I[i][l] * I[j][k]) / 2
          ),
          F,
        )
      )
    );
    const [rest, kept, inverted, at, ...near] = await run(STEEL, [
      { keep: 0 },
      first,
      ...[matrixOf((i, j) => -I[i][j]), F, ...stretched].map((F) => ({
        keep: 0,
        F,
      })),
    ]);
    assertClose(rest.stress, [0, 0, 0, 0, 0, 0], 0, 1e-3);
    assertClose(rest.ddsdde[3][3], 80e9, 1e-12);
    ok(at.spd > kept.spd && kept.spd > 0);
    const kirchhoff = (k, a) => near[k].stress[a] * volumeOf(stretched[k]);
    assertClose(
      at.ddsdde,
      matrixOf(
        (a, b) =>
          (kirchhoff(2 * b, a) - kirchhoff(2 * b + 1, a)) /
          (2 * h * volumeOf(F)),
        6,
      ),
      1e-8,
    );
    ok(inverted.pnewdt < 1 && at.pnewdt > 1);
    deepEqual([inverted.stress, inverted.statev], [kept.stress, kept.statev]);
  },
);

Deno.test(
  "a zero STATEV is the initial state, but a state that has come to zero stays there",
  fortran,
  async () => {
    using folder = scratch({
      "m.mat": `material M {
      param start = 1
      state z: scalar in [0, 2] = start
      energy (z - old(z) + eps[1, 1])^2 / 2 + x[2] * t * eps[2, 2]
    }`,
    });
    const run = await driverOf(folder, "m.mat", "M");
    const steps = [0.5, 5, 0].map((e) => ({ strain: [e, 0, 0, 0, 0, 0] }));
    const answers = await run([1.5], steps);
    deepEqual(answers.map(({ statev }) => statev[0]), [1, 0, 0]);
    equal(answers[2].stress[1], 2 * 3);
  },
);

/** A CalculiX that takes `umat_` from the shared library `libumat.so`: see docs/howto/export.md. */
const CCX = Deno.env.get("LAMINA_CCX");
const CORNERS = [0, 1].flatMap((
  z,
) => [[0, 0, z], [1, 0, z], [1, 1, z], [0, 1, z]]);

/** The last stress of a unit cube, at its first integration point. */
async function inCalculix(
  [file, material],
  props,
  { finite, held, loads = [] },
) {
  using folder = scratch({
    "cube.inp": [
      ...["*NODE,NSET=ALL", ...CORNERS.map((x, k) => [k + 1, ...x])],
      ...["*ELEMENT,TYPE=C3D8,ELSET=CUBE", "1,1,2,3,4,5,6,7,8"],
      `*MATERIAL,NAME=${finite ? "ABAQUSNL" : "ABAQUS"}M`,
      `*USER MATERIAL,CONSTANTS=${props.length}`,
      ...[props.slice(0, 8), props.slice(8)].filter(({ length }) => length),
      ...["*DEPVAR", 40],
      `*SOLID SECTION,ELSET=CUBE,MATERIAL=${finite ? "ABAQUSNL" : "ABAQUS"}M`,
      ...[
        `*STEP,INC=1000${finite ? ",NLGEOM" : ""}`,
        "*STATIC",
        "0.1,1.",
        "*BOUNDARY",
      ],
      ...CORNERS.flatMap((x, k) =>
        held(x).flatMap((u, i) =>
          u === null ? [] : [[k + 1, i + 1, i + 1, u.toFixed(12)]]
        )
      ),
      ...loads,
      ...["*EL PRINT,ELSET=CUBE", "S,E", "*END STEP", ""],
    ].join("\n"),
  });
  await exported(folder, library(file), material, "umat");
  await tool(folder, [
    "cc",
    "-DLAMINA_CALCULIX",
    "-fPIC",
    "-shared",
    `${material}_umat.c`,
    "-o",
    "libumat.so",
    "-lm",
  ]);
  await tool(folder, [CCX, "cube"], { env: { LD_LIBRARY_PATH: folder.path } });
  const last = (what) => {
    const block = folder.read("cube.dat").split(what).at(-1).split("\n");
    match(block[0], /0\.1000000E\+01/);
    return block[2].trim().split(/\s+/).slice(2, 8).map(Number);
  };
  return { stress: last("stresses"), strain: last("strains") };
}

const following = (H) => (x) =>
  H.map((row) => row.reduce((u, h, j) => u + h * x[j], 0));
const onRollers = (x) => x.map((xi) => xi === 0 ? 0 : null);
const calculix = { ignore: !CCX };

// CalculiX prints seven digits.
Deno.test("CalculiX finds three different shear moduli", calculix, async () => {
  const { stress } = await inCalculix(
    ["orthotropic", "Orthotropic"],
    [100e9, 20e9, 10e9, 0.3, 0.2, 0.4, 2e9, 3e9, 7e9],
    { held: following([[0, 1e-3, 2e-3], [0, 0, 4e-3], [0, 0, 0]]) },
  );
  assertClose(stress, [0, 0, 0, 7e6, 6e6, 8e6], 1e-6);
});

Deno.test("CalculiX pulls a bar past yield by a force", calculix, async () => {
  const { strain } = await inCalculix(["j2", "J2"], STEEL, {
    held: onRollers,
    loads: ["*CLOAD", ...[2, 3, 6, 7].map((node) => `${node},1,80000000.`)],
  });
  // 320 MPa / E + (320 MPa - sy) / H, and sideways -nu and -1/2 of these.
  assertClose(strain, [0.0116, -0.0054, -0.0054, 0, 0, 0], 1e-6);
});

Deno.test("CalculiX shears rubber, which turns it", calculix, async () => {
  const { stress } = await inCalculix(["neo-hooke", "NeoHooke"], [2e6, 10e6], {
    finite: true,
    held: following([[0, 1, 0], [0, 0, 0], [0, 0, 0]]),
  });
  // mu dev(F F').
  assertClose(stress, [4e6 / 3, -2e6 / 3, -2e6 / 3, 2e6, 0, 0], 1e-6);
});

Deno.test(
  "a UMAT fails a step whose Cauchy stress is not symmetric",
  fortran,
  async () => {
    using folder = scratch({
      "m.mat":
        "material M { param k = 0; energy F : F / 2 - log(det(F)) + k * F[1, 2]^2 }",
    });
    const run = await driverOf(folder, folder.at("m.mat"), "M");
    const F = [[1, 0.1, 0], [0, 1, 0], [0, 0, 1]];
    const [[objective], [couples]] = [
      await run([0], [{ F }]),
      await run([1], [{ F }]),
    ];
    assertClose(objective.stress, [0.01, 0, 0, 0.1, 0, 0], 1e-12);
    equal(couples.pnewdt, 0.25);
  },
);
