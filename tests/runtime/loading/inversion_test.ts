import { equal, match } from "node:assert/strict";
import { flattens } from "../../../runtime/loading/inversion.ts";
import { onBothBackends, outcomeOf, run } from "../../support/models.ts";
import { cube, library, UNIFORM_STUDIES } from "../../support/specimens.ts";

const LAWS = library("st-venant-kirchhoff");
const LAW = "StVenantKirchhoff";
const failureOf = async (text, options) =>
  (await outcomeOf(LAWS + text, options)).failure;
const turn = (a) =>
  `[[cos(${a}), -sin(${a}), 0], [sin(${a}), cos(${a}), 0], [0, 0, 1]]`;

Deno.test("a straight way is flat where one, two or three stretches vanish", () => {
  const diagonal = (a, b, c) => [a, 0, 0, 0, b, 0, 0, 0, c];
  for (
    const [to, flat] of [
      [diagonal(-1, 1, 1), true],
      [diagonal(-0.5, -0.5, 1), true],
      [diagonal(-0.5, -3, 7), true],
      [diagonal(-2, -2, 0.1), true],
      [diagonal(1e-3, 1e-3, 5), false],
      [[-0.9, -0.1, 0, 0.1, -0.9, 0, 0, 0, 1], false],
    ]
  ) equal(flattens(diagonal(1, 1, 1), to, 3), flat, `${to}`);
  equal(flattens([1, 0, 0, 1], [-1, 0, 0, -2], 2), true);
});

Deno.test("the mean of a point, a cell or an envelope stops where det F is 0", async () => {
  const heads = [
    ...UNIFORM_STUDIES.map((head) => head(LAW)),
    `study s: envelope { dimension 2; material ${LAW}; method laminate(depth = 1, starts = 1);`,
  ];
  for (const head of heads) {
    for (const lines of ["F_11 -> -0.5", "F_11 -> -0.5; F_22 -> -0.5"]) {
      match(
        await failureOf(`${head} load { steps 4; ${lines}; others fixed } }`),
        /past t = 0\.666.* det F falls to 0 at t = 0\.666667/,
      );
    }
  }
});

Deno.test("a formula that dips below 0 within a step stops, and so does a ramp to half a turn", async () => {
  for (
    const [lines, time] of [
      ["F_11 = 1 - 4.5 * t / 1 s * (1 - t / 1 s); others fixed", "0.333333"],
      [`steps 3; F -> ${turn("pi")}`, "0.5"],
    ]
  ) {
    match(
      await failureOf(`${UNIFORM_STUDIES[0](LAW)} load { ${lines} } }`),
      new RegExp(`det F falls to 0 at t = ${time},`),
    );
  }
});

Deno.test("a large rigid rotation takes one step", async () => {
  const half = turn("pi * t / 1 s");
  for (
    const study of [
      ...UNIFORM_STUDIES.flatMap((head) =>
        [`-> ${turn("170 deg")}`, `-> ${turn("pi")}`, `= ${half}`].map((F) =>
          `${head(LAW)} load { F ${F} } }`
        )
      ),
      `${cube(LAW)} load { u = (${half} - I) * x where x[1] >= 0 m } }`,
    ]
  ) equal((await run(LAWS + study)).cuts, 0);
});

onBothBackends("a voxel that turns inside out is named", async (backend) => {
  for (const scheme of ["willot", "hex8", "fourier"]) {
    match(
      await failureOf(
        `study s: cell {
          grid 1, 1, 5; scheme ${scheme}; phase ${LAW}; phase ${LAW}(E = 2 GPa) where x[3] > 0.8
          load { steps 4; F_33 -> 0.5; others fixed }
        }`,
        { backend, threads: 2 },
      ),
      /voxel \(1, 1, 5\), of \w+, turns inside out: det F is -/,
    );
  }
});

onBothBackends(
  "a body stops where two of its stretches pass through 0 together",
  async (backend) =>
    match(
      await failureOf(
        `${
          cube(LAW)
        } load { steps 4; u -> -1.5 * [x[1], x[2], 0] where x[1] >= 0 m } }`,
        { backend },
      ),
      /past t = 0\.666.* cell 1, .* det F passes through 0/,
    ),
);
