import { deepEqual, equal, ok } from "node:assert/strict";
import { changed } from "../../../runtime/fem/adapt.ts";
import { decayOf } from "../../../runtime/fem/hp/smoothness.ts";
import { FACETS } from "../../../runtime/fem/mesh/domain.ts";
import { seamsOf } from "../../../runtime/fem/mesh/seams.ts";
import { setUp } from "../../../runtime/fem/setup.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { plate } from "../../../scripts/reproduce/families/hp/plate.ts";
import { Sequence } from "../../../scripts/reproduce/families/hp/sequence.ts";
import { assertRefused, body, bodyText, rateOf } from "../../support/bodies.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

const LAYER =
  "material Layer { param mu = 1; energy mu * eps : eps + tr(eps)^2 }";
const sourceOf = (lines) => ({
  file: "test.mat",
  text: bodyText(lines, LAYER),
});
const spaceOf = async (lines) =>
  setUp((await loadModel(sourceOf(lines))).studies[0]).space;
const everyCell = (space, change) =>
  space.domain.maps.map((_, cell) => change(cell));
const degreesOf = (space) =>
  [...new Set(everyCell(space, (cell) => space.degreeOf(cell)))].sort();

/** The unknowns of a displacement, with every other field at 0. */
function sampled({ positions, count, domain: { space: d } }, u) {
  const state = new Float64Array(count);
  for (let at = 0; at < positions.length; at += d) {
    state.set(u(positions.subarray(at, at + d)), at);
  }
  return state;
}

function areaOf(space, facets) {
  let sum = 0;
  for (const facet of facets) {
    space.newFrame().overFacet(facet, 2, (_rule, _q, area) => sum += area);
  }
  return sum;
}

for (
  const [mesh, cells] of [
    ["box(1, 2) cells 2, 2", ""],
    ["box(1, 2) cells 2, 2", "tri"],
    ["box(1, 2, 1) cells 2, 2, 1", ""],
    ["box(1, 2, 1) cells 2, 2, 1", "tet"],
  ]
) {
  Deno.test(`halving and merging keep a mesh whole and balanced: ${mesh} ${cells}`, async () => {
    let space = await spaceOf(
      `mesh ${mesh} ${cells}; element sipg(1); phase Elastic; phase void where x[1] > 0.5 and x[2] > 1
       load { u = 0 on "xmin" }`,
    );
    const { count, space: d } = space.domain;
    const linear = (x) => [...x].map((_, j) => 1 + x[j] - 3 * x[(j + 1) % d]);
    const step = (change) => {
      const { setup, transfer } = changed(space, everyCell(space, change));
      assertClose([...transfer.unknowns(sampled(space, linear))], [
        ...sampled(setup.space, linear),
      ], 1e-12);
      const { domain, sizes, places } = space = setup.space;
      // The L has the perimeter 6 and the area 1.5.
      assertClose(areaOf(space, domain.boundary()), d === 2 ? 6 : 9, 1e-12);
      assertClose(areaOf(space, places.facets({ groups: ["xmin"] })), 2, 1e-12);
      for (const { facet, beyond: { cell: other } } of seamsOf(domain)) {
        const cell = Math.floor(facet / FACETS);
        ok(sizes[other] < 2.001 * sizes[cell]);
        ok(Math.abs(space.degreeOf(cell) - space.degreeOf(other)) <= 1);
      }
    };
    for (let round = 0; round < 3; round++) {
      step((cell) =>
        cell % 13 === round
          ? "halve"
          : cell % 7 === 3
          ? "merge"
          : cell === 5
          ? "raise"
          : "keep"
      );
    }
    ok(space.domain.hanging.size > 0);
    for (let round = 0; round < 3; round++) step(() => "merge");
    equal(space.domain.count, count);
  });
}

Deno.test("a ramp starts from what a support held, not from its cells", async () => {
  const space = await spaceOf(
    'mesh box(1, 1) cells 2, 2; element sipg(2); phase Elastic; load { u = 0 on "xmin" }',
  );
  const held = (one) => {
    const state = sampled(one, (x) => [x[1] ** 2, 1]);
    const traces = new Set(one.traces.unknowns);
    return state.map((value, index) => traces.has(index) ? value : 0);
  };
  const { setup, transfer } = changed(space, [
    "halve",
    "keep",
    "raise",
    "keep",
  ]);
  assertClose(
    [...transfer.unknowns(held(space))],
    [...held(setup.space)],
    1e-12,
  );
});

