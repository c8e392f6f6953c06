import { equal, match, ok } from "node:assert/strict";
import {
  onRings,
  tableRow,
} from "../../../scripts/reproduce/families/cavitation.ts";
import { variantsOn } from "../../../scripts/reproduce/families/variant.ts";
import { assertRefused, body, bodyText } from "../../support/bodies.ts";
import {
  assertClose,
  onBothBackends,
  outcomeOf,
} from "../../support/models.ts";

const more =
  `material Soft { energy (F : F - 3) / 2 - log(det(F)) + log(det(F))^2 }
  material Linear { energy eps : lame(1, 1) : eps / 2 }
  material Wells { let e = eps[1, 1]; energy (e^2 - 0.01)^2 + eps : eps - e^2 }`;
const SQUARE = "mesh box(1, 1) cells 3, 3";
const HELD = `load { u = 0 on "boundary" }`;

onBothBackends(
  "a cavity opens as recomputed, by Newton's method and by the flow",
  async (backend) => {
    const run = variantsOn(backend);
    const { row } = await tableRow(run, 10);
    ok(row.passed, JSON.stringify(row));
    const flowed = await onRings(run, 10, "solver flow");
    assertClose(["energy", "radius"].map(flowed), [13.9942, 1.0219], 0, 5e-5);
  },
);

Deno.test("step 0 is the given start for any element, and step 1 the minimum", async () => {
  // ∫ (λ/2 + μ) (∂u₁/∂x₁)² over the unit square.
  for (
    const [element, start, energy] of [
      ["lagrange(2)", "x[1]^2", 2],
      ["hierarchical(3)", "x[1]^2", 2],
      ["taylor_hood(2)", "x[1]^2", 2],
      ["sipg(2)", "x[1]^2", 2],
      ["rotated_trilinear", "x[1]", 1.5],
    ]
  ) {
    const { column } = await body(
      `${SQUARE}; element ${element}; phase Linear; initial u = [${start}, 0]; load { u = 0 on "xmin" }`,
      { more },
    );
    assertClose(column("energy"), [energy, 0], 1e-9);
  }
});

Deno.test("a start gives way to supports, and a ramp leaves from it", async () => {
  const { column } = await body(
    `${SQUARE}; phase Linear; initial u = [0.2, 0]
     load { steps 2; u = 0 on "xmin"; u -> [0.4, 0] on "xmax" }
     probe near = u[1] at [0, 0]; probe far = u[1] at [1, 0]`,
    { more },
  );
  assertClose(
    [column("near"), column("far")],
    [[0, 0, 0], [0.2, 0.3, 0.4]],
    1e-12,
  );
});

Deno.test("the start decides the well, and the descent passes a saddle by", async () => {
  for (const solver of ["direct", "flow"]) {
    for (const sign of [1, -1]) {
      const { last } = await body(
        `mesh box(1, 1) cells 1, 1; element lagrange(1); phase Wells; solver ${solver}
         initial u = [${sign / 1000} * x[1], 0]; load { u = 0 on "xmin" }`,
        { more },
      );
      assertClose(last("eps_11"), sign / 10, 1e-6);
    }
  }
});

Deno.test("the flow finds the equilibrium that Newton's method does", async () => {
  const pulled =
    `load { steps 2; u = 0 on "xmin"; u_2 -> 0.05 on "xmax"; force -> [0.004, 0] }
    load { u = 0 on "xmin"; traction -> [0.002, 0] on "xmax" }`;
  for (
    const lines of [
      `${SQUARE}; plane stress; phase Soft; ${pulled}`,
      `${SQUARE}; axisymmetric; element lagrange(2); phase Soft; load { u_2 = 0 on "ymin"; traction -> [0.1, 0.1] on "ymax" }`,
      `${SQUARE}; element sipg(1); phase Linear; ${pulled}`,
      `${SQUARE}; element qe1; phase Linear; ${pulled}`,
      `${SQUARE}; element lagrange(1); phase Plastic(H = 0.1); ${pulled}`,
      `${SQUARE}; phase Linear; phase Elastic where x[1] + x[2] < 0.9; periodic "xmin", "xmax"; periodic "ymin", "ymax"
       load { eps_12 -> 0.1; others fixed }`,
    ]
  ) {
    const [newton, flow] = await Promise.all(
      ["direct", "flow"].map((solver) =>
        body(`${lines}; solver ${solver}`, { more })
      ),
    );
    for (const name of ["energy", "sig_12"]) {
      assertClose(flow.column(name), newton.column(name), 1e-6);
    }
  }
});

