/**
 * Lamina's public interface: compile a file, evaluate a material, run a study.
 *
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { compile } from "./mod.ts";
 *
 * const model = await compile("models/materials/neo-hooke.mat");
 * const rubber = await model.material("NeoHooke(mu = 2 MPa)");
 * const { stress } = rubber.evaluate([[1, 0.5, 0], [0, 1, 0], [0, 0, 1]]);
 * strictEqual(Math.round(stress[0][1]), 1e6);
 *
 * const { status } = await model.run(model.studies[0]);
 * strictEqual(status, "done");
 * ```
 *
 * @module
 */
import { formatDiagnostic } from "./dsl/syntax/diagnostic.ts";
import { type Law, type LawOptions, openLaw } from "./runtime/point/law.ts";
import { loadModel, noSuchStudy } from "./runtime/run/load_model.ts";
import type { Outcome } from "./runtime/run/outcome.ts";
import {
  type RunOptions as AllRunOptions,
  runStudy,
} from "./runtime/run/run_study.ts";

export { CompileError } from "./dsl/syntax/diagnostic.ts";
export { InputError } from "./runtime/input_error.ts";
export type { Answer, Law, LawOptions, Step } from "./runtime/point/law.ts";
export type { Outcome };

export type RunOptions = Pick<
  AllRunOptions,
  "out" | "backend" | "threads" | "fields" | "resume"
>;

export interface CompileOptions {
  /** Assignments as for `--set`, such as `"J2.sy=300MPa"`. */
  readonly set?: readonly string[];
  /** The file's text, if it is not to be read from the disk. */
  readonly text?: string;
}

/** A compiled `.mat` file. */
export interface Model {
  /** The names of its studies. */
  readonly studies: readonly string[];
  readonly warnings: readonly string[];
  /** Compiles `Name` or `Name(parameter = value)`. */
  material(name: string, options?: LawOptions): Promise<Law>;
  /** A run that fails is an outcome with that status; only bad input throws. */
  run(study: string, options?: RunOptions): Promise<Outcome>;
}

/** Compiles a model file or a bundle. Throws a `CompileError` that lists all that is wrong, or an `InputError`. */
export async function compile(
  path: string,
  options: CompileOptions = {},
): Promise<Model> {
  const { text, set } = options;
  const model = await loadModel(
    text === undefined ? path : { file: path, text },
    { set },
  );
  return {
    studies: model.studyNames,
    warnings: model.warnings.map(formatDiagnostic),
    material: async (name, how = {}) =>
      await openLaw(model.material(name, how.dimension ?? 3), how),
    async run(name, how): Promise<Outcome> {
      const study = model.studies.find((one) => one.name === name);
      if (!study) throw noSuchStudy(name, model);
      return await runStudy(model, study, how);
    },
  };
}
