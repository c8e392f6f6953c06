import { basename } from "node:path";
import { split } from "../../dsl/graph/matrix.ts";
import type { Study } from "../../dsl/study.ts";
import type { LoadedModel } from "./load_model.ts";
import { numbersIn, type Outcome, ratesIn } from "./outcome.ts";
import { parametersOf } from "./parameters.ts";

/** Keys may be added within a format, but none is removed or changes its meaning. */
const FORMAT = 1;

function nested(
  values: readonly number[],
  [count, ...inner]: readonly number[],
): unknown {
  if (count !== undefined) {
    return split(values, count).map((part) => nested(part, inner));
  }
  return Number.isFinite(values[0]) ? values[0] : String(values[0]);
}

/** That of the model, and under `uses` that of the files which it uses. */
function provenanceOf({ sources, provenance }: LoadedModel): unknown {
  if (provenance.size === 0) return undefined;
  const root = sources.at(-1)!;
  const uses = [...provenance].filter(([source]) => source !== root)
    .map(([{ file }, stated]) => ({ file: basename(file), ...stated }));
  return { ...provenance.get(root), uses };
}

/** The text of `summary.json`. Without an outcome, that of a run that is under way. */
export function formatSummary(
  model: LoadedModel,
  study: Study,
  outcome?: Outcome,
): string {
  const summary = {
    format: FORMAT,
    study: study.name,
    kind: study.kind,
    status: outcome?.status ?? "running",
    failure: outcome?.failure,
    backend: outcome?.backend,
    transforms: outcome?.transforms,
    threads: outcome?.threads,
    ranks: outcome?.ranks,
    seconds: outcome?.seconds,
    iterations: outcome?.iterations,
    newton_iterations: outcome?.newtonIterations,
    cuts: outcome?.cuts,
    time_steps: outcome?.timeSteps,
    regularisation_modulus: outcome?.regularisationModulus,
    hash: model.hash,
    inputs: model.inputs(),
    bundle: model.bundle,
    provenance: provenanceOf(model),
    parameters: Object.fromEntries(
      parametersOf(model, study).map(({ owner, name, values, shape }) => [
        owner ? `${owner}.${name}` : name,
        nested(values, shape),
      ]),
    ),
    mesh: outcome?.mesh,
    results: outcome &&
      {
        ...outcome.results,
        ...numbersIn(study, outcome),
        ...ratesIn(outcome.convergence),
      },
    convergence: outcome?.convergence && {
      unknowns: outcome.convergence.unknowns,
      ...Object.fromEntries(
        outcome.convergence.series.map(({ name, values }) => [name, values]),
      ),
    },
    warnings: outcome?.warnings,
    expectations: outcome?.expectations,
  };
  const text = JSON.stringify(summary, undefined, 2);
  // A row of numbers reads better on one line.
  return `${
    text.replace(/\[\n[-+\d\s.,e]+\]/g, (row) =>
      `[${row.slice(1, -1).trim().split(/\s+/).join(" ")}]`)
  }\n`;
}
