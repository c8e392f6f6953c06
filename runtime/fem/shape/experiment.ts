import type { BodyStudy } from "../../../dsl/body.ts";
import type {
  Experiment,
  ExperimentOptions,
  Findings,
  Output,
  Progress,
} from "../../loading/experiment.ts";
import type { Keeper } from "../../loading/keeper.ts";
import { RunFailure } from "../../loading/path.ts";
import { chooseBackend } from "../../native/backend.ts";
import { minimise, type Minimum } from "../../numerics/lbfgs.ts";
import { Pool } from "../../parallel/pool.ts";
import { Workbench } from "../assembly/workbench.ts";
import { BodyExperiment } from "../experiment.ts";
import { cellsOf, entriesOf } from "../room.ts";
import { iterates } from "../solve/choice.ts";
import { Solvers } from "../solve/linear_system.ts";
import { type Design, Designer, scalesOf } from "./designer.ts";
import { Objective, type Solved } from "./objective.ts";

/** Each shape is a new body, whose arrays a thread must first be given. */
const ENTRIES_PER_THREAD = 500_000;
/** Of the progress. The rest is the study on the best shape. */
const SEARCH_SHARE = 0.9;

function describeShape({ shaping }: BodyStudy, x: readonly number[]): string {
  return shaping!.parameters.map(({ name }, k) =>
    `${name} = ${Number(x[k].toPrecision(6))}`
  ).join(", ");
}

function failureOf(
  study: BodyStudy,
  { last, status, iterations, residual, obstacle }: Minimum<Solved>,
): RunFailure {
  const advice = obstacle
    ? `a little further on, ${obstacle}; give the parameters bounds`
    : status === "exhausted"
    ? "give the parameters bounds, or allow more iterations with 'optimise'"
    : "no step lowers the objective: it may have a kink there, or too few digits for the tolerance of 'optimise'";
  return new RunFailure(
    `the shape did not converge: the relative gradient is still ${
      residual.toExponential(1)
    } after ${iterations} iterations, at ${
      describeShape(study, last.x)
    }; ${advice}`,
  );
}

/** What the search has found. */
interface Best
  extends Pick<Solved, "x" | "value" | "gradient" | "energy" | "size"> {
  readonly iterations: number;
}

/** A body study that looks for its best shape, and then runs on that. */
export class ShapeExperiment implements Experiment {
  readonly how: Experiment["how"];
  readonly warnings = [];
  readonly output: Output = {
    extension: "vtu",
    save: (...saved) => this.#final!.output.save(...saved),
    finish: (folder) =>
      this.#final?.output.finish(folder) ??
        { cuts: [], poleFigures: [] },
  };
  readonly #objective: Objective;
  #best?: Best;
  #final?: BodyExperiment;
  /** Of a checkpoint, until there is a body on the best shape to restore. */
  #restorer?: Keeper;
  #results: Findings["results"] = {};

  private constructor(
    private readonly study: BodyStudy,
    private readonly options: ExperimentOptions,
    private readonly start: Design,
    private readonly designer: Designer,
    private readonly held: DisposableStack,
    objective: Objective,
    { backend, pool }: Workbench,
  ) {
    this.how = {
      backend: backend.compiler ? "native" : "js",
      threads: pool.size,
    };
    this.#objective = objective;
  }

  static async open(
    study: BodyStudy,
    options: ExperimentOptions,
  ): Promise<ShapeExperiment> {
    const backend = await chooseBackend(options.backend, false);
    const threads = options.threads ?? Math.min(
      navigator.hardwareConcurrency,
      Math.ceil(entriesOf(study, cellsOf(study)) / ENTRIES_PER_THREAD),
    );
    using held = new DisposableStack();
    const pool = held.use(
      await Pool.start(threads, backend.compiler !== undefined),
    );
    const libraries = study.solver === "suitesparse" ||
      options.backend !== "js" && !backend.compiler;
    const solvers = new Solvers(backend, pool, libraries);
    const bench = new Workbench(study, backend, pool);
    const designer = held.use(new Designer(study, solvers, pool));
    const start = await designer.designOf(
      study.shaping!.parameters.map(({ start }) => start),
    );
    return new ShapeExperiment(
      study,
      { ...options, threads },
      start,
      designer,
      held.move(),
      new Objective(study, designer, bench, solvers),
      bench,
    );
  }

