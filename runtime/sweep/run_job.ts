import { measuredResults } from "../../dsl/body_measures.ts";
import { fitResults } from "../../dsl/fit.ts";
import type { Study } from "../../dsl/study.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { InputError } from "../input_error.ts";
import { type Outcome, ratesIn } from "../run/outcome.ts";
import { runStudy } from "../run/run_study.ts";
import { Inputs } from "./inputs.ts";
import type { Job } from "./plan.ts";
import { FORMAT, type Measured, type RunRecord, Store } from "./store.ts";

/** A job, and where and how to run it. */
export interface Order {
  readonly job: Job;
  readonly folder: string;
  readonly threads?: number;
}

/** Why a run left no record. It is tried again by the next sweep. */
export interface Mishap {
  readonly kind: "changed" | "refused" | "crashed";
  readonly message: string;
}

function valuesOf(study: Study, outcome: Outcome): Measured[] {
  const last = outcome.rows.at(-1) ?? [];
  const units = new Map(
    [
      ...study.columns,
      ...study.kind === "body" ? measuredResults(study) : [],
      ...study.kind === "fit" ? fitResults(study) : [],
    ]
      .map(({ name, unit }) => [name, unit]),
  ).set("stiffness", study.stressUnit);
  const measured = (name: string, value: number, of = name): Measured => ({
    name,
    unit: units.get(of) ?? "",
    value,
  });
  return [
    ...outcome.columns.map((name, k) => measured(name, last[k])).filter((
      { name },
    ) => !Object.hasOwn(outcome.results, name)),
    ...Object.entries(outcome.results).flatMap(([name, rows]) =>
      rows.length === 1 && rows[0].length === 1
        ? [measured(name, rows[0][0])]
        : rows.flatMap((row, i) =>
          row.map((value, j) => {
            const gap = i > 8 || j > 8 ? "_" : "";
            return measured(`${name}_${i + 1}${gap}${j + 1}`, value, name);
          })
        )
    ),
    ...Object.entries(ratesIn(outcome.convergence))
      .map(([name, rate]) => measured(name, rate)),
  ].filter(({ value }) => Number.isFinite(value));
}

function recordOf(
  job: Job,
  study: Study,
  outcome: Outcome,
  warnings: readonly string[],
): RunRecord {
  const { failure, seconds, expectations } = outcome;
  return {
    format: FORMAT,
    set: job.set,
    failure,
    unmet: expectations.filter(({ passed }) => !passed).map(({ text }) => text),
    warnings: [...warnings, ...outcome.warnings ?? []],
    seconds,
    values: failure === undefined ? valuesOf(study, outcome) : [],
  };
}

/** Makes one run and stores it, whether it converges or not. `pulse` is called as it goes. */
export async function runJob(
  { job, folder, threads }: Order,
  pulse: () => void = () => {},
): Promise<Mishap | undefined> {
  try {
    const inputs = await Inputs.open(job.model);
    const { model, fingerprint } = await inputs.load(job);
    if (fingerprint !== job.fingerprint) {
      return {
        kind: "changed",
        message: "the model, or a file that it reads, changed during the sweep",
      };
    }
    const study = model.studies.find(({ name }) => name === job.study)!;
    const store = new Store(folder);
    const out = store.begin(job.id);
    const warnings: string[] = [];
    const outcome = await runStudy(model, study, {
      out,
      backend: job.backend,
      fields: job.fields,
      threads,
      watcher: {
        started: (_, found) =>
          warnings.push(...found.map(({ message }) => message)),
        advanced: pulse,
      },
    });
    store.commit(job.id, out, recordOf(job, study, outcome, warnings));
    return undefined;
  } catch (error) {
    const refused = error instanceof CompileError ||
      error instanceof InputError;
    const message = error instanceof Error ? error.message : String(error);
    return {
      kind: refused ? "refused" : "crashed",
      message: message.split("\n")[0],
    };
  }
}
