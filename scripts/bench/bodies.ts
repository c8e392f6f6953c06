import { compile } from "../../mod.ts";
import { inProject } from "../project.ts";
import type { BenchOptions, Figure } from "./figure.ts";
import { localRanks, measureCommand } from "./measure.ts";
import { example, fastest, simulateText } from "./whole_process.ts";

const THREADS = 2;
/** DOLFINx's preconditioner, and its loosest linear solve. Looser ones take more Newton steps, or fail. */
const TUNINGS = [["icc", "1e-3"], ["icc", "1e-4"], ["gamg", "1e-2"]];

interface Solved {
  readonly seconds: number;
  readonly values: readonly number[];
}

function cubeText(n: number): string {
  return example("bodies.mat").replace(
    "cells 8, 8, 8",
    `cells ${n}, ${n}, ${n}`,
  ).replace(/expect .*|study cook[^]*/g, "");
}

/** The whole study, with its meshing. An earlier round has compiled it. */
async function lamina(backend: "native" | "js"): Promise<Solved> {
  const model = await compile("cube.mat", { text: cubeText(32) });
  const { seconds, rows, columns } = await model.run("cube", {
    backend,
    threads: THREADS,
  });
  return {
    seconds,
    values: ["energy", "pull_1"].map((name) => rows[1][columns.indexOf(name)]),
  };
}

async function dolfinx(
  python: string,
  tuning: readonly string[],
): Promise<Solved> {
  const { stdout } = await measureCommand(python, [
    inProject("scripts/bench/cube.py"),
    "32",
    ...tuning,
  ], {
    launcher: localRanks(THREADS),
    env: { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
  });
  const [seconds, ...values] = stdout.trim().split(" ").map(Number);
  return { seconds, values };
}

export async function* cube(
  { dolfinx: python }: BenchOptions,
): AsyncGenerator<Figure> {
  const name = "neo-Hooke cube, 32³";
  const [native, js, ...peers] = await fastest(4, [
    () => lamina("native"),
    () => lamina("js"),
    ...python ? TUNINGS.map((tuning) => () => dolfinx(python, tuning)) : [],
  ]);
  if (
    ![js, ...peers].every(({ values }) =>
      values.every((value, k) => Math.abs(value / native.values[k] - 1) < 1e-7)
    )
  ) {
    throw new Error(`${name}: the solvers disagree`);
  }
  const beside = (...runs: { seconds: number }[]): string =>
    runs.map(({ seconds }) => `${seconds.toFixed(2)} s`).join(" and ");
  const [best] = peers.sort((a, b) => a.seconds - b.seconds);
  if (best) {
    yield {
      name: `${name}: speed over DOLFINx`,
      ratio: best.seconds / native.seconds,
      atLeast: 1.5,
      detail: beside(native, best),
    };
  }
  yield {
    name: `${name}: JS time over native`,
    ratio: js.seconds / native.seconds,
    atMost: 3,
    detail: beside(js, native),
  };

  const sizes = [32, 69];
  const flags = [
    "--no-fields",
    "--threads",
    `${THREADS}`,
    "--backend",
    "native",
  ];
  const [small, large] = await fastest(
    2,
    sizes.map((n) => () => simulateText(cubeText(n), "cube", flags)),
  );
  const growth = ((sizes[1] + 1) / (sizes[0] + 1)) ** 3;
  yield {
    name: "69³ over 32³: time for each unknown",
    ratio: large.seconds / small.seconds / growth,
    atMost: 1.3,
    detail: beside(large, small),
  };
  yield {
    name: "69³ over 32³: memory for each unknown",
    ratio: large.megabytes / small.megabytes / growth,
    atMost: 1.3,
    detail: [large, small].map(({ megabytes }) => `${Math.round(megabytes)} MB`)
      .join(" and "),
  };
}
