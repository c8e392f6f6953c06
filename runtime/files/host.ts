import { dirname, isAbsolute, join } from "node:path";
import { type Host, type Table, UnreadableFile } from "../../dsl/check/host.ts";
import type { GrainImage } from "../../dsl/study.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import { decodeText, MAX_TEXT_BYTES } from "../formats/text.ts";
import { InputError } from "../input_error.ts";
import type { Mesh } from "../../dsl/mesh.ts";
import { readBytes } from "./disk.ts";
import { libraryFile, libraryNameIn, libraryNames } from "./library.ts";

/** Thousands of times the largest real model. */
const MOST_MODEL_BYTES = 16 * 2 ** 20;
const MOST_DATA_BYTES = 16 * 2 ** 30;

const OCTAVE =
  /^Octave-1-[LB]|^# Created by Octave .*\r?\n# name: .*\r?\n# type: /;

/** Version 4 has no signature: it starts with a type, two sizes, a flag and a name's length. */
function isMatlab4(bytes: Uint8Array): boolean {
  if (bytes.length < 22) return false;
  const header = new DataView(bytes.buffer, bytes.byteOffset, 20);
  return [true, false].some((little) => {
    const [type, complex, name] = [0, 12, 16]
      .map((at) => header.getUint32(at, little));
    return type <= 4052 && complex <= 1 && name > 1 && bytes[19 + name] === 0;
  });
}

export function readSource(path: string): Source {
  const bytes = readBytes(path, MOST_MODEL_BYTES);
  const other = isMatlab4(bytes)
    ? "a MATLAB binary .mat file (version 4)"
    : OCTAVE.test(String.fromCharCode(...bytes.subarray(0, 512))) &&
      "a .mat file of Octave's variables";
  if (other) {
    throw new InputError(
      `this is ${other}, not a model; Lamina's .mat files are plain text in a language of their own`,
      path,
    );
  }
  return { file: path, text: decodeText(bytes, path) };
}

/** Readers are loaded when they are needed: most models need none, and they are slow to load. */
export async function readImageFile(
  path: string,
  array?: string,
): Promise<GrainImage> {
  const { readImage } = await import("../formats/image.ts");
  return readImage(readBytes(path, MOST_DATA_BYTES), path, array);
}

async function readTableFile(path: string): Promise<Table> {
  const { readTable } = await import("../formats/table.ts");
  return readTable(readBytes(path, MAX_TEXT_BYTES), path);
}

async function readMeshFile(path: string): Promise<Mesh> {
  const { readMesh } = await import("../formats/mesh.ts");
  return readMesh(readBytes(path, MOST_DATA_BYTES), path, (relative) => {
    const file = isAbsolute(relative)
      ? relative
      : join(dirname(path), relative.replaceAll("\\", "/"));
    return { bytes: readBytes(file, MAX_TEXT_BYTES), file };
  });
}

export function unreadable(error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  throw new UnreadableFile(error.message.replace(": error: ", ": "));
}

function identityOf(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return path;
  }
}

/** A name may be stored with other codes than it is typed with: macOS takes accents apart. */
function beside(from: Source, path: string): string {
  const files = [path, path.normalize("NFC"), path.normalize("NFD")]
    .flatMap((one) => [
      one,
      one.replaceAll("\u00b5", "\u03bc"),
      one.replaceAll("\u03bc", "\u00b5"),
    ])
    .map((one) =>
      isAbsolute(one)
        ? one
        : join(dirname(from.file), one.replaceAll("\\", "/"))
    );
  return files.find((file) => !isAbsent(file)) ?? files[0];
}

/** A broken link, or a file that may not be read, is there all the same. */
function isAbsent(path: string): boolean {
  try {
    Deno.lstatSync(path);
    return false;
  } catch (error) {
    return error instanceof Deno.errors.NotFound ||
      error instanceof Deno.errors.NotADirectory;
  }
}

/** The file that `use "path"` means: the user's own, or else for `std/` the library's. */
export function usedFile(from: Source, path: string): string {
  const own = beside(from, path);
  const name = libraryNameIn(path);
  if (name === undefined || !isAbsent(own)) return own;
  const file = libraryFile(name);
  if (file) return file;
  throw new UnreadableFile(
    `${own}: cannot read it: there is no such file, and the library has only ${
      libraryNames().join(", ")
    }`,
  );
}

/** The file system, as the compiler of the model `root` sees it. */
export function fileHost(root: Source): Host {
  const models = new Map([[identityOf(root.file), root]]);
  return {
    readModel(path, from): Source {
      const file = usedFile(from, path);
      const identity = identityOf(file);
      try {
        if (!models.has(identity)) models.set(identity, readSource(file));
      } catch (error) {
        unreadable(error);
      }
      return models.get(identity)!;
    },
    readTable: (path, from) =>
      readTableFile(beside(from, path)).catch(unreadable),
    readMesh: (path, from) =>
      readMeshFile(beside(from, path)).catch(unreadable),
    readImage: (path, from, array) =>
      readImageFile(beside(from, path), array).catch(unreadable),
  };
}
