import { dirname, isAbsolute, join, resolve } from "node:path";
import { checksum } from "../native/cache.ts";
import { readBytes } from "../files/disk.ts";
import { usedFile } from "../files/host.ts";
import { compileModel, type LoadedModel } from "./load_model.ts";
import { writeArchive } from "../bundle/archive.ts";
import { type Area, entryNames, type Placed } from "../bundle/entry_names.ts";
import {
  type Entry,
  FORMAT,
  type Manifest,
  MOST_BYTES,
} from "../bundle/manifest.ts";
import { openBundle } from "../bundle/open.ts";
import { openStored, type Store } from "../bundle/store.ts";

interface Gathered extends Placed {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly reads: Map<string, Gathered>;
}

export interface Packed {
  readonly zip: Uint8Array;
  readonly hash: string;
  readonly manifest: Manifest;
  /** As compiled from the user's files. */
  readonly model: LoadedModel;
}

/** A model is the same through any link. Data are not: includes are relative to the link. */
function identityOf(file: string, kind: "model" | "data"): string {
  try {
    return kind === "model" ? Deno.realPathSync(file) : resolve(file);
  } catch {
    return file;
  }
}

/** Compiles a model, and keeps every file that the compiler asks for. The model's own is first. */
async function gather(
  path: string,
): Promise<{ model: LoadedModel; files: Gathered[] }> {
  const byIdentity = new Map<string, Gathered>();
  const byName = new Map<string, Gathered>();
  const keep = (file: string, kind: "model" | "data", area: Area): Gathered => {
    const identity = identityOf(file, kind);
    if (!byIdentity.has(identity)) {
      const kept = {
        file,
        area,
        bytes: readBytes(file, MOST_BYTES),
        reads: new Map(),
      };
      byIdentity.set(identity, kept);
      byName.set(file, kept);
    }
    return byIdentity.get(identity)!;
  };
  const store: Store = (written, from, kind) => {
    const reader = byName.get(from)!;
    const absolute = isAbsolute(written);
    const beside = absolute
      ? written
      : join(dirname(from), written.replaceAll("\\", "/"));
    const file = kind === "model"
      ? usedFile({ file: from, text: "" }, written)
      : beside;
    const area = absolute ? "absolute" : file === beside ? reader.area : "std";
    const found = keep(file, kind, area);
    reader.reads.set(written, found);
    return found;
  };
  const root = keep(path, "model", "model");
  const model = await compileModel(openStored(root, store));
  return { model, files: [...byIdentity.values()] };
}

/** Bundles the model at `path` with all that it uses and reads. */
export async function packModel(path: string): Promise<Packed> {
  const { model, files } = await gather(path);
  const names = entryNames(files);
  const entries: Entry[] = files.map((file) => ({
    name: names.get(file)!,
    size: file.bytes.length,
    sha256: checksum(file.bytes),
    reads: Object.fromEntries(
      [...file.reads].sort(([a], [b]) => a < b ? -1 : 1)
        .map(([written, target]) => [written, names.get(target)!]),
    ),
  }));
  const manifest = {
    format: FORMAT,
    model: entries[0].name,
    files: entries.toSorted((a, b) => a.name < b.name ? -1 : 1),
  };
  const zip = writeArchive(
    manifest,
    new Map(files.map((file) => [names.get(file)!, file.bytes])),
  );
  // What the receiver would refuse is refused here, while it can be mended.
  const { bundle } = openBundle(path, zip);
  return { zip, hash: bundle!, manifest, model };
}
