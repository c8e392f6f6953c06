import type { Adaptivity, BodyStudy } from "../../dsl/body.ts";
import { criticalResults } from "../../dsl/body_measures.ts";
import { countSteps } from "../../dsl/check/study/sequence.ts";
import type {
  Experiment,
  ExperimentOptions,
  Findings,
  Progress,
} from "../loading/experiment.ts";
import type { Keeper } from "../loading/keeper.ts";
import { StepFailure } from "../loading/medium.ts";
import { runFailure } from "../loading/path.ts";
import { keepStateRows } from "../loading/state_rows.ts";
import { StepProgress } from "../loading/step_progress.ts";
import { stepsAfter } from "../loading/steps.ts";
import { chooseBackend } from "../native/backend.ts";
import { Pool } from "../parallel/pool.ts";
import { marksOf } from "./adapt.ts";
import type { Assembler } from "./assembly/assembler.ts";
import { Workbench } from "./assembly/workbench.ts";
import { Body } from "./body.ts";
import { requireCoercive } from "./facets/coercive.ts";
import { infSupOf } from "./measure/inf_sup.ts";
import { type Level, ratesOf } from "./measure/rates.ts";
import { Stability } from "./measure/stability.ts";
import { Survey } from "./measure/survey.ts";
import { Adaptations, halved } from "./meshes.ts";
import { BodyOutput } from "./output/output.ts";
import { cellsOf, entriesOf } from "./room.ts";
import { type Setup, setUp } from "./setup.ts";
import { Convergence } from "./solve/convergence.ts";
import { Solvers } from "./solve/linear_system.ts";
import { Stepper } from "./stepper.ts";

/** With fewer entries in its cells' matrices, a thread spends more time waiting than working. */
const ENTRIES_PER_THREAD = 100_000;

/** A body study, on each of its meshes in turn. */
export class BodyExperiment implements Experiment {
  readonly how: Experiment["how"];
  readonly warnings = [];
  readonly output: BodyOutput;
  readonly #judge: Convergence;
  readonly #survey: Survey;
  readonly #stability = new Stability(() => this.#survey.probed());
  readonly #adaptations = new Adaptations();
  #levels: Level[] = [];
  #stepper: Stepper;
  /** The last step that was reached on the present mesh, or −1. */
  #step = -1;
  #infSup?: number;
  /** What is left of restoring a checkpoint, since its body must first be compiled. */
  #restore?: () => Promise<void>;
  /** On earlier meshes. */
  #spent = { cuts: 0, iterations: 0 };

