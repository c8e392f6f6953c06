import { readBytes } from "../files/disk.ts";
import { InputError } from "../input_error.ts";
import type { OpenedModel } from "../run/load_model.ts";
import { readArchive } from "./archive.ts";
import { MOST_BYTES } from "./manifest.ts";
import { openStored, type StoredFile } from "./store.ts";

/** Checks a bundle and opens its model, which can then read no file outside it. */
export function openBundle(
  path: string,
  zip: Uint8Array = readBytes(path, MOST_BYTES),
): OpenedModel {
  const { manifest, hash, contents } = readArchive(zip, path);
  const stored = (name: string): StoredFile => ({
    file: `${path}/${name}`,
    bytes: contents.get(name)!,
  });
  const reads = new Map(manifest.files.map(({ name, reads }) => [
    stored(name).file,
    new Map(Object.entries(reads)),
  ]));
  const opened = openStored(stored(manifest.model), (written, from) => {
    const name = reads.get(from)?.get(written);
    if (name !== undefined) return stored(name);
    throw new InputError("cannot read it: it is not in the bundle", written);
  });
  return { ...opened, bundle: hash };
}
