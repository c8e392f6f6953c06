import { compile, type Outcome } from "../../../mod.ts";
import { inProject } from "../../project.ts";
import {
  type Case,
  compared,
  digits,
  expectedRows,
  type Row,
  runModel,
  trend,
} from "../case.ts";

const FILE = "elements/needles.mat";
const CITATION = "Conti et al. 2023";
const PARAMETERS = ["length", "shift", "lower", "upper"];
const GPA = 1e9;

/**
 * The paper has figures only. These are from a separate code with linear triangles, good to about
 * 10 %: δ, θ, ℓ, Δ and J, on 80 × 24 cells. Such cells shorten a long needle, so for δ = 0.1 the length
 * is from 120 × 36 cells, and for δ = 0.05 it is the 0.65 / δ that those grids tend to.
 */
const RECOMPUTED: readonly (readonly number[])[] = [
  [0.2, 0.1, 3.42, 0.0035, 0.00422],
  [0.2, 0.25, 3.22, 0.0105, 0.0231],
  [0.2, 0.4, 3.03, 0.0193, 0.052],
  [0.1, 0.25, 6.38, 0.0028, 0.00299],
  [0.05, 0.25, 13],
];

function resultOf({ results }: Outcome, name: string): number {
  return results[name][0][0];
}

async function* density(): AsyncGenerator<Row> {
  const file = "materials/polyconvex-cubic.mat";
  const { column } = await runModel(file, "rest");
  for (const [k, weight] of [90.355556, 7.9, 82.422222].entries()) {
    const [value] = column(`weight_${k + 1}`);
    yield compared(`b${k + 1} of NiAl, GPa`, weight, value / GPA, 1e-8);
  }
  yield* expectedRows(
    file,
    "values",
    ...["a shear of 0.2", "diag(1.1, 1)", "0.6 I"].map((F) => `W at ${F}, Pa`),
  );
  for (const study of ["green", "quadratic", "quartic", "polyconvex"]) {
    const { column } = await runModel("elements/non-convex-cubic.mat", study);
    const [first, ...later] = column("ellipticity");
    const least = Math.min(...later) / GPA;
    const convex = study === "polyconvex";
    yield trend(
      `least ellipticity of the ${study} energy, GPa`,
      convex
        ? "positive on all three paths"
        : "positive at rest, then negative",
      digits(least, 4),
      first > 0 && least > 0 === convex,
    );
  }
  const model = await compile(
    inProject("models/elements/non-convex-cubic.mat"),
  );
  const law = await model.material("Quartic", { dimension: 2 });
  const slopeAt = (t: number): number => {
    const { stress: [top, bottom] } = law.evaluate([
      [2 + 4 * t, 4 * t - 2],
      [-t / 2, (1 - t) / 2],
    ]);
    return (4 * (top[0] + top[1]) - (bottom[0] + bottom[1]) / 2) / GPA;
  };
  yield compared(
    "curvature of the quartic energy on a rank-one line, GPa",
    -2536.115,
    (slopeAt(1e-5) - slopeAt(-1e-5)) / 2e-5,
    1e-6,
  );
}

/** A coarse study of the model, with its parameters held. */
async function heldAt(study: string, x: readonly number[]): Promise<Outcome> {
  const path = inProject(`models/${FILE}`);
  const text = Deno.readTextFileSync(path).replace(
    /shape (\w+) = .*/g,
    (_, name: string) => {
      const value = x[PARAMETERS.indexOf(name)];
      return `shape ${name} = ${value} in [${value}, ${value}]`;
    },
  );
  const outcome = await (await compile(path, { text, set: ["n=8"] })).run(
    study,
  );
  if (outcome.failure) throw new Error(`${study}: ${outcome.failure}`);
  return outcome;
}

async function* gradients(): AsyncGenerator<Row> {
  const x = [2.5, 0.02, -0.01, 0.015];
  for (const study of ["direct", "harmonic"]) {
    const middle = await heldAt(study, x);
    for (const [k, name] of PARAMETERS.entries()) {
      const step = k === 0 ? 2e-4 : 1e-5;
      const objective = async (by: number): Promise<number> =>
        resultOf(await heldAt(study, x.with(k, x[k] + by)), "objective");
      yield compared(
        `${study} morphing: dJ/d ${name} against central differences, GPa`,
        (await objective(step) - await objective(-step)) / (2 * step * GPA),
        resultOf(middle, `gradient_${name}`) / GPA,
        1e-5,
      );
    }
  }
}

async function* lengths(): AsyncGenerator<Row> {
  const found: number[][] = [];
  for (const [delta, theta, ...values] of RECOMPUTED) {
    const run = await runModel(
      FILE,
      "direct",
      `delta=${delta}`,
      `theta=${theta}`,
    );
    const own = [
      resultOf(run, "length"),
      resultOf(run, "shift"),
      resultOf(run, "objective") / GPA,
    ];
    found.push(own);
    for (const [k, value] of values.entries()) {
      const name = ["ℓ", "Δ", "J in GPa"][k];
      yield compared(`δ = ${delta}, θ = ${theta}: ${name}`, value, own[k], 0.1);
    }
  }
  const rising = (
    quantity: string,
    claim: string,
    values: readonly number[],
    by: number = 1,
  ): Row =>
    trend(
      quantity,
      claim,
      values.map((value) => digits(value, 4)).join(", "),
      values.every((value, k) => k === 0 || value > by * values[k - 1]),
    );
  yield rising(
    "ℓ at δ = 0.2, 0.1, 0.05",
    "diverges as δ → 0",
    [1, 3, 4].map((row) => found[row][0]),
    1.5,
  );
  yield rising(
    "Δ at δ = 0.05, 0.1, 0.2",
    "grows with δ",
    [4, 3, 1].map((row) => found[row][1]),
  );
  yield rising(
    "ℓ at θ = 0.4, 0.25, 0.1",
    "falls as θ rises",
    [2, 1, 0].map((row) => found[row][0]),
  );
  yield compared(
    "ℓ by harmonic morphing, against the direct map",
    found[1][0],
    resultOf(await runModel(FILE, "harmonic"), "length"),
    0.01,
  );
}

export const NEEDLES: readonly Case[] = [
  { name: "polyconvex-cubic", citation: CITATION, rows: density },
  { name: "shape-gradients", citation: CITATION, rows: gradients },
  { name: "needles", citation: CITATION, rows: lengths },
];
