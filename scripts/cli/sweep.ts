import { type Command, InvalidArgumentError, Option } from "commander";
import { onEveryRank } from "./on_ranks.ts";
import type { DiffFlags } from "./diff.ts";
import { exitWith, withBackend, withModel } from "./options.ts";
import type { Shard, SweepFlags } from "./run_sweep.ts";

function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function names(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...list.split(",").map((name) => name.trim())];
}

function jobCount(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 999.");
}

function shard(text: string): Shard {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Give K/N with K from 1 to N, as in 2/8.");
}

function tolerance(text: string): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (value >= 0 && value < Infinity) return value;
  throw new InvalidArgumentError("Give a plain number, 0 or more, as in 1e-6.");
}

function absolute(
  text: string,
  earlier: [string, number][] = [],
): [string, number][] {
  const at = text.indexOf("=");
  const name = at < 0 ? "" : text.slice(0, at).trim();
  return [...earlier, [name, tolerance(text.slice(at + 1))]];
}

export function addSweep(program: Command): void {
  withBackend(withModel(program.command("sweep")))
    .description("run a study over grids of parameters and seeds")
    .option(
      "--vary <name=values>",
      "a list, L=1mm,2mm, or a range, L=1mm..9mm:5 or L=1mm..1m:4:log; can be repeated",
      repeated,
    )
    .option("--seeds <list>", "values of the parameter 'seed': 1..8, or 3,7")
    .option(
      "--out <folder>",
      "results go to <folder>/<study> (default: out/<model>-sweep)",
    )
    .option("--jobs <count>", "runs at a time (default: one a core)", jobCount)
    .option("--plot <columns>", "what to plot (default: what changes)", names)
    .option("--fields", "save each run's fields")
    .option("--no-expect", "let no 'expect' fail a run")
    .option("--retry", "make failed runs again")
    .option("--shard <k/n>", "make only every n-th run, from the k-th", shard)
    .addOption(
      new Option(
        "--slurm <tasks>",
        "run nothing, and write a Slurm job array of so many tasks",
      )
        .argParser(jobCount).conflicts("shard"),
    )
    .action(
      exitWith(
        onEveryRank(async (path: string, flags: SweepFlags) =>
          (await import("./run_sweep.ts")).sweep(path, flags)
        ),
      ),
    );

  program.command("sweep-worker", { hidden: true }).action(async () =>
    (await import("../../runtime/sweep/processes.ts")).serveOrders()
  );

  program.command("diff")
    .description("compare two results within tolerances")
    .argument("<a>", "a study's folder, an output folder, or one file of them")
    .argument("<b>", "the same for the other result")
    .option(
      "--rtol <share>",
      "tolerance relative to each value",
      tolerance,
      1e-6,
    )
    .option(
      "--floor <share>",
      "tolerance relative to the largest value of the whole tensor",
      tolerance,
      1e-8,
    )
    .option(
      "--atol <[name=]value>",
      "absolute tolerance in SI, for all or one quantity; can be repeated",
      absolute,
    )
    .option("--ignore <names>", "quantities to leave out", names)
    .option("--no-fields", "compare no field files")
    .option("--quiet", "print only differences")
    .addHelpText("after", "\nFor diff, status 1 means that the results differ.")
    .action(
      exitWith(async (a: string, b: string, flags: DiffFlags) =>
        (await import("./diff.ts")).diff(a, b, flags)
      ),
    );
}