  private constructor(
    private readonly study: BodyStudy,
    body: Body,
    private readonly bench: Workbench,
    private readonly solvers: Solvers,
  ) {
    this.how = {
      backend: bench.backend.compiler ? "native" : "js",
      threads: bench.pool.size,
    };
    this.#judge = new Convergence(
      study.tolerance ?? 1e-8,
      study.residual ?? 0,
      study.exact !== undefined,
    );
    this.#stepper = this.#stepperOf(body, 0);
    this.#survey = new Survey(study, () => this.#stepper);
    this.output = new BodyOutput(
      study,
      () => ({
        reader: this.#survey.reader(),
        indicators: this.#survey.indicators,
        ...this.#survey.derived,
      }),
      () => this.#stability.critical?.mode,
    );
  }

  static async open(
    study: BodyStudy,
    options: ExperimentOptions,
  ): Promise<BodyExperiment> {
    const backend = await chooseBackend(options.backend, false);
    const busy =
      study.estimates || study.materials.some(({ states }) => states.length > 8)
        ? 30
        : 1;
    const threads = options.threads ??
      Math.min(
        navigator.hardwareConcurrency,
        Math.ceil(busy * entriesOf(study, cellsOf(study)) / ENTRIES_PER_THREAD),
      );
    const starting = Pool.start(threads, backend.compiler !== undefined);
    try {
      const setup = setUp(study);
      const bench = new Workbench(study, backend, await starting);
      // Compiled, the embedded factorisations are faster than the libraries.
      const libraries = study.solver === "suitesparse" ||
        options.backend !== "js" && !backend.compiler;
      const solvers = new Solvers(backend, bench.pool, libraries);
      return new BodyExperiment(
        study,
        await Body.open(setup, bench, solvers),
        bench,
        solvers,
      );
    } catch (error) {
      (await starting)[Symbol.dispose]();
      throw error;
    }
  }

  /** Stability is measured on the finest mesh only. */
  #stepperOf(body: Body, level: number): Stepper {
    const { stability, refinements } = this.study;
    const watched = stability && level === refinements;
    return new Stepper(
      body,
      this.#judge,
      watched ? this.#stability.watch : undefined,
    );
  }

  /** Only the finest mesh of a sequence has rows, and so checkpoints. */
  readonly keep = (keeper: Keeper): void => {
    const { body } = this.#stepper;
    const mode = this.#stability.critical?.mode;
    // The states come later, but a misfit must show before anything is built.
    keepStateRows(keeper, body.assembler.stateRows, this.study.materials);
    ({
      step: this.#step,
      levels: this.#levels,
      infSup: this.#infSup,
      spent: this.#spent,
    } = keeper.value("body", {
      step: this.#step,
      levels: this.#levels,
      infSup: this.#infSup,
      spent: this.#spent,
    }));
    this.#judge.keep(keeper);
    const { setup, ofMode } = this.#adaptations.keep(
      keeper,
      body.setup,
      mode?.assembler.space,
    );
    const keepSolution = (assembler?: Assembler): void => {
      this.#stepper.keep(keeper);
      this.#stability.keep(keeper, assembler);
    };
    if (!keeper.restoring) return keepSolution(mode?.assembler);
    this.#restore = async (): Promise<void> => {
      const assembler = ofMode && await this.#reopen(ofMode);
      await this.#reopen(setup);
      keepSolution(assembler);
    };
  };

  /** Starts afresh on a mesh that has a history. */
  async #reopen(setup: Setup): Promise<Assembler> {
    const { body } = this.#stepper;
    if (setup !== body.setup) {
      body[Symbol.dispose]();
      this.#stepper = this.#stepperOf(
        await Body.open(setup, this.bench, this.solvers),
        this.study.refinements,
      );
    }
    return this.#stepper.body.assembler;
  }

  async #bodyOf(setup: Setup): Promise<Body> {
    this.#spent.iterations += this.#stepper.body.balance.system.iterations;
    return await Body.open(setup, this.bench, this.solvers);
  }

  /** Refines the mesh under the last step, as far as `adapt` asks. */
  async #adapt(
    { cycles, below, unknowns }: Adaptivity,
    report: (doing: string) => void,
  ): Promise<Level> {
    const [levels, stepper] = [this.#levels, this.#stepper];
    levels.splice(0, levels.length, this.#survey.level());
    while (
      levels.length <= cycles && levels.at(-1)!.errors.at(-1)! > below &&
      stepper.body.unknowns < unknowns
    ) {
      const { setup, transfer } = this.#adaptations.next(
        stepper.body.space,
        marksOf(stepper.body, this.#survey.indicators!),
      );
      const body = await this.#bodyOf(setup);
      report(`refinement ${levels.length}, ${body.unknowns} unknowns`);
      await stepper.repeatOn(body, transfer);
      levels.push(this.#survey.level());
    }
    return levels.at(-1)!;
  }

  /** Solves step 0 and every load step on the present mesh, but for those already reached. It yields the level of a step that has adapted it. */
  async *#steps(
    report: (done: number, doing: string) => void,
  ): AsyncGenerator<Level | undefined> {
    const stepper = this.#stepper;
    const steps = countSteps(this.study.loads);
    let refining = "";
    const within = new StepProgress(
      steps,
      (done, doing) => report(done, doing + refining),
      this.#step + 1,
    );
    this.#judge.onIteration = (count) => within.iterate(count);
    stepper.onCut = () => within.cut();
    try {
      if (this.#step < 0) {
        await stepper.settle();
        await requireCoercive(stepper.body);
        this.#step = 0;
        yield undefined;
      }
      for (
        const { block, position, step } of stepsAfter(
          this.study.loads,
          this.#step,
        )
      ) {
        if (position === 1) stepper.enter(block);
        refining = "";
        within.begin(step);
        await stepper.advance(position);
        const adapt = stepper.leg!.releases(stepper.reached)
          ? undefined
          : block.adapt;
        const level = adapt &&
          await this.#adapt(adapt, (doing) => {
            refining = `, ${doing}`;
            within.iterate(0);
          });
        this.#step = step;
        yield level;
      }
    } catch (error) {
      throw error instanceof StepFailure
        ? runFailure(this.#step + 1, stepper.reached.time, error)
        : error;
    }
  }

  async #measureInfSup(): Promise<void> {
    if (!this.study.infSup) return;
    this.#infSup = await infSupOf(
      this.#stepper.body.setup,
      this.solvers,
      this.bench.pool,
    );
  }

  #results(): Findings["results"] {
    const names = criticalResults(this.study).map(({ name }) => name);
    const values = this.#stability.critical?.values ?? [];
    return Object.fromEntries([
      ...(this.#infSup === undefined ? [] : [["infsup", [[this.#infSup]]]]),
      ...values.map((value, k) => [names[k], [[value]]]),
    ]);
  }

  /** Only the finest mesh has a history. */
  async *history(
    _saves: unknown,
    progress: Progress,
  ): AsyncGenerator<number[]> {
    const { study, study: { refinements, space } } = this;
    const steps = countSteps(study.loads);
    const adapts = study.loads.some(({ adapt }) => adapt);
    await this.#restore?.();
    this.#restore = undefined;
    for (let level = this.#step < 0 ? 0 : refinements;; level++) {
      const [done, own] = [level - 1, level].map((k) =>
        2 ** (space * (k - refinements))
      );
      const report = (step: number, doing: string): void =>
        progress(
          level > 0 ? done + (own - done) * step / steps : own * step / steps,
          [
            ...(refinements > 0
              ? [`mesh ${level + 1} of ${refinements + 1}`]
              : []),
            doing,
          ].join(", "),
        );
      // It needs no solve, and may explain why one fails.
      if (level === refinements && !adapts && this.#step < 0) {
        await this.#measureInfSup();
      }
      let last: Level | undefined;
      for await (const refined of this.#steps(report)) {
        if (level < refinements) continue;
        last = refined ?? this.#survey.level();
        yield this.#survey.row(this.#step, last, this.#stability.unstable);
      }
      if (refinements > 0) this.#levels.push(last ?? this.#survey.level());
      if (adapts) await this.#measureInfSup();
      if (level === refinements) return;
      const { body, cuts } = this.#stepper;
      this.#step = -1;
      this.#spent.cuts += cuts;
      body[Symbol.dispose]();
      this.#stepper = this.#stepperOf(
        await this.#bodyOf(halved(body.setup, level + 1)),
        level + 1,
      );
    }
  }

  oddResult(): string | undefined {
    return this.#stepper.body.assembler.oddResult();
  }

  findings(): Findings {
    const { study: { rates, refinements, space } } = this;
    const { body: { balance: { system }, unknowns, space: { domain } }, cuts } =
      this.#stepper;
    const [levels, newtonIterations] = [this.#levels, this.#judge.iterations];
    const orders = levels.length > 1
      ? ratesOf(levels, refinements > 0, space)
      : [];
    return {
      iterations: newtonIterations,
      newtonIterations,
      cuts: this.#spent.cuts + cuts,
      results: this.#results(),
      mesh: {
        cells: domain.count,
        unknowns,
        solver: system.name,
        iterations: this.#spent.iterations + system.iterations,
      },
      convergence: orders.length === 0 ? undefined : {
        unknowns: levels.map((level) => level.unknowns),
        series: rates.map((rate, k) => ({
          name: rate.replace("rate_", rate === "rate_estimate" ? "" : "error_"),
          unit: "",
          values: levels.map(({ errors }) => errors[k]),
          rate: orders[k],
        })),
      },
    };
  }

  [Symbol.dispose](): void {
    this.#stepper.body[Symbol.dispose]();
    this.bench.pool[Symbol.dispose]();
  }
}
