import { ok } from "node:assert/strict";
import { assertRefused, body, rateOf } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

const WARP = "map (x + 0.2 * sin(pi * x[1]) * sin(pi * x[2]) * [1, 0.5])";
const WARP_3D =
  "map (x + 0.2 * sin(pi * x[1]) * sin(pi * x[2]) * sin(pi * x[3]) * [1, 0.5, -0.7])";
const MESHES = {
  quad: `mesh box(1, 1) cells 3, 2; ${WARP}`,
  tri: `mesh box(1, 1) cells 3, 2 tri; ${WARP}`,
  hex: `mesh box(1, 1, 1) cells 2, 2, 2; ${WARP_3D}`,
  tet: `mesh box(1, 1, 1) cells 2, 2, 2 tet; ${WARP_3D}`,
  straight: "mesh box(1, 1, grading = 1.4) cells 2, 3 tri",
  rectangles: "mesh box(1, 1, grading = 1.4) cells 3, 2",
  boxes: "mesh box(1, 1, 1, grading = 1.4) cells 2, 3, 2",
};
const SOLID = ["hex", "tet", "boxes"];
const linear = (mesh) =>
  SOLID.includes(mesh)
    ? "exact u = [[3, 1, 0], [-2, 1, 4], [1, 1, -2]] * x / 100"
    : "exact u = [[3, 1], [-2, 1]] * x / 100";

for (
  const [element, mesh] of [
    ["crouzeix_raviart", "tri"],
    ["crouzeix_raviart", "tet"],
    ["box18", "boxes"],
    ["box21", "boxes"],
    ["rotated_trilinear", "rectangles"],
    ["rotated_trilinear(centres)", "boxes"],
    ["sipg(1)", "quad"],
    ["sipg(1)", "hex"],
    ["nipg(1)", "tet"],
    ["iipg(2)", "straight"],
    ["mixed_dg(2)", "quad"],
    ["mixed_dg(2, pressure = continuous)", "straight"],
    ["ldg(1)", "tet"],
    ["ldg(2)", "straight"],
    ["qme", "quad"],
    ["qe1", "quad"],
    ["qe2", "quad"],
  ]
) {
  Deno.test(`${element} on ${mesh} passes the patch test, held all round or on rollers`, async () => {
    const rollers =
      `load { u_1 = exact[1] on "xmin"; u = exact on "ymin"; u_2 = exact[2] on "ymax" }`;
    for (
      const [phase, load] of [["Elastic", ""], ["Elastic", rollers], [
        "Rubber",
        rollers,
      ]]
    ) {
      const { last } = await body(
        `${MESHES[mesh]}; element ${element}; phase ${phase}; ${
          linear(mesh)
        }; ${load}`,
      );
      ok(last("error_h1") < 1e-9, `${phase} ${load}: ${last("error_h1")}`);
    }
  });
}

for (
  const [element, mesh] of [["mixed_dg(2)", "rectangles"], [
    "crouzeix_raviart",
    "tri",
  ], ["box18", "boxes"]]
) {
  Deno.test(`the full gradient of ${element} leaves the reactions those of the true stress`, async () => {
    const { last } = await body(
      `${MESHES[mesh]}; element ${element}; phase Lame
      load { u = x / 100 on "boundary" }; probe r = reaction on "xmax"`,
      { more: "material Lame { energy eps : lame(2, 1) : eps / 2 }" },
    );
    const stress = (2 * (SOLID.includes(mesh) ? 3 : 2) + 2) / 100;
    assertClose([last("sig_11"), last("r_1")], [stress, stress], 1e-9);
  });
}

for (const element of ["sipg(2)", "mixed_dg(2)"]) {
  onBothBackends(`${element} gives Cook's membrane to 1 %`, async (backend) => {
    // The limit is 7.771 (DOLFINx 0.5).
    const { last } = await body(
      `mesh "examples/cook.msh"; element ${element}; phase Cook
      load { u = 0 on "left"; traction -> [0, 6.25] on "right" }
      probe tip = u at [48, 60]; probe pull = reaction on "left"`,
      {
        backend,
        more: "material Cook { energy eps : isotropic(250, 0.4999) : eps / 2 }",
      },
    );
    assertClose(last("tip_2"), 7.771, 0.01);
    assertClose(last("pull_2"), -100, 1e-7);
  });
}

