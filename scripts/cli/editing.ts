import { type Command, Option } from "commander";
import { exitWith } from "./options.ts";

export function addEditing(program: Command): void {
  program.command("fmt")
    .description("set the indentation and spaces of models right, in place")
    .argument("<paths...>", "model files, or folders to search for them")
    .option("--check", "write nothing, and exit with 1 if a file would change")
    .action(
      exitWith(async (paths: string[], flags: { check?: boolean }) =>
        (await import("./fmt.ts")).fmt(paths, flags)
      ),
    );

  program.command("lsp")
    .description("serve an editor, on standard input and output")
    // Clients add these of their own accord.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async () => (await import("../../runtime/lsp/server.ts")).serve());
}
