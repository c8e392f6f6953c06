import { equal, ok } from "node:assert/strict";
import { assertRefused, body, rateOf } from "../../support/bodies.ts";
import { assertClose } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";
import { sharedFile } from "../../support/shared_data.ts";

const LINEAR = {
  2: "[0.3 + 0.02 * x[1] + 0.03 * x[2], 0.01 * x[1] - 0.04 * x[2]]",
  3: "[0.3 + 0.02 * x[1] + 0.03 * x[2], 0.01 * x[1] - 0.04 * x[2] + 0.02 * x[3], 0.05 * x[3] - 0.03 * x[1]]",
};

/** A uniform strain, held on half of the boundary, must come out exactly. Gives the volume. */
async function patchTest(mesh, space, element, held = '"boundary"') {
  const { last } = await body(
    `mesh ${mesh}; element ${element}; phase Elastic; exact u = ${LINEAR[space]}
     load { u = exact on ${held} }; probe volume = integral(1); tolerance 1e-12`,
  );
  const scale = 0.05 * Math.sqrt(last("volume"));
  ok(
    last("error_h1") < 1e-9 * scale && last("error_stress") < 1e-9 * scale,
    `${element}: ${last("error_h1")}`,
  );
  return last("volume");
}

// The areas and volumes are those that VTK integrates.
for (
  const [file, space, volume, held] of [
    ["square_quad.msh", 2, 0.1, '"leftside"'],
    ["square_bin_physnames.msh", 2, 1, '"bottom"'],
    ["gmsh-hex-20node.msh", 3, 0.7852761804, '"start"'],
    ["gmsh-3d-binary-64.msh", 3, 1, '"boundary"'],
    ["neper_tet10.msh", 3, 1, '"x0"'],
    ["compact_tension.inp", 2, 1604.128318, '"Symmetry", "Hole"'],
  ]
) {
  const path = sharedFile(`data/${file}`);
  Deno.test(`${file} passes a patch test`, { ignore: !path }, async () => {
    await patchTest(`"${path}"`, space, "lagrange(1)", held);
    assertClose(
      await patchTest(`"${path}"`, space, "lagrange(2)", held),
      volume,
      1e-8,
    );
    assertClose(
      await patchTest(`"${path}"`, space, "taylor_hood(2)"),
      volume,
      1e-8,
    );
  });
}

Deno.test("the built-in meshes have their figures' volumes, and pass a patch test", async () => {
  for (
    const [mesh, space, volume] of [
      ["box(2, 3, grading = [2, -1.5]) cells 3, 2 crossed", 2, 6],
      ["box(2, 3, 1, grading = 2) cells 2, 3, 2 tet", 3, 6],
      ["disc(2, grading = -2) cells 2, 3", 2, 4 * Math.PI],
      ["disc(1, height = 2) cells 1, 3, 1 tet", 3, 2 * Math.PI],
      ["annulus(1, 2, grading = 2) cells 2, 12 tri", 2, 3 * Math.PI],
      [
        "annulus(1, 2, angle = 270 deg, height = 1) cells 1, 9, 1",
        3,
        2.25 * Math.PI,
      ],
      ["lshape(2, grading = 3) cells 3", 2, 12],
      ["lshape(1, height = 1) cells 1, 2 tet", 3, 3],
    ]
  ) {
    assertClose(
      await patchTest(mesh, space, "lagrange(3)"),
      volume,
      /disc|annulus/.test(mesh) ? 1e-4 : 1e-12,
    );
  }
});

Deno.test("the sides of the built-in meshes have their lengths", async () => {
  for (
    const [mesh, lengths] of [
      ["lshape(1) cells 2 tri", {
        xmin: 2,
        xmax: 1,
        ymin: 1,
        ymax: 2,
        notch: 2,
        boundary: 8,
      }],
      ["annulus(1, 3, angle = 90 deg) cells 1, 6", {
        inner: Math.PI / 2,
        outer: 1.5 * Math.PI,
        start: 2,
        end: 2,
      }],
      ["box(1, 2, 3) cells 1, 1, 1 tet", {
        xmin: 6,
        ymax: 3,
        zmin: 2,
        zmax: 2,
        boundary: 22,
      }],
    ]
  ) {
    const probes = Object.keys(lengths).map((name) =>
      `probe ${name} = integral(1) on "${name}"`
    );
    const { last } = await body(
      `mesh ${mesh}; phase Elastic; load { u = 0 on "boundary" }; ${
        probes.join("\n")
      }`,
    );
    assertClose(Object.keys(lengths).map(last), Object.values(lengths), 1e-5);
  }
});

/** A quadrilateral, and two triangles of which one is clockwise, on [0, 2] × [0, 1]. */
const deck = (nodes = {}) =>
  `*Node
${
    Object.entries({
      10: "0, 0",
      20: "1.2, 0",
      30: "2, 0",
      40: "0, 1",
      50: "0.9, 1",
      60: "2, 1",
      ...nodes,
    }).map(([id, at]) => `${id}, ${at}`).join("\n")
  }
99, 5, 5
*Element, type=CPE4, elset=Left
7, 10, 20, 50, 40
*Element, type=CPE3, elset=Right
8, 20, 30, 60
9, 20, 50, 60
*Nset, nset=Corner
20, 30, 60
*Nset, nset=Wall
10, 40
`;

Deno.test("a mixed mesh with a clockwise cell converges as it is halved", async () => {
  using folder = scratch({ "mixed.inp": deck() });
  for (const element of ["lagrange(3)", "discontinuous_pressure(3)"]) {
    const outcome = await body(
      `mesh "${
        folder.at("mixed.inp")
      }"; element ${element}; phase Elastic; phase Elastic(E = 2) in "Right"
       exact u = [sin(x[1] + x[2]), cos(x[1])]; load { u = exact on "Wall" }; refine 3
       probe right = integral(1) in "Right"; probe corner = integral(1) on "Corner"`,
    );
    assertClose(rateOf(outcome, "error_h1"), 3, 0, 0.1);
    // The set has both ends of an inner edge, which is no part of it.
    assertClose(
      [outcome.last("right"), outcome.last("corner")],
      [0.95, 1.8],
      1e-12,
    );
  }
});

Deno.test("a mesh's unit scales it", async () => {
  using folder = scratch({ "mixed.inp": deck() });
  const { run } = await import("../../support/models.ts");
  const { mesh } = await run(
    `material M { energy eps : isotropic(1 GPa, 0) : eps / 2 }
    study s: body {
      mesh "${folder.at("mixed.inp")}" unit 1 mm; phase M
      load { u = 0 on "Wall"; traction -> [2 MPa, 0] where x[1] > 1.999 mm }
      probe end = u[1] at [2 mm, 1 mm]; probe wall = reaction[1] on "Wall"
      expect end = 0.004 mm within 1e-10; expect wall = -2000 [N/m] within 1e-10
    }`,
  );
  equal(mesh.cells, 3);
});

Deno.test("a flat, twisted or folded cell is named", async () => {
  for (
    const [nodes, message] of [
      [{ 30: "1.6, 0.5" }, /cell 8, at \[1.6, 0.5\], is flat/],
      [{ 40: "1, 0.2" }, /cell 7, at .*, is inverted in part/],
      [{ 30: "1.4, 0.7" }, /cell 8, at .*, is inverted: it folds over/],
    ]
  ) {
    using folder = scratch({ "bad.inp": deck(nodes) });
    await assertRefused(
      `mesh "${folder.at("bad.inp")}"; phase Elastic; load { u = 0 on "Wall" }`,
      message,
    );
  }
});
