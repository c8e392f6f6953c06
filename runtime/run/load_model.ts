import { basename } from "node:path";
import type { Host } from "../../dsl/check/host.ts";
import { type CheckedModel, checkModel } from "../../dsl/check/model.ts";
import { suggestOrList } from "../../dsl/syntax/diagnostic.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import { InputError } from "../input_error.ts";
import { checksum } from "../native/cache.ts";
import { digestOf } from "../files/digest.ts";
import { fileHost, readImageFile, readSource } from "../files/host.ts";
import type { CellStudy } from "../../dsl/study.ts";

export interface LoadOptions {
  /** Assignments such as `J2.sy=300MPa`. */
  readonly set?: readonly string[];
  /** Compile this study alone. */
  readonly study?: string;
  /** The path of an image that stands in for the grains, grid and size of every cell. */
  readonly grains?: string;
}

export interface LoadedModel extends CheckedModel {
  /** SHA-256 of the text of the model and all it uses, and of the overrides. */
  readonly hash: string;
  /** By name, the SHA-256 of each thing that the results depend on: a text, what was read from a file, or the overrides. */
  inputs(): Readonly<Record<string, string>>;
  /** The hash of the bundle that it came from, if it did. */
  readonly bundle?: string;
  /** Kept from the studies that have run, for those that read them. Empty for one that failed. */
  readonly finalFields: Map<CellStudy, ReadonlyMap<string, Float64Array>>;
}

export function noSuchStudy(
  name: string,
  { studyNames, sources }: CheckedModel,
): InputError {
  const hint = suggestOrList(name, studyNames) ?? "the file has none";
  return new InputError(
    `there is no study '${name}'; ${hint}`,
    sources.at(-1)!.file,
  );
}

/** A model's text, and the way to the files that it names. */
export interface OpenedModel {
  readonly source: Source;
  readonly host: Host;
  /** The hash of its bundle, if it is in one. */
  readonly bundle?: string;
}

export function isBundle(path: string): boolean {
  return /\.zip$/i.test(path);
}

/** Opens a text, or the path of a model file or of a bundle. */
export async function openModel(from: Source | string): Promise<OpenedModel> {
  if (typeof from === "string" && isBundle(from)) {
    return (await import("../bundle/open.ts")).openBundle(from);
  }
  const source = typeof from === "string" ? readSource(from) : from;
  return { source, host: fileHost(source) };
}

/** Compiles a text, a model file or a bundle. Throws a `CompileError` or an `InputError`. */
export async function loadModel(
  from: Source | string,
  options: LoadOptions = {},
): Promise<LoadedModel> {
  return await compileModel(await openModel(from), options);
}

export async function compileModel(
  { source, host, bundle }: OpenedModel,
  options: LoadOptions = {},
): Promise<LoadedModel> {
  const { set = [], study } = options;
  const grains = options.grains === undefined
    ? undefined
    : await readImageFile(options.grains);
  const read = new Map<string, unknown>([["--set", set], ["--grains", grains]]);
  const noted = async <T>(name: string, reading: Promise<T>): Promise<T> => {
    const data = await reading;
    read.set(name, data);
    return data;
  };
  const model = await checkModel(source, {
    readModel: (path, from) => host.readModel(path, from),
    readTable: (path, from) => noted(path, host.readTable(path, from)),
    readMesh: (path, from) => noted(path, host.readMesh(path, from)),
    readImage: (path, from, array) =>
      noted(
        array ? `${path} (${array})` : path,
        host.readImage(path, from, array),
      ),
  }, {
    set,
    study,
    grains,
  });
  if (study !== undefined && !model.studyNames.includes(study)) {
    throw noSuchStudy(study, model);
  }
  if (grains && !model.studies.some(({ kind }) => kind === "cell")) {
    throw new InputError(
      "there is no cell study to give the grains to",
      source.file,
    );
  }
  // The model may be renamed, but two files that it uses can have one name.
  for (
    const [name, alike] of Map.groupBy(
      model.sources,
      (one) => one === source ? "the model" : basename(one.file),
    )
  ) {
    read.set(name, alike.map(({ text }) => text));
  }
  let inputs: Record<string, string> | undefined;
  return {
    ...model,
    inputs: () =>
      inputs ??= Object.fromEntries(
        [...read].map(([name, data]) => [name, digestOf(data)]),
      ),
    bundle,
    finalFields: new Map(),
    hash: checksum(
      JSON.stringify([model.sources.map(({ text }) => text), set]),
    ),
  };
}

/** What has changed since `inputs` were those of a run. Files that only other studies read may be in one list alone. */
export function changedSince(
  model: LoadedModel,
  inputs: Readonly<Record<string, string>>,
): string[] {
  return Object.entries(model.inputs())
    .filter(([name, digest]) =>
      Object.hasOwn(inputs, name) && inputs[name] !== digest
    )
    .map(([name]) => name);
}
