import { equal, match, ok } from "node:assert/strict";
import { assertRefused, body, bodyText } from "../../support/bodies.ts";
import {
  assertClose,
  onBothBackends,
  outcomeOf,
  run,
} from "../../support/models.ts";

const BAR =
  "mesh box(2, 1) cells 4, 2; element lagrange(1); phase Elastic(nu = 0); probe end = u[1] at [2, 1]";
const HELD = 'u_1 = 0 on "xmin"; u_2 = 0 at [0, 0]';

Deno.test("a ramp starts from the load that acts, and a load that is not listed ends", async () => {
  const { column } = await body(`${BAR}
    load { steps 2; ${HELD}; traction -> [2, 0] on "xmax" }
    load { steps 2; ${HELD}; traction_1 -> 4 where x[1] == 2 }
    load { steps 2; ${HELD}; traction = [t, 0] on "xmax" }
    load { steps 2; ${HELD}; traction -> 0 on "xmax" }
    load { ${HELD}; pressure = 1 on "xmax" }
    load { steps 2; ${HELD} }`);
  assertClose(
    column("sig_11"),
    [0, 1, 2, 3, 4, 2.5, 3, 1.5, 0, -1, 0, 0],
    1e-12,
  );
  assertClose(
    column("end"),
    column("sig_11").map((stress) => 2 * stress),
    1e-12,
  );
});

Deno.test("control passes from a displacement to a traction and back, without a jump", async () => {
  const { column } = await body(`${BAR}; probe pull = reaction on "xmax"
    load { steps 2; ${HELD}; u_1 -> 4 on "xmax" }
    load { steps 4; ${HELD}; traction -> [1, 0] on "xmax" }
    repeat 2 { load { steps 2; ${HELD}; u_1 -> 0 on "xmax" } }`);
  assertClose(column("end"), [0, 2, 4, 3.5, 3, 2.5, 2, 1, 0, 0, 0], 1e-12);
  assertClose(column("pull_1"), [0, 1, 2, 0, 0, 0, 0, 0.5, 0, 0, 0], 1e-12);
});

Deno.test("a force acts on the cells that it names, and may read the position", async () => {
  const { last } = await body(
    `${BAR}; load { ${HELD}; force_1 -> x[1] where x[1] > 1 }; probe wall = reaction on "xmin"`,
  );
  // The end moves by the integral of x times the force.
  assertClose(
    [last("wall_1"), last("wall_2"), last("end")],
    [-1.5, 0, 7 / 3],
    1e-12,
  );
});

Deno.test("a reaction leaves out what another support holds at a shared corner", async () => {
  const { last } = await body(
    `${BAR}; probe wall = reaction on "xmin"; probe floor = reaction on "ymin"
    load { u_1 = 0 on "xmin"; u_2 = 0 on "ymin"; pressure -> 1 on "xmax", "ymax" }`,
  );
  assertClose(["wall_1", "wall_2", "floor_1", "floor_2"].map(last), [
    1,
    0,
    0,
    2,
  ], 1e-12);
});

Deno.test("probes integrate, average and bound any formula of the solution", async () => {
  const { last } = await body(`${BAR}; load { ${HELD}; u_1 -> 0.2 on "xmax" }
    probe work = integral(sig : eps / 2); probe middle = mean(x + u) where x[1] > 1
    probe least = minimum(u[1] - x[2]); probe flux = integral(dot(u, normal)) on "boundary"
    probe stress = sig at [0.3, 0.7]; probe stored = integral(energy)`);
  assertClose(
    [
      "work",
      "stored",
      "energy",
      "middle_1",
      "middle_2",
      "least",
      "flux",
      "stress_11",
      "stress_12",
    ].map(last),
    [0.01, 0.01, 0.01, 1.65, 0.5, -1, 0.2, 0.1, 0],
    1e-12,
  );
});

Deno.test("void removes cells, an orientation turns a phase, and an eigenstrain acts at step 0", async () => {
  const more =
    `material Swollen { energy (eps - 0.01 * I) : (eps - 0.01 * I) / 2 }
    material Fibres { energy eps : eps / 2 + eps[1, 1]^2 }`;
  const half = await body(
    `${BAR}; phase void where x[2] < 0.5; load { u = 0 on "xmin"; u_1 -> 2 on "xmax" }; probe pull = reaction[1] on "xmax"`,
  );
  assertClose(half.last("pull"), 0.5, 1e-12);
  const turned = await body(
    `${BAR}; phase Fibres; orientation bunge(90 deg, 0, 0) where x[1] > 1; load { ${HELD}; traction -> [1, 0] on "xmax" }`,
    { more },
  );
  assertClose(turned.last("end"), 1 / 3 + 1, 1e-12);
  assertClose(
    (await body(`${BAR}; phase Swollen; load { ${HELD} }`, { more })).column(
      "end",
    ),
    [0.02, 0.02],
    1e-12,
  );
});

