import { countSteps } from "../../dsl/check/study/sequence.ts";
import type { UniformStudy } from "../../dsl/study.ts";
import type {
  Experiment,
  ExperimentOptions,
  Findings,
  Pictures,
  Progress,
} from "../loading/experiment.ts";
import { StepFailure } from "../loading/medium.ts";
import { Newton } from "../loading/newton.ts";
import { LoadPath, type Reached, RunFailure } from "../loading/path.ts";
import { StepProgress } from "../loading/step_progress.ts";
import type { Specimen } from "../loading/specimen.ts";
import { openPoint } from "../point/point.ts";
import type { FinalFields } from "../spectral/geometry/sampling.ts";
import { CellOutput } from "./cell_output.ts";
import { columnsAwaited, keepFields } from "./earlier_fields.ts";
import type { LoadedModel } from "./load_model.ts";
import { measureStiffness, twinResults, wellsOf } from "./measures.ts";
import { historyRow } from "../loading/history_row.ts";
import type { Crystallography } from "../relax/crystallography.ts";
import type { Relaxation } from "../report/report_data.ts";

/** The laminates that a report shows. */
const MOST_FRAMES = 200;

/** A point, a cell or an envelope, loaded by its mean strain and stress. */
export class UniformExperiment implements Experiment {
  readonly how: Experiment["how"];
  readonly warnings: Experiment["warnings"];
  readonly output?: CellOutput;
  readonly keep?: Experiment["keep"];
  readonly #newton: Newton;
  readonly #path: LoadPath;
  #results: Findings["results"] = {};
  #frames: Relaxation["frames"][number][] = [];
  readonly #crystallography?: Crystallography;

  private constructor(
    private readonly model: LoadedModel,
    private readonly study: UniformStudy,
    private readonly specimen: Specimen,
    saves: number,
  ) {
    const { backend, threads, cell, medium, tolerance, mostCuts } = specimen;
    this.how = {
      backend: backend.compiler ? "native" : "js",
      transforms: cell && (backend.fftw ? "fftw" : "fft.js"),
      threads,
      ranks: cell && cell.ranks.size > 1 ? cell.ranks.size : undefined,
    };
    this.warnings = specimen.warnings;
    if (study.measures.has("twins")) {
      this.#crystallography = wellsOf(study.materials[0]);
    }
    this.output = cell && new CellOutput(cell, saves);
    this.#newton = new Newton(medium, tolerance, study.residual);
    this.#path = new LoadPath(study, medium, this.#newton, mostCuts);
    this.keep = medium.keep && ((keeper) => {
      for (const part of [this.#path, this.#newton, medium]) part.keep!(keeper);
      this.#frames = keeper.value("laminates", this.#frames);
    });
  }

  /** `saves` is the number of steps whose fields will be saved. */
  static async open(
    model: LoadedModel,
    study: UniformStudy,
    options: ExperimentOptions,
    earlier: FinalFields,
    saves: number,
  ): Promise<UniformExperiment> {
    const all = {
      ...options,
      earlier,
      fields: saves > 0 || columnsAwaited(model, study).length > 0,
    };
    const specimen = study.kind === "point"
      ? await openPoint(study, all)
      : study.kind === "envelope"
      ? await (await import("../relax/envelope.ts")).openEnvelope(study, all)
      : await (await import("../spectral/cell.ts")).openCell(study, all);
    return new UniformExperiment(model, study, specimen, saves);
  }

  *history(
    saves: (step: number) => boolean,
    progress: Progress,
  ): Generator<number[]> {
    const { model, study, specimen, specimen: { medium, cell } } = this;
    const [awaited, steps] = [
      columnsAwaited(model, study),
      countSteps(study.loads),
    ];
    const measuring = study.measures.has("stiffness")
      ? study.materials[0].strain.length
      : 0;
    const report = (done: number, doing: string): void =>
      progress(done / Math.max(1, steps + measuring), doing);
    // Until the end is reached, later studies find nothing to read.
    if (awaited.length > 0) keepFields(model, study, undefined, awaited);
    let last: Reached | undefined;
    const within = new StepProgress(steps, report, this.#path.step + 1);
    this.#newton.onIteration = (count) => within.iterate(count);
    this.#path.onCut = () => within.cut();
    medium.onProgress = (share) => within.solve(medium.linear ? share : 0);
    for (
      last of this.#path.follow((step) =>
        saves(step) || step === steps && awaited.length > 0
      )
    ) {
      const { step } = this.#path;
      if (
        specimen.tree &&
        (step % Math.ceil(steps / MOST_FRAMES || 1) === 0 || step === steps)
      ) {
        this.#frames.push({ step, time: last.time, tree: specimen.tree() });
      }
      yield historyRow(study, step, last, medium);
      if (step < steps) within.begin(step + 1);
    }
    medium.onProgress = (share) =>
      report(steps + measuring * share, "measuring the stiffness");
    try {
      if (measuring > 0) {
        this.#results = measureStiffness(study, specimen, last!);
      }
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
      throw new RunFailure(
        `the stiffness could not be measured: ${error.message}; ${error.advice}`,
      );
    }
    if (awaited.length > 0) keepFields(model, study, cell, awaited);
  }

  oddResult(): string | undefined {
    return this.specimen.medium.oddResult?.();
  }

  pictures(): Partial<Pictures> {
    const { size, kinematics, stressUnit } = this.study;
    const relaxation = {
      size,
      finite: kinematics === "finite",
      energyUnit: stressUnit,
      frames: this.#frames,
    };
    return {
      crystallography: this.#crystallography,
      relaxation: this.#frames.length > 0 ? relaxation : undefined,
    };
  }

  findings(): Findings {
    const { medium, cell } = this.specimen;
    return {
      iterations: cell ? medium.iterations : this.#newton.iterations,
      newtonIterations: this.#newton.iterations,
      cuts: this.#path.cuts,
      timeSteps: medium.pacer && this.#path.timeSteps,
      regularisationModulus: medium.regularisation?.modulus,
      results: {
        ...this.#results,
        ...this.#crystallography && twinResults(this.#crystallography),
      },
    };
  }

  [Symbol.dispose](): void {
    this.specimen[Symbol.dispose]();
  }
}