for (
  const [element, cells] of [["sipg(1)", "quad"], ["ldg(1)", "tri"], [
    "crouzeix_raviart",
    "tri",
  ]]
) {
  Deno.test(`${element} follows supports that come and go`, async () => {
    // Plane strain with ν = 0: the stress is twice the strain.
    const rollers = `u_1 = 0 on "xmin"; u_2 = 0 on "ymin"`;
    const { column } = await body(
      `mesh box(1, 1) cells 2, 2 ${cells}; element ${element}; phase Plain
      load { ${rollers}; traction_1 -> 0.02 on "xmax" }
      load { steps 2; ${rollers}; u_1 -> 0.03 on "xmax" }
      load { steps 2; ${rollers}; traction_1 -> 0 on "xmax" }
      probe r = reaction[1] on "xmin"`,
      { more: "material Plain { energy eps : eps }" },
    );
    const strains = [0, 0.01, 0.02, 0.03, 0.015, 0];
    assertClose(column("eps_11"), strains, 0, 1e-10);
    assertClose(column("r"), strains.map((strain) => -2 * strain), 0, 1e-10);
  });
}

Deno.test("a traction between two phases acts on both sides", async () => {
  for (
    const element of ["sipg(1)", "mixed_dg(2)", "ldg(1)", "crouzeix_raviart"]
  ) {
    const { last } = await body(
      `mesh box(1, 1) cells 4, 2 tri; element ${element}; phase Elastic; phase Plain where x[1] > 0.5; ${
        linear("tri")
      }`,
      { more: "material Plain { energy eps : eps }" },
    );
    ok(last("error_h1") < 1e-10, `${element}: ${last("error_h1")}`);
  }
});

Deno.test("a discontinuous body can be held at a point", async () => {
  const { last } = await body(
    `mesh box(1, 1) cells 2, 2; element sipg(2); phase Plain
    load { u_1 = 0 on "xmin"; u_2 = 0 at [0, 0.5]; traction_1 -> 0.02 on "xmax" }; probe tip = u at [1, 1]`,
    { more: "material Plain { energy eps : eps }" },
  );
  assertClose([last("tip_1"), last("tip_2")], [0.01, 0], 0, 1e-11);
});

for (const element of ["sipg(2)", "mixed_dg(2)"]) {
  Deno.test(`${element} keeps its order on an axisymmetric body, and on curved cells`, async () => {
    const wave =
      "exact u = [x[1] * sin(x[1] + 2 * x[2]), cos(x[1]^2 - x[2])] / 100";
    for (
      const mesh of [
        "mesh box(1, 1) cells 4, 4; axisymmetric",
        "mesh annulus(1, 2, angle = 60 deg) cells 4, 4 tri",
      ]
    ) {
      const outcome = await body(
        `${mesh}; element ${element}; phase Elastic; ${wave}; refine 2`,
      );
      assertClose(
        [rateOf(outcome, "error_l2"), rateOf(outcome, "error_h1")],
        [3, 2],
        0,
        0.15,
      );
    }
  });
}

Deno.test("an enclosed incompressible body has its pressure's level set", async () => {
  for (const element of ["mixed_dg(2)", "sipg(2)", "ldg(2)"]) {
    const outcome = await body(
      `mesh box(1, 1) cells 4, 4 tri; element ${element}; phase Gel
      exact u = [sin(x[1]) * cos(x[2]), -cos(x[1]) * sin(x[2])]; exact p = exp(x[1] * x[2]); refine 1`,
    );
    ok(
      rateOf(outcome, "error_stress") > 1.85,
      `${element}: ${rateOf(outcome, "error_stress")}`,
    );
  }
});

