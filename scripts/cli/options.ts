import { type Command, InvalidArgumentError, Option } from "commander";

function threadCount(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 999.");
}

export function seconds(text: string): number {
  if (text.trim() !== "" && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds, 0 or more.");
}

export function withModel(command: Command): Command {
  return command
    .argument("<model.mat>", "the model file")
    .option("--study <name>", "this study alone, and not every one")
    .option(
      "--set <name=value>",
      "change a parameter: L=3mm, or J2.sy=300MPa; can be repeated",
      (value: string, earlier: string[] = []) => [...earlier, value],
    )
    .option(
      "--grains <image>",
      "take a cell's grains, grid and size from a .vti, .vtk, .tesr or .png file",
    );
}

export function withBackend(command: Command): Command {
  return command
    .addOption(
      new Option(
        "--backend <backend>",
        "native needs a C compiler, and FFTW for cells",
      )
        .choices(["auto", "js", "native"]).default("auto"),
    )
    .option(
      "--threads <count>",
      "threads for a cell (default: by its size, up to one a core)",
      threadCount,
    )
    .option("--quiet", "print only warnings and failures");
}

export function exitWith<Args extends unknown[]>(
  run: (...args: Args) => Promise<number>,
): (...args: Args) => Promise<void> {
  return async (...args) => {
    Deno.exitCode = await run(...args);
  };
}
