import { Command, CommanderError, Option } from "commander";
import project from "../deno.json" with { type: "json" };
import { check } from "./cli/check.ts";
import { BAD_INPUT, reportError } from "./cli/exit.ts";
import { onEveryRank } from "./cli/on_ranks.ts";
import { exitWith, seconds, withBackend, withModel } from "./cli/options.ts";
import { simulate, type SimulateFlags } from "./cli/simulate.ts";
import { addInit } from "./cli/init.ts";
import { addExport } from "./cli/export.ts";
import { addSweep } from "./cli/sweep.ts";
import { addProvenance } from "./cli/provenance.ts";
import { addEditing } from "./cli/editing.ts";
import { verify } from "./cli/verify.ts";

const program = new Command("lamina")
  .description(
    "Compiles a material's potentials, and runs it at a point, on a periodic cell or on a body.",
  )
  .version(project.version, "--version", "print the version of Lamina")
  .addHelpText(
    "afterAll",
    "\nExit status: 0 done; 1 a run or an 'expect' failed; 2 bad input.",
  )
  .exitOverride()
  // `deno task` starts in the project's folder, but paths are the user's.
  .addOption(new Option("--from <folder>").hideHelp())
  .hook("preAction", (root) => Deno.chdir(root.opts().from || "."));

withBackend(withModel(program.command("simulate")))
  .description("run the studies of a model, and write their results")
  .option(
    "--out <folder>",
    "results go to <folder>/<study> (default: out/<model>)",
  )
  .option("--no-fields", "save no fields")
  .option(
    "--resume",
    "go on from the last checkpoint, and skip the studies that have ended",
  )
  .option(
    "--checkpoint <seconds>",
    "the least time between checkpoints; 0 for every step (default: by their cost)",
    seconds,
  )
  .option(
    "--replace",
    "delete earlier results, and do not move them to <study>/earlier",
  )
  .option(
    "--watch",
    "run again whenever the model, or a file that it reads, changes",
  )
  .action(
    exitWith(
      onEveryRank(async (path: string, flags: SimulateFlags) =>
        flags.watch
          ? (await import("./cli/watch.ts")).watch(path, flags, simulate)
          : simulate(path, flags)
      ),
    ),
  );

withModel(program.command("check"))
  .description("compile a model, and report its errors and doubtful physics")
  .option("--quiet", "print only warnings and errors")
  .action(exitWith(check));

withBackend(program.command("verify"))
  .description("run models, write nothing, and report every 'expect'")
  .argument("<paths...>", "model files, or folders to search for them")
  .action(exitWith(onEveryRank(verify)));

for (const add of [addInit, addExport, addSweep, addProvenance, addEditing]) {
  add(program);
}

try {
  await program.parseAsync(Deno.args, { from: "user" });
} catch (error) {
  Deno.exitCode = error instanceof CommanderError
    ? error.exitCode && BAD_INPUT
    : reportError(error);
}
