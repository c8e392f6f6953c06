import type { Host } from "../../dsl/check/host.ts";
import { type CheckedModel, checkModel } from "../../dsl/check/model.ts";
import { suggestOrList } from "../../dsl/syntax/diagnostic.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import { InputError } from "../input_error.ts";
import { sha256 } from "../native/cache.ts";
import { fileHost, readImageFile, readSource } from "./files.ts";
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
    return await (await import("../bundle/open.ts")).openBundle(from);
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
  const model = await checkModel(source, host, {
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
  return {
    ...model,
    bundle,
    finalFields: new Map(),
    hash: await sha256(
      JSON.stringify([model.sources.map(({ text }) => text), set]),
    ),
  };
}
