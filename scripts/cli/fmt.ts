import { basename, dirname, join } from "node:path";
import { format } from "../../dsl/format/format.ts";
import { InputError } from "../../runtime/input_error.ts";
import { readSource } from "../../runtime/files/host.ts";
import { causeOf } from "../../runtime/files/disk.ts";
import { DONE, FAILED, reportError } from "./exit.ts";
import { modelsIn } from "./verify.ts";

function filesAt(path: string): string[] {
  try {
    return Deno.statSync(path).isDirectory ? modelsIn(path) : [path];
  } catch (error) {
    throw new InputError(`cannot read it: ${causeOf(error)}`, path);
  }
}

/** The text as it is stored. A guess at another encoding could spoil it when it is written. */
function exactText(file: string): string {
  // Refuses what is no model at all, in the words of the other commands.
  readSource(file);
  const bytes = Deno.readFileSync(file);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })
      .decode(bytes);
  } catch {
    throw new InputError("only UTF-8 is formatted; save it as UTF-8", file);
  }
}

/** Replaces a file whole or not at all. A link stays a link, and the mode is kept. */
function replaceText(file: string, text: string): void {
  let draft: string | undefined;
  try {
    const target = Deno.realPathSync(file);
    const { mode } = Deno.statSync(target);
    if (mode !== null && (mode & 0o222) === 0) {
      throw new Error("it is read-only");
    }
    const name = `.${basename(target).slice(0, 40)}.${crypto.randomUUID()}`;
    const path = join(dirname(target), name);
    Deno.writeTextFileSync(draft = path, text, { mode: 0o600 });
    {
      using written = Deno.openSync(path, { write: true });
      written.syncSync();
    }
    if (mode !== null && Deno.build.os !== "windows") {
      Deno.chmodSync(path, mode & 0o777);
    }
    Deno.renameSync(path, target);
  } catch (error) {
    try {
      if (draft) Deno.removeSync(draft);
    } catch { /* It was never made. */ }
    throw new InputError(`cannot write it: ${causeOf(error)}`, file);
  }
}

export function fmt(paths: string[], flags: { check?: boolean }): number {
  const files = new Set(paths.flatMap((path) => {
    const found = filesAt(path);
    if (found.length > 0) return found;
    throw new InputError("this folder has no .mat file", path);
  }));
  let status = DONE;
  for (const file of files) {
    try {
      const text = exactText(file);
      const formatted = format({ file, text });
      if (formatted === text) continue;
      if (flags.check) status = Math.max(status, FAILED);
      else replaceText(file, formatted);
      console.log(`${file}: ${flags.check ? "not formatted" : "formatted"}`);
    } catch (error) {
      status = Math.max(status, reportError(error));
    }
  }
  return status;
}
