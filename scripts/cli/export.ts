import { join, parse } from "node:path";
import { type Command, Option } from "commander";
import type { CheckedModel } from "../../dsl/check/model.ts";
import type { Target } from "../../dsl/export/mod.ts";
import { isUntouched } from "../../dsl/export/seal.ts";
import { InputError } from "../../runtime/input_error.ts";
import { causeOf } from "../../runtime/files/disk.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { DONE } from "./exit.ts";
import { exitWith } from "./options.ts";
import { count } from "./running.ts";

interface Flags {
  readonly material?: string;
  readonly to: Target;
  readonly out?: string;
  readonly set?: readonly string[];
  readonly quiet?: boolean;
}

function onlyMaterial(
  { materials }: Pick<CheckedModel, "materials">,
  path: string,
): string {
  const names = [...new Set(materials.map(({ name }) => name))];
  if (names.length === 1) return names[0];
  throw new InputError(
    `say which material to export, with --material${
      names.length > 0 ? `: ${names.join(", ")}` : ""
    }`,
    path,
  );
}

async function requireReplaceable(file: string): Promise<void> {
  try {
    const { isFile } = Deno.lstatSync(file);
    if (isFile && await isUntouched(Deno.readTextFileSync(file))) return;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return;
    throw new InputError(`cannot write it: ${causeOf(error)}`, file);
  }
  throw new InputError(
    "this is not an export, or it has been edited: move it, or give another --out",
    file,
  );
}

async function write(
  folder: string,
  files: ReadonlyMap<string, string>,
): Promise<void> {
  for (const name of files.keys()) await requireReplaceable(join(folder, name));
  try {
    Deno.mkdirSync(folder, { recursive: true });
    for (const [name, text] of files) {
      Deno.writeTextFileSync(join(folder, name), text);
    }
  } catch (error) {
    throw new InputError(`cannot write there: ${causeOf(error)}`, folder);
  }
}

async function exportTo(path: string, flags: Flags): Promise<number> {
  const { exportMaterial } = await import("../../dsl/export/mod.ts");
  const model = await loadModel(path, { set: flags.set });
  const { files, parameters, fixed, stateCount } = await exportMaterial(
    flags.material ?? onlyMaterial(model, path),
    model,
    flags.to,
  );
  const folder = flags.out || join("out", parse(path).name);
  await write(folder, files);
  if (fixed.length > 0) {
    console.error(
      `warning: the code is written for the present ${
        fixed.join(", ")
      }, and refuses other values: export again to change them`,
    );
  }
  if (flags.quiet) return DONE;
  for (const name of files.keys()) console.log(`wrote ${join(folder, name)}`);
  const list = parameters.join(", ") || "none";
  console.log(
    flags.to === "umat"
      ? `PROPS (${parameters.length}, in SI): ${list}\nNSTATV: at least ${stateCount}`
      : `parameters (in SI): ${list}\nstate: ${
        count(stateCount, "number", "numbers")
      }`,
  );
  return DONE;
}

export function addExport(program: Command): void {
  program.command("export")
    .description("write a material as source for another solver")
    .argument("<model.mat>", "the model file")
    .option(
      "--material <name>",
      "J2, or 'J2(sy = 300 MPa)' (default: the only one)",
    )
    .addOption(
      new Option("--to <target>", "C, an Abaqus UMAT in C, or JavaScript")
        .choices(["c", "umat", "js"]).makeOptionMandatory(),
    )
    .option("--out <folder>", "where the files go (default: out/<model>)")
    .option(
      "--set <name=value>",
      "change a default: L=3mm, or J2.sy=300MPa; can be repeated",
      (value: string, earlier: string[] = []) => [...earlier, value],
    )
    .option("--quiet", "print only warnings and errors")
    .action(exitWith(exportTo));
}
