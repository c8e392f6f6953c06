import { deepEqual, equal, ok } from "node:assert/strict";
import { hierarchicalPair } from "../../../runtime/fem/reference/hierarchical.ts";
import { SHAPES } from "../../../runtime/fem/reference/shapes.ts";
import { largestEigenpair } from "../../../runtime/numerics/lanczos.ts";
import { randomStream } from "../../../runtime/numerics/random.ts";
import {
  constantsRow,
  degreesRow,
  infSup,
  levelRow,
  PAIRS,
} from "../../../scripts/reproduce/families/mixed/pairs.ts";
import {
  runText,
  valueOf,
} from "../../../scripts/reproduce/families/mixed/run_text.ts";
import { assertRefused, body, bodyText, rateOf } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

const passes = (row) => ok(row.passed, JSON.stringify(row));
const HELD = 'phase Gel; load { u = 0 on "boundary" }; measure infsup';

Deno.test("the smallest pairs have the unknowns that Stenberg and Suri count", () => {
  for (const k of [2, 3, 7, 16]) {
    deepEqual(
      [1, 3].map((pair) =>
        2 * hierarchicalPair(SHAPES.quad, k, pair, []).u.unknowns.length
      ),
      [0, 16].map((more) => 8 * k + k * (k - 1) + more),
    );
  }
});

Deno.test("all six pairs have the recomputed inf-sup constants", async () => {
  for (const pair of PAIRS) {
    passes(await constantsRow(pair, 2, 8, "js"));
    passes(await constantsRow(pair, 3, 2, "js"));
  }
  passes(await constantsRow(1, 3, 4, "js"));
  passes(await constantsRow(1, 2, 16, "js"));
});

onBothBackends(
  "the inf-sup constant levels off, and is 0 with spurious pressures",
  async (backend) => {
    passes(await levelRow(6, [8, 16], backend));
    equal(await infSup("discontinuous_pressure(1)", 2, 4, backend), 0);
    equal(await infSup("taylor_hood(2)", 2, 1, backend), 0);
    // Without its enhanced strains this would be the unstable Q1 with Q1.
    ok(await infSup("qme", 2, 8, backend) > 0.1);
  },
);

Deno.test("the inf-sup constant does not depend on the size of the body, and counts a constant pressure where a side is free", async () => {
  const of = async (mesh, lines = HELD) =>
    valueOf(
      await body(`mesh ${mesh}; element taylor_hood(2); ${lines}`),
      "infsup",
    );
  assertClose(
    await of("box(1e-6, 1e-6) cells 4, 4 tri"),
    await of("box(5, 5) cells 4, 4 tri"),
    1e-9,
  );
  // Held along its sides and open at its ends, a long channel has β = π / (√12 L) by lubrication theory.
  assertClose(
    await of(
      "box(200, 1) cells 40, 2",
      HELD.replace('"boundary"', '"ymin", "ymax"'),
    ),
    Math.PI / Math.sqrt(12) / 200,
    0.01,
  );
});

/** The unit square or cube in cells whose nodes are shuffled, each turned or mirrored at random. */
function scrambled(shape, counts) {
  const random = randomStream(5);
  const shuffled = (list) =>
    list.map((one) => [random(), one]).sort(([a], [b]) => a - b).map((
      [, one],
    ) => one);
  const grid = (sizes) =>
    sizes.reduce(
      (all, n) =>
        all.flatMap((at) => Array.from({ length: n }, (_, k) => [...at, k])),
      [[]],
    );
  const nodes = shuffled(grid(counts.map((n) => n + 1)));
  const cells = grid(counts).map((low, n) => {
    const [axes, flips] = [
      shuffled([...low.keys()]),
      low.map(() => Number(random() < 0.5)),
    ];
    const corners = shape.corners.map((corner) =>
      low.map((x, j) => x + (corner[axes[j]] ^ flips[j])).join()
    );
    return [
      n + 1,
      ...corners.map((at) => 1 + nodes.findIndex((node) => node.join() === at)),
    ];
  });
  return [
    "*NODE",
    ...nodes.map((at, n) => [n + 1, ...at.map((x, j) => x / counts[j])]),
    `*ELEMENT, TYPE=${counts.length === 2 ? "CPE4" : "C3D8"}`,
    ...cells,
  ].join("\n");
}

