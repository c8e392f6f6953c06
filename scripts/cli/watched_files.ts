import { dirname, isAbsolute, join } from "node:path";
import type { Host } from "../../dsl/check/host.ts";
import { checkModel } from "../../dsl/check/model.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import {
  fileHost,
  readImageFile,
  readSource,
  usedFile,
} from "../../runtime/files/host.ts";
import type { LoadOptions } from "../../runtime/run/load_model.ts";

/** Differs once the file at `path` has been written, replaced, made or removed. */
export function stampOf(path: string): string {
  try {
    const { ino, size, mtime, ctime } = Deno.statSync(path);
    return [ino, size, mtime?.getTime(), ctime?.getTime()].join();
  } catch {
    return "";
  }
}

function notingHost(root: Source, note: (file: string) => string): Host {
  const host = fileHost(root);
  const beside = (file: string, path: string): string =>
    note(
      isAbsolute(path) ? path : join(dirname(file), path.replaceAll("\\", "/")),
    );
  return {
    ...host,
    readModel(path, from) {
      beside(from.file, path);
      note(usedFile(from, path));
      return host.readModel(path, from);
    },
    readTable(path, from) {
      beside(from.file, path);
      return host.readTable(path, from);
    },
    readImage(path, from, array) {
      beside(from.file, path);
      return host.readImage(path, from, array);
    },
    // A mesh may name further files, which only its reader knows.
    async readMesh(path, from) {
      const main = beside(from.file, path);
      const { readMesh } = await import("../../runtime/formats/mesh.ts");
      const bytesOf = (file: string): Uint8Array => {
        if (Deno.statSync(file).isFile) return Deno.readFileSync(file);
        throw new Error(`${file} is not a regular file`);
      };
      try {
        return await readMesh(bytesOf(main), main, (relative) => {
          const file = beside(main, relative);
          return { bytes: bytesOf(file), file };
        });
      } catch {
        return host.readMesh(path, from);
      }
    },
  };
}

/** The files that a model reads or misses, each with its stamp from before it was read. */
export async function watchedFiles(
  path: string,
  { set, study, grains }: LoadOptions,
): Promise<Map<string, string>> {
  const stamps = new Map<string, string>();
  const note = (file: string): string => {
    if (!stamps.has(file)) stamps.set(file, stampOf(file));
    return file;
  };
  if (grains !== undefined) note(grains);
  try {
    // A bundle is no text, so this ends here: it holds all else that it reads.
    const root = readSource(note(path));
    await checkModel(root, notingHost(root, note), {
      set,
      study,
      grains: grains === undefined ? undefined : await readImageFile(grains),
    });
  } catch { /* The run reports it, and its cause is in a file noted so far. */ }
  return stamps;
}
