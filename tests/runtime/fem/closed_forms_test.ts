import { ok } from "node:assert/strict";
import { body } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

const [E, NU] = [1, 0.3];
const BEAM = "material Beam { let G = (F' * F - I) / 2; energy G : G / 2 }";
const QUARTER =
  'mesh annulus(1, 2, angle = 90 deg) cells 8, 8; load { u_2 = 0 on "start"; u_1 = 0 on "end"; pressure -> 0.01 on "inner" }';

onBothBackends(
  "a thick tube, ring and sphere swell as Lamé says",
  async (backend) => {
    const bore = async (lines) =>
      (await body(
        `${QUARTER}; ${lines}; phase Elastic; probe bore = u[1] at [1, 0]`,
        { backend },
      )).last("bore");
    assertClose(
      await bore("plane strain"),
      0.01 * (1 + NU) / E * (1 - 2 * NU + 4) / 3,
      1e-4,
    );
    assertClose(
      await bore("plane stress"),
      0.01 / E * (1 - NU + 4 * (1 + NU)) / 3,
      1e-4,
    );
    assertClose(
      await bore("axisymmetric"),
      0.01 / E * (1 - 2 * NU + 4 * (1 + NU)) / 7,
      1e-4,
    );
  },
);

onBothBackends(
  "a sheet in plane stress is in uniaxial tension, whatever its material",
  async (backend) => {
    const pulled = (phase, stretch) =>
      body(
        `mesh box(1, 1) cells 2, 2 tri; plane stress; phase ${phase}; tolerance 1e-11
       load { steps 3; u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; u_1 -> ${stretch} on "xmax" }
       probe pull = reaction[1] on "xmax"`,
        { backend },
      );
    const gum = await pulled("Gum", 1);
    assertClose(["pull", "F_22", "F_33"].map(gum.last), [
      2 - 1 / 4,
      Math.SQRT1_2,
      Math.SQRT1_2,
    ], 1e-9);
    const plastic = await pulled("Plastic(H = 0.1)", 0.05);
    const stress = 0.01 + 0.04 / 11;
    assertClose(["pull", "p", "eps_33"].map(plastic.last), [
      stress,
      0.05 - stress,
      -NU * stress - (0.05 - stress) / 2,
    ], 1e-9);
  },
);

Deno.test("Kirsch's hole triples the stress", async () => {
  const { last } = await body(
    `mesh annulus(1, 60, angle = 90 deg, grading = 4) cells 24, 16; plane stress; phase Elastic
     load { u_2 = 0 on "start"; u_1 = 0 on "end"; traction -> [normal[1], 0] on "outer" }
     probe peak = sig[1, 1] at [0, 1]; probe side = sig[2, 2] at [1, 0]; probe most = maximum(sig[1, 1]) on "inner"`,
  );
  assertClose(["peak", "side", "most"].map(last), [3, -1, 3], 5e-3);
});

Deno.test("a slender cantilever follows the elastica, and the default element does not lock in bending", async () => {
  // Bisshopp and Drucker (1945), tabulated by Mattiasson (1981): at P L² / EI = 2 the tip drops 0.49346 L and recedes 0.16064 L.
  const { last, newtonIterations } = await body(
    `mesh box(100, 1) cells 25, 1; phase Beam
     load { steps 4; u = 0 on "xmin"; traction -> [0, -2 / 12 / 100^2] on "xmax" }; probe tip = u at [100, 0.5]`,
    { more: BEAM },
  );
  assertClose([last("tip_1"), last("tip_2")], [-16.064, -49.346], 5e-3);
  ok(newtonIterations < 60, String(newtonIterations));
});

