import { packModel } from "../../runtime/run/pack.ts";
import { InputError } from "../../runtime/input_error.ts";
import { isBundle } from "../../runtime/run/load_model.ts";
import { DONE } from "./exit.ts";
import { type NewFileFlags, targetOf, writeNewFile } from "./new_file.ts";
import { count, printWarnings } from "./running.ts";

export async function pack(path: string, flags: NewFileFlags): Promise<number> {
  if (isBundle(path)) {
    throw new InputError("give a model file, and not a zip archive", path);
  }
  const target = targetOf(path, ".zip", flags.out);
  const { zip, hash, manifest: { files }, model } = await packModel(path);
  printWarnings(model.warnings);
  writeNewFile(target, zip, flags.force);
  if (flags.quiet) return DONE;
  for (const { name } of files) console.log(`  ${name}`);
  console.log(
    `${target}: ${count(files.length, "file", "files")}, bundle ${hash}`,
  );
  return DONE;
}