async function patchTest(lines, u, backend) {
  using sequence = await Sequence.open(sourceOf(lines), {}, backend);
  await sequence.change((cell) => ["halve", "raise"][cell] ?? "keep");
  await sequence.change((cell) => cell === 2 ? "halve" : "keep");
  const { space, state, estimate } = sequence.last;
  ok(space.domain.hanging.size > 0);
  equal(degreesOf(space).length, 2);
  const { length } = space.positions;
  const idle = new Set(space.traces.unknowns);
  const own = (values) =>
    [...values.subarray(0, length)].filter((_, index) => !idle.has(index));
  assertClose(own(state), own(sampled(space, u)), 1e-9);
  return estimate;
}

const SHEARED = "exact u = [x[1] + 2 * x[2], 3 * x[1] - x[2] / 2] / 10";
const sheared = ([x, y]) => [(x + 2 * y) / 10, (3 * x - y / 2) / 10];

onBothBackends(
  "the patch test holds across hanging nodes, degrees and phases",
  async (backend) => {
    const estimate = await patchTest(
      `mesh box(1, 1) cells 2, 2; map (x + [x[1] * x[2] / 4, 0]); element sipg(1)
     phase Layer; phase Layer(mu = 4) where x[2] > 0.5
     load { u = [min(x[2], 0.375 + x[2] / 4), 0] on "boundary" }`,
      // The layers carry one shear stress.
      ([, y]) => [Math.min(y, 0.375 + y / 4), 0],
      backend,
    );
    ok(estimate < 1e-8, `${estimate}`);
  },
);

Deno.test("it holds on every shape, on curved cells and round an axis", async () => {
  for (
    const [lines, u] of [
      [
        `mesh box(1, 1) cells 2, 1 tri; element mixed_dg(1); ${SHEARED}`,
        sheared,
      ],
      [
        `mesh annulus(1, 2, angle = 90 deg) cells 1, 3; element nipg(2); ${SHEARED}`,
        sheared,
      ],
      [
        "mesh box(1, 1) cells 2, 2; axisymmetric; element mixed_dg(1); exact u = [x[1], 3 * x[2]]",
        ([r, z]) => [r, 3 * z],
      ],
      ...["2, 2, 1", "1, 1, 1 tet"].map((cells) => [
        `mesh box(1, 1, 1) cells ${cells}; element sipg(1); exact u = [x[2], x[3] + x[2], 2 * x[1]]`,
        ([x, y, z]) => [y, z + y, 2 * x],
      ]),
    ]
  ) {
    const estimate = await patchTest(`${lines}; phase Elastic`, u, "js");
    ok(estimate < 1e-7, `${lines}: ${estimate}`);
  }
});

onBothBackends(
  "the error and the effectivity on squares are those of a second solver",
  async (backend) => {
    const [error, effectivity] = await plate(2, 0.4999, 4, backend);
    assertClose(error, 3.5844e-2, 1e-4);
    assertClose(effectivity, 5.32, 1e-3);
  },
);

Deno.test("the decay of the coefficients is that of the nearest pole", async () => {
  const space = await spaceOf(
    'mesh box(1, 1) cells 1, 1; element sipg(10); phase Elastic; load { u = 0 on "xmin" }',
  );
  // A pole at z, seen from [−1, 1], lies on Bernstein's ellipse of the radius z + √(z² − 1).
  for (const z of [1.5, 4]) {
    const state = sampled(space, ([x]) => [7 + 1 / (2 * x - 1 - z), 0]);
    assertClose(decayOf(space, state, 0), 1 / (z + Math.sqrt(z * z - 1)), 0.03);
  }
});

Deno.test("the estimate follows the error of elements that are not continuous", async () => {
  for (
    const [element, cells, order, phase] of [
      ["crouzeix_raviart", "tri", 1, "Elastic"],
      ["rotated_trilinear", "", 1, "Elastic"],
      ["sipg(1)", "", 1, "Elastic"],
      ["ldg(1)", "tri", 1, "Elastic"],
      ["mixed_dg(2)", "", 2, "Rubber"],
      ["mixed_dg(2)", "", 2, "Gel; exact p = x[1]^3"],
    ]
  ) {
    const outcome = await body(
      `mesh box(1, 1) cells 4, 4 ${cells}; element ${element}; phase ${phase}
       exact u = [sin(x[1] + x[2]), x[1]^3 - sin(x[1] + x[2])] / 10; refine 1; measure estimate`,
    );
    const rate = rateOf(outcome, "estimate");
    ok(Math.abs(rate - order) < 0.2, `${element}: the rate is ${rate}`);
    const ratio = outcome.last("estimate") / outcome.last("error_stress");
    ok(ratio > 1 && ratio < 20, `${element}: the effectivity is ${ratio}`);
  }
});

