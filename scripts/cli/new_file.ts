import { Buffer } from "node:buffer";
import { dirname, parse } from "node:path";
import { InputError } from "../../runtime/input_error.ts";
import { causeOf } from "../../runtime/files/disk.ts";

export interface NewFileFlags {
  readonly out?: string;
  readonly force?: boolean;
  readonly quiet?: boolean;
}

/** The file to write: `out`, or else the model's name where the user stands. */
export function targetOf(model: string, ending: string, out?: string): string {
  if (out === undefined) return parse(model).name + ending;
  if (parse(out).ext.toLowerCase() === ending) return out;
  throw new InputError(`--out must name a file that ends in ${ending}`, out);
}

function holds(path: string, bytes: Uint8Array): boolean {
  return Deno.statSync(path).size === bytes.length &&
    Buffer.compare(Deno.readFileSync(path), bytes) === 0;
}

function exists(path: string): boolean {
  try {
    return Boolean(Deno.lstatSync(path));
  } catch {
    return false;
  }
}

/** Writes a file whole or not at all, and replaces a different one only by `force`. */
export function writeNewFile(
  path: string,
  bytes: Uint8Array,
  force?: boolean,
): void {
  const draft = `${path}.${crypto.randomUUID()}.part`;
  try {
    if (!force && exists(path)) {
      if (holds(path, bytes)) return;
      throw new Error("a different file is there; give --force or --out");
    }
    Deno.mkdirSync(dirname(path), { recursive: true });
    Deno.writeFileSync(draft, bytes, { createNew: true });
    Deno.renameSync(draft, path);
  } catch (error) {
    if (exists(draft)) Deno.removeSync(draft);
    throw new InputError(`cannot write it: ${causeOf(error)}`, path);
  }
}
