import { deepEqual, equal, match, ok } from "node:assert/strict";
import { compile } from "../../../mod.ts";
import { minimise } from "../../../runtime/numerics/lbfgs.ts";
import { assertRefused, body, bodyText } from "../../support/bodies.ts";
import {
  assertClose,
  inProject,
  onBothBackends,
  outcomeOf,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const more = `
  material Hooke { param E = 1; param nu = 0.3; energy eps : isotropic(E, nu) : eps / 2 }
  material Crystal { energy eps : cubic(3, 1, 2) : eps / 2 }
  material Neo { param mu = 1; energy mu * ((F : F - 3) / 2 - log(det(F)) + log(det(F))^2) }
  material Graded { energy (1 + x[1]) * eps : eps }`;

const resultOf = ({ results }, name) => results[name][0][0];

const WARP =
  "morph x + a * [x[1] * x[2], sin(x[1])] + b^2 * [x[2]^2, x[1] * x[2]]";

const GRADIENTS = {
  "dead loads and supports that read x": `
    mesh box(1, 1) cells 3, 2 tri; phase Hooke; phase Crystal where x[1] > 0.6
    orientation bunge(20 deg, 30 deg, 0); ${WARP}
    load { traction -> [1, 0] on "ymax"; u = 0 on "xmin" }
    load {
      u -> 0.1 * [x[2]^2, x[1]] on "xmin"; u_2 = 0.1 * x[2] * t at [1, 0]
      force -> [x[2], 0.2] where x[2] < 0.5; pressure -> 0.3 * x[1] on "ymax"
      traction_1 -> 0.2 * normal[2] + 0.1 on "xmax"
    }`,
  "harmonic morphing round a void, in plane stress at finite strain": `
    mesh box(4, 4) cells 4, 4; plane stress; phase Neo
    phase void where norm(x - [1.5, 1.5]) < 0.1
    morph x on "xmin"; morph x + [a * x[2], b] on "xmax"
    load { u = 0 on "xmin"; traction -> [0.3, 0.05] where x[1] == 4 }`,
  "a mesh from a file": `
    mesh "examples/cook.msh"; phase Hooke
    morph x on "left"; morph x + [a * x[2], 20 * b] on "right"
    load { u = 0 on "left"; traction -> [0, 0.01] on "right" }`,
  "an axisymmetric body": `
    mesh box(1, 1) cells 2, 2; axisymmetric; phase Neo
    morph x on "ymin"; morph x * (1 + a) + [0, b * x[1]^2] on "ymax"
    load { u = 0 on "ymin"; force -> [0.3, 0.1]; traction -> 0.2 * normal on "xmax" }`,
  "a period that changes": `
    mesh box(1, 1) cells 4, 4 tri; element lagrange(1); phase Neo
    phase Neo(mu = 4) where x[1] < 0.5 and x[2] < 0.5
    periodic "xmin", "xmax"; periodic "ymin", "ymax"
    morph x + a * [x[1] + x[2], 0] on "boundary"; morph x + [b, b / 2] at [0.5, 0.5]
    load { F_12 -> 0.2; F_11 -> 1.1; others fixed }`,
  "a periodic strip with a support, at small strain": `
    mesh box(1, 1) cells 2, 2; phase Hooke; periodic "xmin", "xmax"
    morph [x[1] * (1 + a), x[2] * (1 + b * sin(2 * pi * x[1])) + a * x[1]]
    load { eps_11 -> 0.1; eps_12 -> 0.05; others fixed; u -> 0.1 * [x[1] + x[2] / 2, x[1] / 2] on "ymin"; force -> [0, 0.1] }`,
  "a solid at finite strain": `
    mesh box(1, 1, 1) cells 2, 1, 1; phase Neo
    morph x + a * [x[2] * x[3], x[1]^2, 0] + b * [0, x[3], x[1] * x[2]] on "boundary"
    load { u = 0 on "xmin"; traction -> 0.1 * normal + [0, 0.02 * x[3], 0] on "xmax" }`,
};

for (const [name, lines] of Object.entries(GRADIENTS)) {
  onBothBackends(
    `the shape gradient is the slope of the potential, with ${name}`,
    async (backend) => {
      const at = (a, b) =>
        body(
          `shape a = ${a} in [${a}, ${a}]; shape b = ${b} in [${b}, ${b}]; ${lines}`,
          { more, backend },
        );
      const [a, b, h] = [0.1, 0.15, 1e-5];
      const middle = await at(a, b);
      // Along a direction that mixes the two.
      const [ahead, behind] = [
        await at(a + h, b + 2 * h),
        await at(a - h, b - 2 * h),
      ];
      assertClose(
        resultOf(middle, "gradient_a") + 2 * resultOf(middle, "gradient_b"),
        (resultOf(ahead, "objective") - resultOf(behind, "objective")) / 2 / h,
        1e-7,
      );
    },
  );
}

// Two bars in a row, of moduli 1 and 4, stretched by 0.5. The soft one costs 0.05 a volume, so
// that the potential is 0.125 / c + 0.05 a, with c = a + (2 − a) / 4. It is least at c² = 1.875.
const BARS = `
  mesh box(2, 1) cells 4, 1; phase Hooke(E = 4, nu = 0); phase Costly where x[1] < 1
  morph x on "xmin", "xmax"; morph [a, x[2]] where x[1] == 1
  load { u = 0 on "xmin"; u_1 -> 0.5 where x[1] == 2 }`;
const costly =
  `${more}; material Costly { energy eps : isotropic(1, 0) : eps / 2 + 0.05 }`;

onBothBackends(
  "an interface finds its best place, and probes follow the mesh",
  async (backend) => {
    const c = Math.sqrt(1.875);
    const a = (c - 0.5) / 0.75;
    const outcome = await body(
      `shape a = 0.4; ${BARS}
    probe joint = x[1] at [1, 0.3]; probe middle = x[1] at [0.5, 1]
    probe soft = integral(1) where x[1] < 1; probe pull = reaction[1] where x[1] == 2
    expect a = ${a} within 1e-5; expect objective = ${
        0.125 / c + 0.05 * a
      } within 1e-10`,
      { more: costly, backend },
    );
    equal(outcome.expectations.length, 2);
    assertClose(
      ["joint", "middle", "soft", "pull"].map(outcome.last),
      [a, a / 2, a, 0.5 / c],
      1e-5,
    );
  },
);

Deno.test("a shape stops at its bound, where the gradient points outwards", async () => {
  const outcome = await body(`shape a = 0.4 in [0.1, 0.8]; ${BARS}`, {
    more: costly,
  });
  equal(resultOf(outcome, "a"), 0.8);
  assertClose(resultOf(outcome, "gradient_a"), 0.05 - 0.09375 / 1.21, 1e-9);
});

Deno.test("a search that has not converged fails, with no results", async () => {
  using folder = scratch();
  for (
    const [lines, message] of [
      [`optimise 1; ${BARS}`, /after 1 iterations, at a = /],
      // The longer the bars, the less energy they have.
      [
        `mesh box(1, 1) cells 2, 1; phase Hooke; morph [a * x[1], x[2]]
        load { u = 0 on "xmin"; u_1 -> 0.5 on "xmax" }`,
        /did not converge/,
      ],
      // With no cost the soft bar would swallow the other.
      [
        BARS.replace("Costly", "Hooke(nu = 0)"),
        /did not converge.*(inside out|flat)/,
      ],
    ]
  ) {
    const outcome = await outcomeOf(
      bodyText(`shape a = 0.4; ${lines}; expect a = 1 within 10`, costly),
      { out: folder.path },
    );
    equal(outcome.status, "failed");
    match(outcome.failure, message);
    deepEqual([outcome.results, outcome.rows], [{}, []]);
    ok(!outcome.expectations[0].passed);
  }
});

Deno.test("a study whose shape gradient would be wrong is refused", async () => {
  const [mesh, held] = [
    "mesh box(1, 1) cells 2, 2",
    'load { u = 0 on "xmin" }',
  ];
  const shaped = `${mesh}; shape a = 1; morph a * x`;
  const plain = `${mesh}; phase Hooke; ${held}`;
  for (
    const [lines, message] of [
      [`${shaped}; phase Plastic; ${held}`, /'Plastic' has states/],
      [`${shaped}; phase Graded; ${held}`, /'Graded' reads x/],
      [`${shaped}; phase Gel; ${held}`, /'Gel' is incompressible/],
      [
        `${shaped}; phase Hooke; element sipg(1); ${held}`,
        /not exact for 'sipg'/,
      ],
      [
        `${shaped}; phase Hooke; refine 1; ${held}`,
        /both 'refine' and 'shape'/,
      ],
      [
        `${shaped}; phase Neo; load { u = 0 on "xmin"; pressure -> 1 on "xmax" }`,
        /no potential/,
      ],
      [
        `${shaped}; let b = 2 * a; phase Hooke; load { u_1 = b on "boundary" }`,
        /'a' is a shape parameter/,
      ],
      [
        `${plain}; shape a = 1; morph x where x[1] < a`,
        /'a' is a shape parameter/,
      ],
      [`${plain}; shape a = 1; morph x`, /no 'morph' line reads 'a'/],
      [`${plain}; morph x`, /needs a shape parameter/],
      [`${plain}; shape a = 3 in [0, 2]; morph a * x`, /outside its range/],
      [`${plain}; shape a = 1 in (0, 2]; morph a * x`, /must be closed/],
      [`${plain}; shape a = [1, 2]; morph x + a`, /one finite number/],
      [
        `${plain}; shape energy = 1; morph energy * x`,
        /two columns or results/,
      ],
      [`${plain}; shape a = -1; morph [a * x[1], x[2]]`, /inside out/],
      [`${plain}; shape a = 1; morph a * x / x[1]`, /no finite position/],
      [`${plain}; shape a = 1; morph a * x where x[1] > 2`, /no node/],
      [
        `${plain}; periodic "ymin", "ymax"; shape a = 0; morph x + [0, a * x[1] * x[2]]`,
        /moves two periodic sides differently/,
      ],
    ]
  ) await assertRefused(lines, message, { more });
});

Deno.test("a coarse needle has the recomputed length, by either morphing", async () => {
  const model = await compile(inProject("models/elements/needles.mat"), {
    set: ["n=8"],
  });
  for (const study of model.studies) {
    const { status, failure, expectations } = await model.run(study);
    equal(status, "done", failure ?? JSON.stringify(expectations));
  }
});

Deno.test("L-BFGS follows Rosenbrock's valley, to its end or to a bound", async () => {
  const at = ([x, y]) => ({
    x: [x, y],
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradient: [2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)],
    size: 1,
  });
  for (const [most, least] of [[Infinity, [1, 1]], [0.5, [0.5, 0.25]]]) {
    const { last, status } = await minimise({
      sample: (x) =>
        Promise.resolve(x[1] > 1.05 ? { obstacle: "a wall" } : at(x)),
      lower: [-2, -2],
      upper: [most, Infinity],
      scales: () => [1, 1],
      iterations: 60,
      tolerance: 1e-9,
    }, at([-1, 0.8]));
    equal(status, "converged");
    assertClose(last.x, least, 1e-8);
  }
});