  async #search(progress: Progress): Promise<Minimum<Solved>> {
    const { parameters, iterations, tolerance } = this.study.shaping!;
    const objective = this.#objective;
    progress(0, "the first shape");
    let share = 0;
    const minimum = await minimise<Solved>({
      sample: (x, from) => objective.sample(x, from),
      lower: parameters.map(({ lower }) => lower),
      upper: parameters.map(({ upper }) => upper),
      scales: ({ design }) => scalesOf(design),
      iterations,
      tolerance,
      report: (iteration, residual) => {
        share = Math.max(share, Math.log(residual) / Math.log(tolerance));
        progress(SEARCH_SHARE * Math.min(1, share), `shape ${iteration + 1}`);
      },
    }, await objective.solve(this.start));
    if (minimum.status !== "converged") throw failureOf(this.study, minimum);
    return minimum;
  }

  /** The search has no rows, so the first checkpoint follows it. */
  readonly keep = (keeper: Keeper): void => {
    const objective = this.#objective;
    ({
      best: this.#best,
      evaluations: objective.evaluations,
      newtonIterations: objective.judge.iterations,
    } = keeper.value("shape", {
      best: this.#best,
      evaluations: objective.evaluations,
      newtonIterations: objective.judge.iterations,
    }));
    if (keeper.restoring) this.#restorer = keeper;
    else this.#keepFinal(keeper);
  };

  #keepFinal(keeper: Keeper): void {
    this.#final!.keep(keeper);
    this.#final!.output.keep(keeper);
  }

  async #bestDesign(progress: Progress): Promise<Design> {
    if (this.#best) return await this.designer.designOf(this.#best.x);
    const { last, iterations } = await this.#search(progress);
    const { x, value, gradient, energy, size, design } = last;
    this.#best = { x, value, gradient, energy, size, iterations };
    return design;
  }

  async *history(
    saves: (step: number) => boolean,
    progress: Progress,
  ): AsyncGenerator<number[]> {
    const { study, study: { shaping, columns } } = this;
    const { setup } = await this.#bestDesign(progress);
    this.held.dispose();
    this.#final = await BodyExperiment.open(setup.space.study, this.options);
    if (this.#restorer) this.#keepFinal(this.#restorer);
    const rest: Progress = (share, doing) =>
      progress(SEARCH_SHARE + (1 - SEARCH_SHARE) * share, doing);
    const column = columns.findIndex(({ name }) => name === "energy");
    let energy = NaN;
    for await (const row of this.#final.history(saves, rest)) {
      energy = row[column];
      this.#best = {
        ...this.#best!,
        size: Math.max(this.#best!.size, Math.abs(energy)),
      };
      yield row;
    }
    const best = this.#best!;
    // The search went from shape to shape, and may have followed another branch of equilibria.
    const margin = Math.max(1e-5, 100 * (study.tolerance ?? 0));
    if (Math.abs(energy - best.energy) > margin * best.size) {
      throw new RunFailure(
        `the best shape, ${
          describeShape(study, best.x)
        }, has two equilibria: the loads lead to the energy ${energy}, and the search had ${best.energy}; start from that shape`,
      );
    }
    const values = [...best.x, best.value, ...best.gradient];
    this.#results = {
      ...Object.fromEntries(
        shaping!.results.map(({ name }, k) => [name, [[values[k]]]]),
      ),
      shape_iterations: [[best.iterations]],
      shape_evaluations: [[this.#objective.evaluations]],
    };
  }

  findings(): Findings {
    const final = this.#final?.findings();
    const iterations = this.#objective.judge.iterations +
      (final?.newtonIterations ?? 0);
    const { space, equationOf } = this.start.setup;
    return {
      cuts: 0,
      mesh: {
        cells: space.domain.count,
        unknowns: new Set(equationOf.subarray(0, space.shared)).size,
        solver: iterates(space) ? "multigrid" : "direct",
        iterations: 0,
      },
      ...final,
      iterations,
      newtonIterations: iterations,
      results: { ...final?.results, ...this.#results },
    };
  }

  [Symbol.dispose](): void {
    this.#final?.[Symbol.dispose]();
    this.held.dispose();
  }
}
