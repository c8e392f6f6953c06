import { Argument, Command } from "commander";
import { contrasts, plasticCell, sphere } from "./bench/cells.ts";
import { polycrystal } from "./bench/polycrystal.ts";
import { ranks, scaling, threads } from "./bench/scaling.ts";
import {
  type Benchmark,
  type BenchOptions,
  formatFigure,
  meetsGoal,
} from "./bench/figure.ts";
import { kernels } from "./bench/kernels.ts";
import { startUp } from "./bench/start_up.ts";
import { cahnHilliard } from "./bench/cahn_hilliard.ts";
import { cube } from "./bench/bodies.ts";
import { laminate } from "./bench/laminates.ts";
import { growth } from "./bench/growth.ts";
import { overEarlier } from "./bench/earlier.ts";
import { tresca } from "./bench/tresca.ts";
import { lattice } from "./bench/lattice.ts";

const BENCHMARKS: Readonly<Record<string, Benchmark>> = {
  kernels,
  "start-up": startUp,
  sphere,
  contrast: contrasts,
  "j2-cell": plasticCell,
  tresca,
  polycrystal,
  threads,
  scaling,
  ranks,
  "cahn-hilliard": cahnHilliard,
  cube,
  lattice,
  laminate,
  growth,
  earlier: overEarlier,
};

await new Command("bench")
  .description(
    "Measures Lamina beside hand-written code, bare transforms and peers. Run nothing else meanwhile.",
  )
  .addArgument(
    new Argument("[names...]", "the benchmarks to run; all by default").choices(
      Object.keys(BENCHMARKS),
    ),
  )
  .option(
    "--fans <path>",
    "an existing FANS 0.6.2 binary, to be run with mpirun",
  )
  .option("--python <path>", "a Python that has NumPy and SciPy")
  .option(
    "--dolfinx <path>",
    "a Python that has DOLFINx 0.5, to be run with mpirun",
  )
  .option(
    "--earlier <path>",
    "a clone of an earlier Lamina, to compare kernels and cells with",
  )
  .action(async (names: string[], options: BenchOptions) => {
    for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) {
      for await (const figure of BENCHMARKS[name](options)) {
        console.log(formatFigure(figure));
        if (!meetsGoal(figure)) Deno.exitCode = 1;
      }
    }
  })
  .parseAsync(Deno.args, { from: "user" });
