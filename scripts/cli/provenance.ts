import type { Command } from "commander";
import type { NewFileFlags } from "./new_file.ts";
import { exitWith } from "./options.ts";

function withNewFile(command: Command, ending: string): Command {
  return command
    .option("--out <file>", `the file to write (default: <model>${ending})`)
    .option("--force", "replace that file if a different one is there")
    .option("--quiet", "print only warnings and errors");
}

export function addProvenance(program: Command): void {
  withNewFile(program.command("pack"), ".zip")
    .description("bundle a model with all that it uses and reads")
    .argument("<model.mat>", "the model file")
    .action(
      exitWith(async (path: string, flags: NewFileFlags) =>
        await (await import("./pack.ts")).pack(path, flags)
      ),
    );

  withNewFile(program.command("doc"), ".html")
    .description("write a model card: provenance, equations and curves")
    .argument("<model.mat>", "the model file, or a bundle")
    .action(
      exitWith(async (path: string, flags: NewFileFlags) =>
        await (await import("./doc.ts")).doc(path, flags)
      ),
    );
}
