// A library is named by a checksum of its key and its bytes, and `KEY.entry` holds
// that name. Each is renamed into place, the library first, and a name only ever
// means one content. So processes need no lock, however they interleave.

import { join } from "node:path";
import { checksum, discard, discardOldDrafts, draftOf } from "./cache.ts";

const SUFFIX = { darwin: "dylib", windows: "dll" }[Deno.build.os as string] ??
  "so";

function nameOf(key: string, path: string): string {
  return `${checksum(key, Deno.readFileSync(path)).slice(0, 40)}.${SUFFIX}`;
}

function entryOf(folder: string, key: string): string {
  return join(folder, `${key.slice(0, 40)}.entry`);
}

/** Loading a library that is cut short kills the process, and another's gives wrong numbers. */
export function findLibrary(folder: string, key: string): string | undefined {
  try {
    const name = Deno.readTextFileSync(entryOf(folder, key));
    const path = join(folder, name);
    return /^\w+\.\w+$/.test(name) && nameOf(key, path) === name
      ? path
      : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps the library that `write` makes, in a scratch folder of its own, and gives its path. */
export async function storeLibrary(
  folder: string,
  key: string,
  write: (path: string) => Promise<void>,
): Promise<string> {
  const entry = entryOf(folder, key);
  const scratch = draftOf(entry);
  discardOldDrafts(folder);
  try {
    Deno.mkdirSync(scratch);
    const [library, pointer] = [`kernel.${SUFFIX}`, "entry"]
      .map((name) => join(scratch, name));
    await write(library);
    const name = nameOf(key, library);
    Deno.writeTextFileSync(pointer, name);
    Deno.renameSync(library, join(folder, name));
    Deno.renameSync(pointer, entry);
    return join(folder, name);
  } finally {
    discard(scratch);
  }
}
