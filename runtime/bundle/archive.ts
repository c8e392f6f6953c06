import { zipSync } from "fflate";
import { InputError } from "../input_error.ts";
import { checksum } from "../native/cache.ts";
import {
  escapes,
  keyOf,
  MANIFEST,
  type Manifest,
  MOST_BYTES,
  MOST_ENTRIES,
  MOST_TEXT_BYTES,
  quoted,
  readManifest,
} from "./manifest.ts";
import { zipEntries, type ZipEntry } from "./zip.ts";

/** A bundle whose every entry matches its manifest. */
export interface Bundle {
  readonly manifest: Manifest;
  /** SHA-256 of the manifest, and so of everything. */
  readonly hash: string;
  readonly contents: ReadonlyMap<string, Uint8Array>;
}

/** The same bytes for the same files, at any time and place. */
export function writeArchive(
  manifest: Manifest,
  contents: ReadonlyMap<string, Uint8Array>,
): Uint8Array {
  const text = `${JSON.stringify(manifest, undefined, 2)}\n`;
  return zipSync(
    Object.fromEntries([
      [MANIFEST, new TextEncoder().encode(text)],
      ...manifest.files.map(({ name }) => [name, contents.get(name)]),
    ]),
    // Zip stores local time, so a local date is the same in every time zone.
    { level: 6, mtime: new Date(2000, 0, 1, 12) },
  );
}

function refusal(name: string, cause: string, file: string): InputError {
  return new InputError(`the entry ${quoted(name)} ${cause}`, file);
}

/** Checks the names and the sizes that the entries claim, before anything is inflated. */
function listEntries(zip: Uint8Array, file: string): Map<string, ZipEntry> {
  const entries = new Map<string, ZipEntry>();
  const seen = new Set<string>();
  let total = 0;
  const note = (entry: ZipEntry): void => {
    const { name, size } = entry;
    // Other tools add empty entries for folders.
    const bare = size === 0 ? name.replace(/\/$/, "") : name;
    if (escapes(bare)) throw refusal(name, "escapes the bundle", file);
    if (seen.has(keyOf(bare))) throw refusal(name, "is there twice", file);
    if (seen.add(keyOf(bare)).size > MOST_ENTRIES) {
      throw refusal(name, `is over the limit of ${MOST_ENTRIES} entries`, file);
    }
    total += size;
    if (total > MOST_BYTES || name === MANIFEST && size > MOST_TEXT_BYTES) {
      throw refusal(name, `is too large, at ${size} bytes`, file);
    }
    if (bare === name) entries.set(name, entry);
  };
  try {
    for (const entry of zipEntries(zip)) note(entry);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const last = [...entries.keys()].at(-1);
    throw new InputError(
      last === undefined
        ? "this is not a zip archive, or is cut short"
        : `the archive is damaged after the entry ${quoted(last)}`,
      file,
    );
  }
  return entries;
}

function inflate({ name, unpack }: ZipEntry, file: string): Uint8Array {
  try {
    return unpack();
  } catch {
    throw refusal(name, "is damaged, encrypted or not deflated", file);
  }
}

/** Reads a bundle into memory, or refuses it with the name of the entry at fault. */
export function readArchive(
  zip: Uint8Array,
  file: string,
): Bundle {
  const entries = listEntries(zip, file);
  const listing = entries.get(MANIFEST);
  if (!listing) {
    throw refusal(MANIFEST, "is missing; make bundles with lamina pack", file);
  }
  entries.delete(MANIFEST);
  const text = inflate(listing, file);
  const manifest = readManifest(text, file);
  const listed = new Set(manifest.files.map(({ name }) => name));
  for (const name of entries.keys()) {
    if (!listed.has(name)) throw refusal(name, "is not in the manifest", file);
  }
  const contents = new Map<string, Uint8Array>();
  for (const { name, size, sha256: expected } of manifest.files) {
    const entry = entries.get(name);
    if (!entry) throw refusal(name, "is missing", file);
    if (entry.size !== size) {
      const cause = `has changed: it has ${entry.size} bytes, not ${size}`;
      throw refusal(name, cause, file);
    }
    const bytes = inflate(entry, file);
    if (checksum(bytes) !== expected) {
      throw refusal(name, "has changed: it does not match its hash", file);
    }
    contents.set(name, bytes);
  }
  return { manifest, hash: checksum(text), contents };
}