for (
  const [name, grid, phases, load] of [
    [
      "elastic",
      "5, 4, 3",
      "phase Elastic; phase Elastic(E = 20) where norm(x - 0.4 * [1, 1, 1]) < 0.35",
      "eps_11 -> 0.01; eps_23 -> 0.004",
    ],
    [
      "plastic",
      "6, 5",
      "phase Plastic(H = 0.05); phase Elastic(E = 3) where x[1] + x[2] < 0.6",
      "steps 3; eps_12 -> 0.02; eps_22 -> -0.01",
    ],
    [
      "finite",
      "4, 3, 3",
      "phase Rubber; phase Rubber(mu = 9) where x[1] * x[2] > 0.3",
      "steps 2; F_12 -> 0.3; F_33 -> 0.9",
    ],
  ]
) {
  onBothBackends(
    `a periodic ${name} body agrees with a hex8 cell on the same voxels`,
    async (backend) => {
      const axes = ["x", "y", "z"].slice(0, grid.split(",").length);
      const common =
        `${phases}; tolerance 1e-11; load { ${load}; others fixed }`;
      const text = `${
        bodyText(`mesh box(${
          axes.map(() => 1)
        }) cells ${grid}; element lagrange(1); ${common}
      ${
          axes.map((a) => `periodic "${a}min", "${a}max"`).join("\n")
        }`)
      }
      study c: cell { grid ${grid}; scheme hex8; ${common} }`;
      const [own, cell] = [
        await run(text, { backend }),
        await run(text, { backend, study: "c" }),
      ];
      equal(own.columns.join(), cell.columns.join());
      for (
        const kind of [/^(sig|P)_/, /^(eps|F)_/, /^energy/, /^(p|dissipated)$/]
      ) {
        const names = cell.columns.filter((name) => kind.test(name));
        assertClose(names.map(own.column), names.map(cell.column), 1e-9);
      }
    },
  );
}

Deno.test("a layer that is periodic along its length shears uniformly", async () => {
  const { last } = await body(
    `mesh box(1, 1) cells 3, 3 crossed; phase Gel; periodic "xmin", "xmax"
    load { u = 0 on "ymin"; traction -> [0.1, 0] on "ymax" }; probe top = u at [0.2, 1]`,
  );
  assertClose([last("top_1"), last("top_2")], [0.1, 0], 1e-11);
});

