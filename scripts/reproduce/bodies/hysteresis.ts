import {
  compared,
  digits,
  type Row,
  type Run,
  type runModel,
  trend,
} from "../case.ts";

const FILE = "bodies/hysteresis.mat";
const [LAMBDA, MU, C] = [8340e6, 3820e6, Math.SQRT2 * 5e6];
/** In uniaxial stress. */
const MODULUS = 4 * LAMBDA * MU / (LAMBDA + MU);

/** The force and the mean fraction of a uniform bar of compatible wells, after the displacements `path`. */
function uniformLoop(path: readonly number[]): [number, number][] {
  let theta = 0.5;
  return path.map((w) => {
    const at = (force: number): number => 0.5 - (w - force / MODULUS) / 0.2;
    theta = Math.min(
      1,
      Math.max(0, at(-C / 0.2), Math.min(at(C / 0.2), theta)),
    );
    return [MODULUS * (w - 0.2 * (0.5 - theta)), theta];
  });
}

/** The largest difference in the force at common displacements, over the largest force. */
function apart(coarse: Run, fine: Run): number {
  const [a, b] = [coarse, fine].map(({ column }) => column("force"));
  const stride = (b.length - 1) / (a.length - 1);
  return Math.max(...a.map((force, k) => Math.abs(force - b[k * stride]))) /
    Math.max(...b.map(Math.abs));
}

/** The cases that a mesh of ten squares a side decides. */
export async function* loopRows(run: typeof runModel): AsyncGenerator<Row> {
  const sliding = await run(FILE, "sliding");
  const [forces, thetas] = ["force", "theta"].map(sliding.column);
  const exact = uniformLoop(sliding.column("w"));
  const error = Math.max(
    ...exact.flatMap((
      [force, theta],
      k,
    ) => [
      Math.abs(forces[k] - force) / (C / 0.2),
      Math.abs(thetas[k] - theta),
    ]),
  );
  yield {
    quantity:
      "sliding ends: largest error of the force and the fraction over the loop",
    source: "closed form, within 1e-6",
    lamina: digits(error, 2),
    passed: error < 1e-6,
  };
  const lost = sliding.column("dissipated");
  yield compared(
    "energy lost in one loop, MPa",
    2 * C / 1e6,
    (lost[150] - lost[30]) / 1e6,
    1e-6,
  );
  const clamped = await run(FILE, "clamped");
  for (
    const [step, force, theta] of [[5, 50.125, 0.3961], [10, 94.708, 0.2859], [
      20,
      306.403,
      0.1152,
    ], [30, 730.483, 0.0435]]
  ) {
    yield compared(
      `clamped ends, against a second solver: force at t = ${step / 10}, MPa`,
      force,
      clamped.column("force")[step] / 1e6,
      2e-5,
    );
    yield compared(
      "mean fraction there",
      theta,
      clamped.column("theta")[step],
      2e-3,
    );
  }
  const coarse = await run(FILE, "coarse");
  const [stored, spent] = ["energy", "dissipated"].map(coarse.column);
  yield compared(
    "potential of the step to t = 0.51 on 64 triangles, against a second solver, MPa",
    0.5039,
    (stored[51] + spent[51] - spent[50]) / 1e6,
    1e-4,
  );
}

export async function* refinementRows(
  run: typeof runModel,
): AsyncGenerator<Row> {
  const [uniform, adaptive] = [
    await run(FILE, "coarse", "halvings=4"),
    await run(FILE, "adaptive"),
  ]
    .map(({ convergence }) => convergence!.series[0].rate);
  yield trend(
    "rate of the estimate on uniform and on adapted meshes",
    "about 1/3, and nearly 1",
    `${digits(uniform, 2)}, ${digits(adaptive, 2)}`,
    adaptive > uniform,
  );
  for (const study of ["clamped", "incompatible_clamped"]) {
    const [coarse, fine, finest] = [
      await run(FILE, study),
      await run(FILE, study, "n=100"),
      await run(FILE, study, "n=100", "K=50"),
    ];
    const gaps = [apart(coarse, fine), apart(fine, finest)];
    yield trend(
      `\`${study}\`: change of the loop with Δt = 0.01, and then with h = 0.02`,
      "one loop, within 5 % of the peak force",
      gaps.map((gap) => `${digits(100 * gap, 2)} %`).join(", "),
      Math.max(...gaps) < 0.05,
    );
  }
}
