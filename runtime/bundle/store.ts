import type { Host } from "../../dsl/check/host.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import { decodeText } from "../formats/text.ts";
import { InputError } from "../input_error.ts";
import { unreadable } from "../files/host.ts";
import type { OpenedModel } from "../run/load_model.ts";
import { MOST_TEXT_BYTES } from "./manifest.ts";

/** `file` is the name that messages show, and tells files apart. */
export interface StoredFile {
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** Finds what the file `from` means by `path`, or throws an `InputError`. */
export type Store = (
  path: string,
  from: string,
  kind: "model" | "data",
) => StoredFile;

/** Opens a model whose every file comes from `store`. */
export function openStored(root: StoredFile, store: Store): OpenedModel {
  const sources = new Map<string, Source>();
  const sourceOf = ({ file, bytes }: StoredFile): Source => {
    if (bytes.length > MOST_TEXT_BYTES) {
      const most = MOST_TEXT_BYTES / 2 ** 20;
      throw new InputError(`it is larger than ${most} MiB`, file);
    }
    if (!sources.has(file)) {
      sources.set(file, { file, text: decodeText(bytes, file) });
    }
    return sources.get(file)!;
  };
  const read = async <T>(
    path: string,
    from: Source,
    reader: (bytes: Uint8Array, file: string) => Promise<T>,
  ): Promise<T> => {
    try {
      const { bytes, file } = store(path, from.file, "data");
      return await reader(bytes, file);
    } catch (error) {
      unreadable(error);
    }
  };
  const host: Host = {
    readModel(path, from): Source {
      try {
        return sourceOf(store(path, from.file, "model"));
      } catch (error) {
        unreadable(error);
      }
    },
    readTable: (path, from) =>
      read(
        path,
        from,
        async (bytes, file) =>
          (await import("../formats/table.ts")).readTable(bytes, file),
      ),
    readImage: (path, from, array) =>
      read(
        path,
        from,
        async (bytes, file) =>
          (await import("../formats/image.ts")).readImage(bytes, file, array),
      ),
    readMesh: (path, from) =>
      read(
        path,
        from,
        async (bytes, file) =>
          (await import("../formats/mesh.ts")).readMesh(
            bytes,
            file,
            (included) => store(included, file, "data"),
          ),
      ),
  };
  return { source: sourceOf(root), host };
}