Deno.test("a motion that nothing holds is named", async () => {
  const [square, cube] = [
    "mesh box(1, 1) cells 3, 3; phase Elastic",
    "mesh box(1, 1, 1) cells 1, 1, 1; phase Elastic",
  ];
  await assertRefused(
    `${square}; load { u_1 = 0 on "xmin" }`,
    /nothing keeps the body from translating along x2\n/,
  );
  await assertRefused(
    `${square}; load { u = 0 at [0, 0] }`,
    /from rotating about x3\n/,
  );
  await assertRefused(
    `${square}; load { u = 0 on "xmin" }; load { force -> [0, 1] }`,
    /translating along x1 and x2, or from rotating about x3/,
  );
  await assertRefused(
    `${cube}; load { u_1 = 0 on "xmin" }`,
    /translating along x2 and x3, or from rotating about x1\n/,
  );
  await assertRefused(
    `${cube}; load { u = 0 at [0, 0, 0]; u = 0 at [1, 1, 0] }`,
    /rotating about an axis along \[-?1, -?1, 0\]/,
  );
  await assertRefused(
    `${square}; axisymmetric; load { u_1 = 0 on "xmax" }`,
    /translating along x2\n/,
  );
  await assertRefused(
    `${square}; phase void where abs(x[1] - 0.5) < 0.1; load { u = 0 on "xmin" }`,
    /the piece of the body at \[0\.6667/,
  );
});

Deno.test("a fault in a body's lines is refused with its cause", async () => {
  const square = "mesh box(1, 1) cells 2, 2; phase Elastic";
  const held = `${square}; load { u = 0 on "xmin" }`;
  for (
    const [lines, message] of [
      [`${square}; load { u = 0 on "xmni" }`, /no group "xmni"[^]*xmin/],
      [`${square}; load { u = 0 on xmin }`, /in quotes/],
      [`${square}; load { u = [0, 0, 1] on "xmin" }`, /must be a vector of 2/],
      [`${square}; load { u_3 = 0 on "xmin" }`, /indices run from 1 to 2/],
      [`${square}; load { u = 0 }`, /say where 'u' acts/],
      [
        `${square}; load { u = 0 where x[1] > 2 }`,
        /no node of the body lies here/,
      ],
      [
        `${square}; load { u = 0 at [0.3, 0] }`,
        /the nearest is at \[0.25, 0\]/,
      ],
      [
        `${held}; load { u = 0 on "xmin"; pressure -> 1 where x[1] > 2 }`,
        /no edge of the body's surface/,
      ],
      [`${held}; load { tracton -> 0 on "xmax" }`, /traction/],
      [`${held}; load { eps_11 -> 1; others fixed }`, /only a periodic body/],
      [`${held}; load { u -> [t, 0] on "xmin" }`, /cannot depend on t/],
      [`${held}; load { arclength; u = 0 on "xmin" }`, /has no '->'/],
      [
        `${held}; load { adapt 2; u = 0 on "xmin" }`,
        /only triangles and tetrahedra/,
      ],
      [`${held}; probe p = u at [2, 2]`, /not in the body/],
      [`${held}; probe p = u on "xmax"`, /mean\(/],
      [`${held}; probe energy = u[1] at [1, 1]`, /already has a column/],
      [
        `${held}; element mini`,
        /no stable form on quadrilaterals[^]*taylor_hood/,
      ],
      [`${held}; element taylor_hood(1)`, /from 2 to/],
      [
        `${held}; element lagrange(2); phase Gel`,
        /incompressible[^]*taylor_hood/,
      ],
      [`${held}; phase Rubber where x[1] > 0.5`, /must agree/],
      [`${held}; phase Elastic in "xmin"`, /has no cells/],
      [`${held}; periodic "xmin", "ymax"`, /no shifted copy/],
      [`${held}; phase Plastic; exact u = x`, /purely elastic/],
      [`${held}; map (x - [0.5, 0]); axisymmetric`, /across the axis/],
      [`${held}; solver multigrid; element taylor_hood(2)`, /multigrid needs/],
      [square, /needs a 'load'/],
      ['phase Elastic; load { u = 0 on "xmin" }', /needs a 'mesh'/],
      ['mesh "absent.msh"; phase Elastic', /no such file/],
      ["mesh box(1, 1) cells 2, 2 hex; phase Elastic", /quad, tri, crossed/],
      ["mesh box(1, 1, 1) cells 2, 2; phase Elastic", /cells 8, 8, 8/],
      [
        'mesh box(1, 1) cells 2, 2; phase Elastic where x[1] < 0.5; load { u = 0 on "xmin" }',
        /cell 2, at \[0.75, 0.25\], has no phase/,
      ],
      [
        'mesh box(1, 1, 1) cells 5000, 5000, 5000; phase Elastic; load { u = 0 on "xmin" }',
        /of memory/,
      ],
    ]
  ) await assertRefused(lines, message);
});

Deno.test("a step that has no equilibrium fails, and says where and why", async () => {
  const more =
    "material Kirchhoff { let G = (F' * F - I) / 2; energy G : G / 2 }";
  const rollers = 'u_1 = 0 on "xmin"; u_2 = 0 on "ymin"';
  for (
    const [lines, message] of [
      [
        `phase Plastic; load { steps 4; ${rollers}; traction -> [0.02, 0] on "xmax" }`,
        /step 3 did not converge, past t = 0\.57.*arclength/,
      ],
      [
        `phase Rubber; element lagrange(1); load { u = 0 on "xmin"; u -> [-1.5, 0] on "xmax"; u_2 = 0 on "ymin", "ymax" }`,
        /past t = 0\.66.* cell \d, at \[/,
      ],
      [
        `phase Kirchhoff; load { u -> [-2 * x[1], 0] where x[1] >= 0 }`,
        /cell \d, at .* turns inside out/,
      ],
      [
        `phase Gel; load { u -> x / 100 on "boundary" }`,
        /change the volume of an incompressible/,
      ],
      [
        `phase Elastic; load { u = [1 / (t - 1), 0] on "xmin" }`,
        /not a finite number/,
      ],
    ]
  ) {
    const { status, failure, rows } = await outcomeOf(
      bodyText(`mesh box(1, 1) cells 2, 2; ${lines}`, more),
    );
    equal(status, "failed");
    match(failure, message);
    ok(rows.flat().every(Number.isFinite));
  }
});
