import { createHash, type Hash } from "node:crypto";
import type { Host } from "../../dsl/check/host.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import {
  compileModel,
  type LoadedModel,
  type LoadOptions,
  type OpenedModel,
  openModel,
} from "../run/load_model.ts";

function feed(hash: Hash, data: unknown): void {
  if (ArrayBuffer.isView(data)) {
    hash.update(`${data.constructor.name} ${data.byteLength}:`);
    hash.update(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  } else if (typeof data !== "object" || data === null) {
    hash.update(`${typeof data === "string" ? JSON.stringify(data) : data},`);
  } else {
    // Where a file lies changes no result.
    const parts = Symbol.iterator in data
      ? data as Iterable<unknown>
      : Object.entries(data).filter(([key]) => key !== "file");
    hash.update("[");
    for (const part of parts) feed(hash, part);
    hash.update("]");
  }
}

/** SHA-256 of nested arrays, maps and records. */
export function digestOf(data: unknown): string {
  const hash = createHash("sha256");
  feed(hash, data);
  return hash.digest("hex");
}

/**
 * A model and all that it reads, each file as it was when first read. What the
 * readers return is hashed, so that a file included by a mesh counts too.
 */
export class Inputs {
  readonly #opened: OpenedModel;
  readonly #read = new Map<string, Promise<unknown>>();
  readonly #digests = new Set<string>();

  static async open(path: string): Promise<Inputs> {
    return new Inputs(await openModel(path));
  }

  private constructor(opened: OpenedModel) {
    const { host } = opened;
    const watched: Host = {
      readModel: (path, from) => host.readModel(path, from),
      readTable: (path, from) =>
        this.#once(["table", path], from, () => host.readTable(path, from)),
      readMesh: (path, from) =>
        this.#once(["mesh", path], from, () => host.readMesh(path, from)),
      readImage: (path, from, array) =>
        this.#once(
          ["image", path, array],
          from,
          () => host.readImage(path, from, array),
        ),
    };
    this.#opened = { ...opened, host: watched };
  }

  #once<T>(
    what: readonly unknown[],
    from: Source,
    read: () => Promise<T>,
  ): Promise<T> {
    const key = JSON.stringify([what, from.file]);
    if (!this.#read.has(key)) {
      this.#read.set(
        key,
        read().then((data) => {
          this.#digests.add(digestOf([what, from.text, data]));
          return data;
        }),
      );
    }
    return this.#read.get(key) as Promise<T>;
  }

  /** Compiles the model. `fingerprint` covers every file, and not the assignments. */
  async load(
    options: LoadOptions,
  ): Promise<{ model: LoadedModel; fingerprint: string }> {
    const model = await compileModel(this.#opened, options);
    const texts = model.sources.map(({ text }) => text);
    // The image of `--grains` does not pass through the host.
    const grains = options.grains &&
      model.studies.map((study) => study.kind === "cell" && study.grains);
    return {
      model,
      fingerprint: digestOf([texts, [...this.#digests].sort(), grains]),
    };
  }
}
