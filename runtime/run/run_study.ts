import type { BodyStudy } from "../../dsl/body.ts";
import { countSteps } from "../../dsl/check/study/sequence.ts";
import type { Study } from "../../dsl/study.ts";
import type { Diagnostic } from "../../dsl/syntax/diagnostic.ts";
import type { Experiment, ExperimentOptions } from "../loading/experiment.ts";
import { RunFailure } from "../loading/path.ts";

import { columnsAwaited, earlierFields } from "./earlier_fields.ts";
import type { LoadedModel } from "./load_model.ts";
import { judge, type Outcome } from "./outcome.ts";
import {
  type FolderOptions,
  type Remark,
  ResultsFolder,
} from "./results_folder.ts";
import { UniformExperiment } from "./uniform_experiment.ts";

/** Follows a run as it goes. */
export interface Watcher {
  started(
    how: Experiment["how"],
    warnings: readonly Diagnostic[],
  ): void;
  /** `share` runs from 0 to 1. */
  advanced(share: number, doing: string): void;
  readonly remark?: Remark;
}

export interface RunOptions extends FolderOptions, Partial<ExperimentOptions> {
  /** The folder that the study's own folder is made in. Without it nothing is written. */
  readonly out?: string;

  /** Whether to save fields; they are unless this is false. */
  readonly fields?: boolean;
  readonly watcher?: Watcher;
}

async function openBody(
  study: BodyStudy,
  options: ExperimentOptions,
): Promise<Experiment> {
  const kind = study.shaping
    ? (await import("../fem/shape/experiment.ts")).ShapeExperiment
    : (await import("../fem/experiment.ts")).BodyExperiment;
  return await kind.open(study, options);
}

/** Runs a study. A run that fails is an outcome; only bad input throws. Only a cell may be given `ranks`. */
export async function runStudy(
  model: LoadedModel,
  study: Study,
  options: RunOptions = {},
): Promise<Outcome> {
  const { out, backend = "auto", threads, ranks, precision, watcher } = options;
  const earlier = await earlierFields(
    model,
    study,
    (source) => runStudy(model, source, options),
  );
  const began = performance.now();
  const steps = countSteps(study.loads);
  const every =
    "saveEvery" in study && out !== undefined && options.fields !== false
      ? study.saveEvery
      : 0;
  const saves = (step: number): boolean =>
    every > 0 && (step === steps || every < Infinity && step % every === 0);
  using experiment: Experiment = study.kind === "body"
    ? await openBody(study, { backend, threads })
    : study.kind === "fit"
    ? await (await import("../fit/experiment.ts")).FitExperiment.open(
      model,
      study,
      { backend, threads },
    )
    : await UniformExperiment.open(
      model,
      study,
      { backend, threads, ranks, precision },
      earlier,
      every && 1 + Math.ceil(steps / every),
    );
  using folder = out === undefined
    ? undefined
    : new ResultsFolder(out, model, study, experiment, options);
  watcher?.started(experiment.how, experiment.warnings);

  folder?.open(watcher?.remark ?? (() => {}));

  const rows = folder?.rows ?? [];
  let failure: string | undefined;
  try {
    for await (
      const row of experiment.history(
        saves,
        (share, doing) => watcher?.advanced(share, doing),
      )
    ) {
      const [step, time] = row;
      const odd = study.columns.find((_, k) => !Number.isFinite(row[k]));
      if (odd) {
        const cause = experiment.oddResult?.();
        throw new RunFailure(
          `at step ${step}, '${odd.name}' is not a finite number${
            cause
              ? `: ${cause}; guard that with 'if'`
              : "; check what it is computed from"
          }`,
        );
      }
      if (folder) folder.addRow(row);
      else rows.push(row);
      if (saves(step)) folder!.addFields(step, time, step === steps);
      // What is measured at the end needs the last step's tangents, which no checkpoint has.
      if (step < steps) folder?.offerCheckpoint(step);
    }
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error;
    failure = error.message;
  }
  const findings = experiment.findings();
  const expectations = judge(study, { ...findings, rows, failure });
  const outcome: Outcome = {
    study: study.name,
    status: failure || expectations.some(({ passed }) => !passed)
      ? "failed"
      : "done",
    failure,
    ...experiment.how,
    seconds: Math.round(performance.now() - began) / 1000,
    ...findings,
    expectations,
    columns: study.columns.map(({ name }) => name),
    rows,
  };
  folder?.finish(
    outcome,
    columnsAwaited(model, study).length > 0,
    experiment.pictures?.(),
  );
  return outcome;
}
