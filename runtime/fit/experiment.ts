import { join } from "node:path";
import type { FitStudy } from "../../dsl/fit.ts";
import type {
  Experiment,
  ExperimentOptions,
  Findings,
  Output,
  Pictures,
  Progress,
} from "../loading/experiment.ts";
import { RunFailure } from "../loading/path.ts";
import { chooseBackend } from "../native/backend.ts";
import type { FitPicture } from "../report/report_data.ts";
import type { LoadedModel } from "../run/load_model.ts";
import { FITTED_FILE } from "../../dsl/fit.ts";
import { formatFitted, requireAdmissible } from "./fitted_file.ts";
import {
  costOf,
  type LeastSquares,
  minimise,
  type Misfit,
  standingsOf,
} from "./least_squares.ts";
import { type Prediction, Predictor } from "./predictor.ts";
import { type Uncertainty, uncertaintyOf } from "./uncertainty.ts";

interface Trial extends Misfit {
  readonly predictions: readonly Prediction[];
}

function columnOf(
  { study }: FitStudy["curves"][number],
  { rows }: Prediction,
  name: string,
): number[] {
  const k = study.columns.findIndex((column) => column.name === name);
  return rows.map((row) => row[k]);
}

function problemOf(study: FitStudy, predictor: Predictor): LeastSquares<Trial> {
  const { curves, varied, mostIterations, materials: [material] } = study;
  const data = curves.flatMap(({ series }) =>
    series.flatMap((one) => one.points)
  );
  return {
    start: varied.map(({ index }) => material.parameterValues[index]),
    bounds: varied,
    size: data.reduce(
      (sum, { value, scatter }) => sum + (value / scatter) ** 2,
      0,
    ),
    mostIterations,
    evaluate(values): Trial {
      const predictions = predictor.predict(values);
      const rows = curves.flatMap((curve, c) =>
        curve.series.flatMap(({ name, points }, k) => {
          const model = columnOf(curve, predictions[c], name);
          return points.map(({ step, value, scatter }) =>
            [model[step] - value, ...predictions[c].slopes[k][step]]
              .map((entry) => entry / scatter)
          );
        })
      );
      if (!rows.every((row) => row.every(Number.isFinite))) {
        throw new RunFailure("a curve or its sensitivity is not finite");
      }
      return {
        values,
        predictions,
        residuals: rows.map(([residual]) => residual),
        columns: varied.map((_, j) => rows.map((row) => row[1 + j])),
      };
    },
  };
}

/** A fit. Each row of its history is one iteration. */
export class FitExperiment implements Experiment {
  readonly warnings = [];
  readonly output: Output = {
    extension: "",
    save: () => {},
    finish: (folder) => this.#write(folder),
  };
  #best?: Trial;
  #iterations = 0;
  /** Once it has converged. */
  #uncertainty?: Uncertainty;

  private constructor(
    private readonly model: LoadedModel,
    private readonly study: FitStudy,
    private readonly predictor: Predictor,
    readonly how: Experiment["how"],
  ) {}

  static async open(
    model: LoadedModel,
    study: FitStudy,
    options: ExperimentOptions,
  ): Promise<FitExperiment> {
    // As for any point, most of the time goes outside the kernel.
    const backend = await chooseBackend(
      options.backend === "auto" ? "js" : options.backend,
      false,
    );
    return new FitExperiment(
      model,
      study,
      await Predictor.open(study, backend),
      {
        backend: backend.compiler ? "native" : "js",
        threads: 1,
      },
    );
  }

  *history(_saves: unknown, progress: Progress): Generator<number[]> {
    const problem = problemOf(this.study, this.predictor);
    let step = 0;
    for (const trial of minimise(problem)) {
      [this.#best, this.#iterations] = [trial, step];
      const misfit = Math.sqrt(costOf(trial) / trial.residuals.length);
      yield [step++, misfit, ...trial.values];
      // Nothing tells how many iterations are still to come.
      progress(
        0,
        `iteration ${step}, misfit ${misfit.toPrecision(4)}`,
      );
    }
    requireAdmissible(this.model, this.study, this.#best!.values);
    this.#uncertainty = uncertaintyOf(
      this.#best!,
      this.study.varied.map(({ name }) => name),
      standingsOf(problem, this.#best!),
    );
  }

  findings(): Findings {
    const { newtonIterations, cuts } = this.predictor;
    const work = { iterations: this.#iterations, newtonIterations, cuts };
    if (!this.#uncertainty) return { ...work, results: {} };
    const [{ errors, correlation, warnings }, best] = [
      this.#uncertainty,
      this.#best!,
    ];
    return {
      ...work,
      warnings,
      results: {
        ...Object.fromEntries(this.study.varied.flatMap(({ name }, j) => [
          [name, [[best.values[j]]]],
          [`error_${name}`, [[errors[j]]]],
        ])),
        misfit: [[Math.sqrt(costOf(best) / best.residuals.length)]],
        undetermined: [[errors.filter((error) => error === Infinity).length]],
        correlation,
      },
    };
  }

  #picture({ values, predictions }: Trial): FitPicture {
    const { varied, curves, materials: [{ parameterValues }] } = this.study;
    return {
      values: varied.map(({ name, unit, index }, j) => ({
        name,
        unit,
        start: parameterValues[index],
        value: values[j],
        error: this.#uncertainty?.errors[j] ?? NaN,
      })),
      converged: this.#uncertainty !== undefined,
      warnings: this.#uncertainty?.warnings ?? [],
      plots: curves.flatMap((curve, c) =>
        curve.series.map(({ name, unit, points }) => ({
          curve: curve.name,
          x: {
            ...curve.abscissa,
            values: columnOf(curve, predictions[c], curve.abscissa.name),
          },
          y: { name, unit, values: columnOf(curve, predictions[c], name) },
          points,
        }))
      ),
    };
  }

  #write(folder: string): Pictures {
    const { model, study } = this;
    const fit = this.#best && this.#picture(this.#best);
    for (
      const [curve, plots] of Map.groupBy(fit?.plots ?? [], (one) => one.curve)
    ) {
      const [{ x }] = plots;
      const measured = plots.map(({ points }) =>
        new Map(points.map(({ step, value }) => [step, value]))
      );
      const lines = [
        [
          "step",
          x.name,
          ...plots.flatMap(({ y }) => [y.name, `measured_${y.name}`]),
        ],
        ...x.values.map((value, step) => [
          step,
          value,
          ...plots.flatMap((
            { y },
            k,
          ) => [y.values[step], measured[k].get(step)]),
        ]),
      ];
      Deno.writeTextFileSync(
        join(folder, `curve_${curve}.csv`),
        lines.map((cells) => `${cells.join(",")}\n`).join(""),
      );
    }
    if (fit?.converged) {
      Deno.writeTextFileSync(
        join(folder, FITTED_FILE),
        formatFitted(model, study, fit, folder),
      );
    }
    return { cuts: [], poleFigures: [], fit };
  }

  [Symbol.dispose](): void {}
}