for (
  const [k, pair, counts] of [
    ...PAIRS.map((pair) => [5, pair, [3, 2]]),
    [5, 1, [2, 1, 1]],
    [2, 3, [2, 2, 1]],
    [3, 4, [1, 1, 2]],
  ]
) {
  Deno.test(`hierarchical(${k}, pair = ${pair}) is exact for its degree on ${counts.join(" × ")} cells that are turned at random`, async () => {
    const solid = counts.length === 3;
    const wave = (a, b) =>
      `((x[1] + ${a} * x[2]${solid ? ` + ${b} * x[3]` : ""}) / 3)^${k}`;
    const outcome = await runText(
      bodyText(
        `mesh "cells.inp"; element hierarchical(${k}, pair = ${pair}); phase Elastic
        exact u = [${wave(2, -1)}, ${wave(-1, 2)}${
          solid ? `, ${wave(1, 1)}` : ""
        }]
        load { u = exact where x[1] < 1e-9 }`,
      ),
      "js",
      {
        files: {
          "cells.inp": scrambled(solid ? SHAPES.hexa : SHAPES.quad, counts),
        },
      },
    );
    assertClose(valueOf(outcome, "error_h1"), 0, 0, 1e-10);
  });
}

onBothBackends(
  "a hierarchical pair keeps its order near incompressibility, and tends to the saddle point",
  async (backend) => {
    const more =
      "material Lame { param lambda = 1; energy eps : lame(lambda, 1) : eps / 2 }";
    const lines =
      "mesh box(1, 1) cells 4, 4; element hierarchical(3, pair = 1); tolerance 1e-12";
    const refined = await body(
      `${lines}; phase Lame(lambda = 1e8); exact u = [1, -2] * sin(2 * x[1] + x[2]); refine 1`,
      { more, backend },
    );
    assertClose(
      [rateOf(refined, "error_l2"), rateOf(refined, "error_h1")],
      [4, 3],
      0,
      0.2,
    );
    const tip = async (phase) =>
      (await body(
        `${lines}; phase ${phase}; load { u = 0 on "xmin"; force = [0, 1] }; probe tip = u[2] at [1, 1]`,
        { more, backend },
      )).last("tip");
    // The gap is of the order 1 / λ, and so cancels here.
    assertClose(
      2 * await tip("Lame(lambda = 2e5)") - await tip("Lame(lambda = 1e5)"),
      await tip("Gel"),
      1e-8,
    );
  },
);

Deno.test("the error of a hierarchical pair falls exponentially with its degree", async () => {
  passes(await degreesRow(1, "js"));
});

Deno.test("Lanczos's method finds the top of a clustered spectrum, past a restart", () => {
  const order = 400;
  const { value } = largestEigenpair({
    order,
    apply: (x) =>
      x.map((entry, k) => 2 * entry - (x[k - 1] ?? 0) - (x[k + 1] ?? 0)),
  }, 1e-7);
  assertClose(value, 2 + 2 * Math.cos(Math.PI / (order + 1)), 1e-9);
});

Deno.test("the inf-sup constant is refused where there is none", async () => {
  const mesh = "mesh box(1, 1) cells 1, 1";
  await assertRefused(
    `${mesh}; element lagrange(2); ${HELD.replace("Gel", "Elastic")}`,
    /'lagrange' has no pressure/,
  );
  await assertRefused(
    `${mesh}; element mixed_dg(2); ${HELD}`,
    /not continuous/,
  );
  await assertRefused(
    `${mesh}; element discontinuous_pressure(1); ${HELD}`,
    /no pressure but a constant/,
  );
  await assertRefused(`${mesh}; ${HELD}; measure infsup`, /measured twice/);
});
