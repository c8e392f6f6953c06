import { join } from "node:path";
import { InputError } from "../../runtime/input_error.ts";
import { isFolder } from "../../runtime/files/disk.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { DONE, FAILED, reportError } from "./exit.ts";
import { type Flags, printWarnings, runAloud } from "./running.ts";

/** Every model file in a folder and those inside it, in order of name. */
export function modelsIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)]
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => a.name < b.name ? -1 : 1)
    .flatMap(({ name, isDirectory }) =>
      isDirectory
        ? modelsIn(join(folder, name))
        : name.endsWith(".mat")
        ? join(folder, name)
        : []
    );
}

export async function verify(paths: string[], flags: Flags): Promise<number> {
  const files = paths.flatMap((path) => {
    const found = isFolder(path) ? modelsIn(path) : [path];
    if (found.length === 0) {
      throw new InputError("this folder has no .mat file", path);
    }
    return found;
  });
  let [status, passed, failed] = [DONE, 0, 0];
  for (const file of files) {
    if (!flags.quiet) console.log(`== ${file}`);
    try {
      const model = await loadModel(file);
      if (model.bundle && !flags.quiet) {
        console.log(`bundle ${model.bundle}: every entry matches its hash`);
      }
      printWarnings(model.warnings);
      for (const study of model.studies) {
        const { expectations = [], failure } =
          await runAloud(model, study, flags) ?? {};
        const good = expectations.filter((verdict) => verdict.passed).length;
        passed += good;
        failed += Math.max(
          expectations.length - good,
          Number(failure !== undefined),
        );
      }
    } catch (error) {
      // The other ranks may not have met it, and would wait for this one.
      if (flags.ranks && flags.ranks.size > 1) throw error;
      status = Math.max(status, reportError(error));
      failed++;
    }
  }
  console.log(`${passed} passed, ${failed} failed`);
  return Math.max(status, failed > 0 ? FAILED : DONE);
}