for (
  const element of [
    "",
    "element taylor_hood(2)",
    "element discontinuous_pressure(1)",
  ]
) {
  Deno.test(`a plastic tube flows at its limit pressure ${element}`, async () => {
    const { column } = await body(
      `mesh box(1, 0.1) cells 24, 1; map (x + [1, 0]); axisymmetric; phase Plastic; ${element}
       load { steps 10; u_2 = 0 on "ymin", "ymax"; u_1 -> 0.2 on "xmin" }; probe push = reaction[1] on "xmin"`,
    );
    assertClose(
      column("push").slice(-3).map((force) => force / (2 * Math.PI * 0.1)),
      new Array(3).fill(0.02 / Math.sqrt(3) * Math.LN2),
      3e-4,
    );
  });
}

onBothBackends(
  "a follower pressure compresses a block by its true stress, in few iterations",
  async (backend) => {
    for (
      const mesh of ["box(1, 2, 1) cells 1, 2, 1 tet", "box(1, 2) cells 2, 2"]
    ) {
      const held = mesh.includes("tet") ? 'u_3 = 0 on "zmin"' : "";
      const { last, newtonIterations } = await body(
        `mesh ${mesh}; phase Rubber; tolerance 1e-11
       load { u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; ${held}; pressure -> 0.5 on "ymax" }`,
        { backend },
      );
      assertClose([last("sig_11"), last("sig_22")], [0, -0.5], 1e-10);
      ok(newtonIterations <= 7);
    }
  },
);

Deno.test("arc length follows a shallow arch through its snap", async () => {
  const arch = (control) =>
    body(
      `mesh box(10, 0.2) cells 20, 1; map (x + [0, 0.6 * sin(pi * x[1] / 20)]); phase Beam; tolerance 1e-10
       load { steps 40; u = 0 on "xmin"; u_1 = 0 on "xmax"; ${control} }
       probe drop = mean(u[2]) on "xmax"; probe wall = reaction[2] on "xmin"`,
      { more: BEAM },
    );
  const { column } = await arch(
    'arclength 0.02; traction -> [0, -1e-4] on "xmax"',
  );
  const [drops, loads] = [column("drop"), column("load_factor")];
  ok(drops.every((drop, k) => k === 0 || drop < drops[k - 1]));
  assertClose(column("wall"), loads.map((factor) => 0.2e-4 * factor), 1e-7);
  const peak = loads.findIndex((load, k) => load > loads[k + 1]);
  ok(peak > 0 && Math.min(...loads.slice(peak)) < 0.9 * loads[peak]);
  // Control by displacement meets the same load on the falling branch.
  const pushed = await arch(`u_2 -> ${drops[peak + 5]} on "xmax"`);
  assertClose(pushed.last("wall"), 0.2e-4 * loads[peak + 5], 5e-3);
});

Deno.test("a column under its own weight, enclosed and incompressible, has a linear pressure of mean zero", async () => {
  for (const phase of ["Gel", "Gum"]) {
    const { last } = await body(
      `mesh box(1, 2) cells 2, 3 tri; phase ${phase}; load { u = 0 on "boundary"; force -> [0, -0.1] }
       probe bottom = sig[1, 1] at [0.3, 0]; probe moved = maximum(norm(u)); probe all = reaction on "boundary"`,
    );
    assertClose(["bottom", "moved", "all_1", "all_2"].map(last), [
      -0.1,
      0,
      0,
      0.2,
    ], 1e-10);
  }
});

Deno.test("a piezoelectric slab strains and charges as its constants say", async () => {
  const more =
    "material Piezo { energy eps : eps - 2 * efield[2] * eps[2, 2] - 3 / 2 * norm(efield)^2 }";
  const { last } = await body(
    `mesh box(2, 1) cells 2, 2; phase Piezo
     load { u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; voltage = 0 on "ymin"; voltage -> 0.1 on "ymax" }
     probe top = charge on "ymax"; probe middle = voltage at [1, 0.5]`,
    { more },
  );
  assertClose(["efield_2", "eps_22", "dfield_2", "top", "middle"].map(last), [
    -0.1,
    -0.1,
    -0.5,
    1,
    0.05,
  ], 1e-10);
});
