import type { Host } from "../../dsl/check/host.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import { digestOf } from "../files/digest.ts";
import {
  compileModel,
  type LoadedModel,
  type LoadOptions,
  type OpenedModel,
  openModel,
} from "../run/load_model.ts";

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
