import { bounded, type Row, type Run, runModel } from "../case.ts";
import { kirchhoff } from "./envelopes.ts";
import { writePicture } from "./picture.ts";
import { highModeShare, layerWidth, savedPattern } from "./shape.ts";

const FILE = "patterns/st-venant-kirchhoff.mat";
/** The steps at which γ = 0.2, on the way out and on the way back. */
const [OUT, BACK] = [5, 15];

/** How far a step has come from the uniform energy to the envelope. */
export function closedShare(
  { column }: Pick<Run, "column">,
  step: number,
  mu: number,
): number {
  const { uniform, envelope } = kirchhoff(1 - column("F_11")[step], mu);
  return (uniform - column("energy")[step]) / (uniform - envelope);
}

/** Over the steps that are strained. */
export function leastOverEnvelope(
  { column }: Pick<Run, "column">,
  mu: number,
): number {
  const energy = column("energy");
  return Math.min(
    ...column("F_11").map((stretch, k) =>
      stretch < 0.999
        ? energy[k] / kirchhoff(1 - stretch, mu).envelope
        : Infinity
    ),
  );
}

export async function* kirchhoffRows(): AsyncGenerator<Row> {
  const quantity = "share of the gap to the envelope closed at γ = 0.2";
  const near = ["it nears the envelope", { least: 0.9 }] as const;
  const cycle = await runModel(FILE, "cycle");
  for (const [way, step] of [["loading", OUT], ["unloading", BACK]] as const) {
    yield bounded(
      `${quantity}, μ = 1e-5, ${way}`,
      near[0],
      closedShare(cycle, step, 1e-5),
      near[1],
    );
  }
  const runs = new Map([[1e-5, cycle]]);
  for (
    const [mu, regression] of [[1e-3, undefined], [1e-2, 0.858]] as const
  ) {
    const run = await runModel(FILE, "pattern", `mu=${mu}`);
    runs.set(mu, run);
    yield bounded(
      `the same on loading, μ = ${mu.toExponential()}`,
      near[0],
      closedShare(run, OUT, mu),
      { ...near[1], regression },
    );
  }
  yield bounded(
    "least energy over the envelope, along the three paths",
    "no cell goes below it",
    Math.min(...[...runs].map(([mu, run]) => leastOverEnvelope(run, mu))),
    { least: 1 },
  );
  const patterns = [
    await runModel(FILE, "pattern", "order=2"),
    cycle,
    await runModel(FILE, "pattern", "order=8"),
  ].map(({ folder }) => savedPattern(folder, OUT, "F", 9));
  writePicture("kirchhoff", [patterns]);
  const [second, fourth, eighth] = patterns.map(layerWidth);
  const largest = "the lowest order has the largest pattern";
  yield bounded(
    "size of the pattern at order 2 over that at order 4",
    largest,
    second / fourth,
    { least: 1.2 },
  );
  yield bounded("the same for orders 4 and 8", largest, fourth / eighth, {
    least: 1.2,
  });
  yield bounded(
    "share of the highest modes in F₁₁, the most of the three",
    "the patterns are smooth",
    Math.max(...patterns.map(highModeShare)),
    { most: 0.1 },
  );
}
