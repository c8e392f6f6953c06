import type { Adaptivity, BodyStudy } from "../../dsl/body.ts";
import { criticalResults } from "../../dsl/body_measures.ts";
import { countSteps } from "../../dsl/check/study/sequence.ts";
import type {
  Experiment,
  ExperimentOptions,
  Findings,
  Progress,
} from "../loading/experiment.ts";
import { StepFailure } from "../loading/medium.ts";
import { runFailure } from "../loading/path.ts";
import { chooseBackend } from "../native/backend.ts";
import { Pool } from "../parallel/pool.ts";
import { adapted } from "./adapt.ts";
import { Workbench } from "./assembly/workbench.ts";
import { Body } from "./body.ts";
import type { Supports } from "./conditions/supports.ts";
import { requireCoercive } from "./facets/coercive.ts";
import { columnsOf, derive, type Derived } from "./measure/derived.ts";
import { errorsOf } from "./measure/errors.ts";
import { Estimator } from "./measure/estimator.ts";
import { infSupOf } from "./measure/inf_sup.ts";
import { type Level, ratesOf } from "./measure/rates.ts";
import { Reader } from "./measure/reader.ts";
import { Stability } from "./measure/stability.ts";
import { halve, refine } from "./mesh/refine.ts";
import { cellsOf, entriesOf, meshOf } from "./mesh/source.ts";
import { BodyOutput } from "./output/output.ts";
import { Setup, setUp } from "./setup.ts";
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
  readonly #levels: Level[] = [];
  readonly #stability = new Stability(() => this.#probed());
  #stepper: Stepper;
  #infSup?: number;
  #indicators?: Float64Array;
  #derived: Derived = {};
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
    this.output = new BodyOutput(
      study,
      () => ({
        reader: this.#reader(),
        indicators: this.#indicators,
        ...this.#derived,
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

  #reader(): Reader {
    return new Reader(this.#stepper.body.assembler, this.#stepper.reached.time);
  }

  /** The errors and the estimate of the last step. */
  #level(): Level {
    const { study: { exact, estimates } } = this;
    const { body: { setup, unknowns, space }, terms } = this.#stepper;
    const errors = exact ? errorsOf(this.#reader(), exact) : [];
    if (!estimates) return { unknowns, errors };
    const [supports, tied] = [
      this.#supports(),
      new Set(setup.pairs.flat()),
    ];
    const holds = (index: number): boolean =>
      supports.holds(index) || tied.has(Math.floor(index / space.domain.space));
    this.#indicators = new Estimator(this.#reader(), {
      loads: setup.loads,
      terms,
      holds,
    }).indicators();
    return {
      unknowns,
      errors: [
        ...errors,
        Math.sqrt(this.#indicators.reduce((sum, eta) => sum + eta * eta, 0)),
      ],
    };
  }

  #supports(): Supports {
    const { leg, body: { setup } } = this.#stepper;
    return leg?.supports ?? setup.supports.get(this.study.loads[0])!;
  }

  #probed(): number[] {
    const { leg, body: { setup, balance } } = this.#stepper;
    const [reader, load] = [this.#reader(), leg?.load ?? this.study.loads[0]];
    return setup.gauges.flatMap((gauge) =>
      gauge(reader, balance.external, load)
    );
  }

  #row(step: number, { unknowns, errors }: Level): number[] {
    const { study: { columns, pointwise, loads, estimates, stability } } = this;
    const { integrals, reached } = this.#stepper;
    const [deformed, volume] = integrals.slice(pointwise);
    this.#derived = derive(this.#reader(), this.#supports());
    return [
      step,
      reached.time,
      ...columns.slice(2, 2 + pointwise).map(({ name }, k) =>
        integrals[k] /
        (["energy", "dissipated"].includes(name)
          ? 1
          : /^sig_\d\d$/.test(name)
          ? deformed
          : volume)
      ),
      ...(loads.some(({ arc }) => arc) ? [reached.share] : []),
      ...errors,
      ...(estimates ? [unknowns] : []),
      ...(stability ? [this.#stability.unstable] : []),
      ...columnsOf(this.#derived, reached.time, this.study.exact),
      ...this.#probed(),
    ];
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
    levels.splice(0, levels.length, this.#level());
    while (
      levels.length <= cycles && levels.at(-1)!.errors.at(-1)! > below &&
      stepper.body.unknowns < unknowns
    ) {
      const { setup, transfer } = adapted(stepper.body, this.#indicators!);
      const body = await this.#bodyOf(setup);
      report(`refinement ${levels.length}, ${body.unknowns} unknowns`);
      await stepper.repeatOn(body, transfer);
      levels.push(this.#level());
    }
    return levels.at(-1)!;
  }

  /** Solves step 0 and every load step on the present mesh. It yields the level of a step that has adapted it. */
  async *#steps(
    report: (step: number, doing?: string) => void,
  ): AsyncGenerator<Level | undefined> {
    const stepper = this.#stepper;
    let step = 0;
    try {
      await stepper.settle();
      await requireCoercive(stepper.body);
      yield undefined;
      for (const load of this.study.loads) {
        stepper.enter(load);
        for (let position = 1; position <= load.steps; position++) {
          report(step++);
          await stepper.advance(position);
          const adapt = stepper.leg!.releases(stepper.reached)
            ? undefined
            : load.adapt;
          yield adapt &&
            await this.#adapt(adapt, (doing) => report(step - 1, doing));
        }
      }
    } catch (error) {
      throw error instanceof StepFailure
        ? runFailure(step, stepper.reached.time, error)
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
    for (let level = 0;; level++) {
      const [done, own] = [level - 1, level].map((k) =>
        2 ** (space * (k - refinements))
      );
      const report = (step: number, doing?: string): void =>
        progress(
          level > 0 ? done + (own - done) * step / steps : own * step / steps,
          [
            ...(refinements > 0
              ? [`mesh ${level + 1} of ${refinements + 1}`]
              : []),
            `step ${step + 1} of ${steps}`,
            ...(doing ? [doing] : []),
          ].join(", "),
        );
      // It needs no solve, and may explain why one fails.
      if (level === refinements && !adapts) await this.#measureInfSup();
      let [step, last]: [number, Level?] = [0];
      for await (const refined of this.#steps(report)) {
        if (level === refinements) {
          yield this.#row(step++, last = refined ?? this.#level());
        }
      }
      if (refinements > 0) this.#levels.push(last ?? this.#level());
      if (adapts) await this.#measureInfSup();
      if (level === refinements) return;
      const { body, cuts } = this.#stepper;
      const mesh = study.mesh.kind === "file"
        ? refine(body.space.mesh, halve).mesh
        : meshOf(study, level + 1);
      this.#spent.cuts += cuts;
      body[Symbol.dispose]();
      this.#stepper = this.#stepperOf(
        await this.#bodyOf(new Setup(study, mesh)),
        level + 1,
      );
    }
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