Deno.test("the flow relaxes a start to no stress at all", async () => {
  const { column } = await body(
    `${SQUARE}; phase Linear; solver flow; initial u = [x[1], 0]; load { u = 0 on "xmin" }`,
    { more },
  );
  assertClose(column("energy"), [1.5, 0], 1e-12);
});

Deno.test("a flow that finds no minimum fails", async () => {
  const { status, failure, rows } = await outcomeOf(bodyText(
    `${SQUARE}; element lagrange(1); phase Weak; solver flow
     load { u = 0 on "xmin"; traction = [100, 0] on "xmax" }`,
    "material Weak { energy sqrt(1 + eps : eps) }",
  ));
  equal(status, "failed");
  match(failure, /without bound|steps of the flow/);
  equal(rows.length, 1);
});

Deno.test("figures with holes have their areas and edges", async () => {
  const holes = [[0.3, 0.4, 0.2], [0.52, 0.4, 1e-3], [0.8, 0.1, 0.05]];
  const taken = holes.reduce((sum, [, , r]) => sum + Math.PI * r * r, 0);
  const list = `holes = ${JSON.stringify(holes)}`;
  for (
    const [mesh, whole, side, length, depth] of [
      [`box(2, 1, ${list}) cells 8, 16`, 2, "xmin", 1, 1],
      [`disc(1, ${list}) cells 8, 16`, Math.PI, "outer", 2 * Math.PI, 1],
      [`box(2, 1, 0.5, ${list}) cells 4, 12, 1`, 2, "ymax", 2, 0.5],
    ] as const
  ) {
    const { last } = await body(
      `mesh ${mesh}; element lagrange(2); phase Linear; ${HELD}
       probe size = integral(1); probe side = integral(1) on "${side}"
       ${
        holes.map((_, k) => `probe edge${k} = integral(1) on "hole${k + 1}"`)
          .join(";")
      }`,
      { more },
    );
    assertClose(last("size"), depth * (whole - taken), 1e-4);
    assertClose(last("side"), depth * length, 1e-4);
    holes.forEach(([, , r], k) =>
      assertClose(last(`edge${k}`), depth * 2 * Math.PI * r, 2e-4)
    );
  }
});

Deno.test("bad starts, flows and holes are refused", async () => {
  const solid = `${SQUARE}; phase Soft`;
  const holed = (figure) => `mesh ${figure}; phase Linear; ${HELD}`;
  for (
    const [lines, message] of [
      [
        `${solid}; initial u = x / x[1]; ${HELD}`,
        /start is not finite at \[0, /,
      ],
      [
        `${solid}; initial u = [5, 0]; ${HELD}`,
        /start has no finite energy .* cell/,
      ],
      [
        `${solid}; initial u = x / 9; periodic "xmin", "xmax"; load { u = 0 on "ymin" }`,
        /not periodic/,
      ],
      [`${SQUARE}; phase Gum; solver flow; ${HELD}`, /incompressible 'Gum'/],
      [
        `${solid}; element taylor_hood(2); solver flow; ${HELD}`,
        /pressure of the element/,
      ],
      [
        `${SQUARE}; phase Linear; element nipg(1); solver flow; ${HELD}`,
        /no potential/,
      ],
      [
        `${solid}; solver flow; load { u = 0 on "xmin"; pressure -> 1 on "xmax" }`,
        /follows the surface/,
      ],
      [
        `${solid}; solver flow; load { u = 0 on "xmin"; force -> [1, 0]; arclength }`,
        /arclength/,
      ],
      [
        holed("disc(1, holes = [0, 0, 0.1]) cells 8, 8"),
        /a centre and a radius/,
      ],
      [holed("disc(1, holes = [[0, 0, 0]]) cells 8, 8"), /must be positive/],
      [
        holed("disc(1, holes = [[0.5, 0, 0.499]]) cells 8, 8"),
        /too near the rim/,
      ],
      [
        holed("box(1, 1, holes = [[0, 0.5, 0.1]]) cells 8, 8"),
        /not lie inside/,
      ],
      [
        holed("disc(1, holes = [[0, 0, 0.1], [0.15, 0, 0.1]]) cells 8, 8"),
        /1 and 2 touch/,
      ],
      [holed("disc(1, holes = [[0, 0, 0.1]]) cells 8, 4"), /8 round each hole/],
      [holed("disc(1, holes = [[0, 0, 0.1]]) cells 8, 8 quad"), /with 'tri'/],
      [
        holed("annulus(1, 2, angle = 1, stagger = 0.5) cells 2, 8"),
        /whole ring/,
      ],
    ]
  ) await assertRefused(lines, message, { more });
});