Deno.test("an exact solution has no estimate, at supports that slope and between phases", async () => {
  for (
    const lines of [
      "tri; element crouzeix_raviart; phase Elastic",
      "; element lagrange(1); phase Elastic; phase Layer where x[2] > 0.5",
    ]
  ) {
    const { last } = await body(
      `mesh box(1, 1) cells 2, 2 ${lines}; ${SHEARED}; measure estimate`,
      { more: LAYER },
    );
    ok(last("estimate") < 1e-10, lines);
  }
});

Deno.test("a smooth solution gets higher degrees up to the cap, and a corner smaller cells", async () => {
  const adapt = async (lines, cycles) => {
    using sequence = await Sequence.open(
      sourceOf(`element sipg(2); phase Elastic; ${lines}`),
      {},
      "js",
    );
    for (let cycle = 0; cycle < cycles; cycle++) await sequence.adapt();
    return sequence.solutions.map(({ space }) => space);
  };
  const smooth = await adapt(
    "mesh box(1, 1) cells 2, 2; exact u = [exp(x[1] / 2), 0]; load { adapt hp(2, highest = 3, refine = 1, coarsen = 0) }",
    2,
  );
  deepEqual(smooth.map(degreesOf), [[2], [3], [3]]);
  deepEqual(smooth.map(({ domain }) => domain.count), [4, 4, 16]);
  const { domain, sizes } = (await adapt(
    'mesh lshape(1) cells 1; load { adapt hp(7, highest = 3); u = 0 on "boundary"; force = [1, 0] }',
    7,
  )).at(-1);
  const atCorner = [...sizes].filter((_, cell) =>
    [0, 1, 2, 3].some((k) =>
      Math.hypot(...domain.positionOf(domain.corner(cell, k))) === 0
    )
  );
  equal(Math.min(...atCorner), Math.min(...sizes));
  ok(Math.min(...sizes) <= Math.max(...sizes) / 4);
});

Deno.test("ramps and reactions go on through adapted steps", async () => {
  for (const [cells, adapt] of [["", "hp(1, highest = 2)"], ["tri", "1"]]) {
    const { column } = await body(
      `mesh box(1, 1) cells 2, 2 ${cells}; element sipg(1); phase Elastic
       load { steps 2; adapt ${adapt} below -1; u_2 = 0 on "ymin"; u_1 -> 0.1 on "xmin"; traction -> [2, 0] on "xmax" }
       load { steps 2; adapt ${adapt} below -1; u_2 = 0 on "ymin"; u_1 -> 0.3 on "xmin"; traction -> [4, 0] on "xmax" }
       probe pull = reaction[1] on "xmin"; probe shift = mean(u[1]) on "xmin"`,
    );
    assertClose(column("pull"), [0, -1, -2, -3, -4], 1e-8);
    assertClose(column("shift"), [0, 0.05, 0.1, 0.2, 0.3], 1e-6);
    ok(column("unknowns")[4] > column("unknowns")[1]);
  }
});

Deno.test("what cannot be adapted in size and degree is refused", async () => {
  for (
    const [element, adapt, message, more = ""] of [
      ["lagrange(2)", "hp(2)", /hanging nodes.*'lagrange'/],
      ["ldg(2)", "hp(2)", /hanging nodes.*'ldg'/],
      ["sipg(2, pressure = continuous)", "hp(2)", /continuous pressure/],
      ["sipg(3)", "hp(2, highest = 2)", /caps the degree at 2/],
      ["sipg(2)", "hp(2, decay = 2)", /between 0 and 1/],
      ["sipg(2)", "hp(2, refine = 0.95)", /at most 1/],
      ["sipg(2)", "hp(2, smooth = 1)", /smooth/],
      [
        "sipg(2)",
        "hp(2)",
        /an earlier 'adapt'/,
        'load { adapt 2; u = 0 on "xmin" }',
      ],
    ]
  ) {
    await assertRefused(
      `mesh box(1, 1) cells 1, 1 tri; element ${element}; phase Elastic
       load { adapt ${adapt}; u = 0 on "xmin" }; ${more}`,
      message,
    );
  }
});