onBothBackends(
  "ldg takes a plastic thick cylinder to its limit pressure",
  async (backend) => {
    const { last } = await body(
      `mesh annulus(1, 2, angle = 90 deg) cells 4, 6 tri; element ldg(2); phase Plastic
    load { steps 8; u_2 = 0 on "start"; u_1 = 0 on "end"; u -> 0.15 * x on "inner" }
    probe push = reaction[1] on "inner"`,
      { backend },
    );
    // Hill (1950).
    assertClose(last("push"), 2 / Math.sqrt(3) * 0.01 * Math.LN2, 5e-3);
  },
);

Deno.test("a pressure follows the surface of discontinuous and nonconforming bodies", async () => {
  for (const element of ["mixed_dg(1)", "crouzeix_raviart"]) {
    const { last } = await body(
      `mesh box(1, 1) cells 2, 2 tri; element ${element}; phase Rubber
      load { u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; pressure -> 0.3 on "xmax" }`,
    );
    assertClose([last("sig_11"), last("sig_22")], [-0.3, 0], 0, 1e-7);
  }
});

Deno.test("an element that cannot serve refuses, with an alternative", async () => {
  const held = `load { u = 0 on "xmin" }`;
  for (
    const [lines, message] of [
      [
        `${MESHES.quad}; element crouzeix_raviart; phase Elastic`,
        /no stable form on quadrilaterals[^]*use sipg/,
      ],
      [
        `${MESHES.quad}; element ldg(1); phase Elastic`,
        /no stable form on quadrilaterals/,
      ],
      [
        `${MESHES.quad}; element rotated_trilinear; phase Elastic`,
        /parallel sides, and cell \d+[^]*use sipg/,
      ],
      [
        `${MESHES.boxes}; map (x + [x[2], 0, 0]); element box18; phase Elastic`,
        /boxes along the axes/,
      ],
      [
        `${MESHES.tri}; element crouzeix_raviart; phase Gel`,
        /has no pressure[^]*taylor_hood/,
      ],
      [
        `${MESHES.quad}; element sipg(1); phase Plastic`,
        /no history[^]*use ldg/,
      ],
      [
        `${MESHES.quad}; element sipg(1); plane stress; phase Elastic`,
        /plane stress[^]*lagrange\(1\)/,
      ],
      [
        `${MESHES.quad}; element qe1; axisymmetric; phase Elastic`,
        /axisymmetric/,
      ],
      [
        `${MESHES.rectangles}; element sipg(1); periodic "ymin", "ymax"; phase Elastic`,
        /periodic/,
      ],
      [
        `${MESHES.quad}; element sipg(1, penalty = 0); phase Elastic`,
        /fall apart/,
      ],
      [
        `${MESHES.quad}; element sipg(1, penalty = 0.3); phase Elastic`,
        /unstable with a penalty of 0.3[^]*raise it/,
      ],
      [
        `${MESHES.quad}; element mixed_dg(2, penalty = 0.3); phase Elastic`,
        /unstable with a penalty/,
      ],
      [
        `${MESHES.quad}; element sipg(1, penalty = -1); phase Elastic`,
        /not negative/,
      ],
      [
        `${MESHES.quad}; element sipg(1, integration = half); phase Elastic`,
        /selective or full/,
      ],
      [
        `${MESHES.quad}; element sipg(1, stabilisation = 1); phase Elastic`,
        /add: pressure = discontinuous/,
      ],
      [
        `${MESHES.quad}; element sipg(1, integration = selective); phase Rubber`,
        /small strains/,
      ],
      [
        `${MESHES.quad}; element nipg(1); solver multigrid; phase Elastic`,
        /multigrid needs a symmetric/,
      ],
      [
        `${MESHES.quad}; element sipj(1); phase Elastic`,
        /'sipj' is not an element[^]*sipg/,
      ],
    ]
  ) await assertRefused(`${lines}; ${held}`, message);
  await assertRefused(
    `${MESHES.quad}; element sipg(1); phase Rubber; load { u = 0 on "xmin"; pressure -> 0.1 on "boundary" }`,
    /cannot follow a surface that a support holds/,
  );
  await assertRefused(
    `${MESHES.quad}; element sipg(1); phase Elastic; load { u_1 = 0 on "xmin" }`,
    /translating along x2/,
  );
});
