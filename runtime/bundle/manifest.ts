import { InputError } from "../input_error.ts";

/** Keys may be added within a format, but none is removed or changes its meaning. */
export const FORMAT = 1;
export const MANIFEST = "lamina.json";

/** A bundle is held in memory, so these bound what a stranger's can take. */
export const MOST_BYTES = 2 ** 30;
export const MOST_TEXT_BYTES = 16 * 2 ** 20;
export const MOST_ENTRIES = 4096;

export interface Entry {
  readonly name: string;
  readonly size: number;
  readonly sha256: string;
  /** For each path that this file names, as written, the entry that is meant. */
  readonly reads: Readonly<Record<string, string>>;
}

/** The content of `lamina.json`. */
export interface Manifest {
  readonly format: number;
  /** The entry to run. */
  readonly model: string;
  readonly files: readonly Entry[];
}

/** A name for a message, which cannot steer a terminal. */
export function quoted(name: string): string {
  return `'${name.replace(/[\p{Cc}\p{Cf}]/gu, "?")}'`;
}

/** Whether a name, unpacked on any system, could land outside the folder. */
export function escapes(name: string): boolean {
  return /[\\:\p{Cc}]/u.test(name) ||
    name.split("/").some((part) => /^[. ]*$/.test(part));
}

/** Names with the same key are one file on some file system. */
export function keyOf(name: string): string {
  return name.normalize().toLowerCase();
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isEntry(value: unknown): value is Entry {
  if (!isRecord(value)) return false;
  const { name, size, sha256, reads } = value;
  return typeof name === "string" && Number.isSafeInteger(size) &&
    Number(size) >= 0 && typeof sha256 === "string" && isRecord(reads) &&
    Object.values(reads).every((target) => typeof target === "string");
}

/** Reads the manifest of the bundle `file`, and checks it against itself. */
export function readManifest(bytes: Uint8Array, file: string): Manifest {
  function refuse(cause: string): never {
    throw new InputError(`${quoted(MANIFEST)} ${cause}`, file);
  }
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    refuse("is damaged: it is not JSON");
  }
  const { format, model, files } = isRecord(json) ? json : refuse("is damaged");
  if (typeof format !== "number") refuse("is damaged: it states no format");
  if (format !== FORMAT) {
    refuse(`is in format ${format}, but this Lamina reads format ${FORMAT}`);
  }
  if (typeof model !== "string") refuse("is damaged: it names no model");
  if (!Array.isArray(files) || !files.every(isEntry)) {
    refuse("is damaged: each file needs a name, size, sha256 and reads");
  }
  const names = new Set<string>();
  for (const { name } of files) {
    if (escapes(name)) {
      refuse(`lists ${quoted(name)}, which escapes the bundle`);
    }
    if (names.has(name)) refuse(`lists ${quoted(name)} twice`);
    names.add(name);
  }
  const targets = files.flatMap(({ reads }) => Object.values(reads));
  for (const name of [model, ...targets]) {
    if (!names.has(name)) {
      refuse(`refers to ${quoted(name)}, which is not in the bundle`);
    }
  }
  return { format, model, files };
}
