import type { BodyStudy } from "../../../../dsl/body.ts";
import type { Source } from "../../../../dsl/syntax/source.ts";
import {
  type Adapted,
  adapted,
  changed,
} from "../../../../runtime/fem/adapt.ts";
import { Workbench } from "../../../../runtime/fem/assembly/workbench.ts";
import { Body } from "../../../../runtime/fem/body.ts";
import type { Discretisation } from "../../../../runtime/fem/discretisation.ts";
import type { Change } from "../../../../runtime/fem/hp/remesh.ts";
import { Estimator } from "../../../../runtime/fem/measure/estimator.ts";
import { Reader } from "../../../../runtime/fem/measure/reader.ts";
import { setUp } from "../../../../runtime/fem/setup.ts";
import { Convergence } from "../../../../runtime/fem/solve/convergence.ts";
import { Solvers } from "../../../../runtime/fem/solve/linear_system.ts";
import { Stepper } from "../../../../runtime/fem/stepper.ts";
import { chooseBackend } from "../../../../runtime/native/backend.ts";
import { Pool } from "../../../../runtime/parallel/pool.ts";
import {
  loadModel,
  type LoadOptions,
} from "../../../../runtime/run/load_model.ts";

/** A solution that outlives its body. */
export interface Solution {
  readonly space: Discretisation;
  readonly state: Float64Array;
  readonly indicators: Float64Array;
  readonly estimate: number;
}

/** The first step of a body study, on one mesh after another. */
export class Sequence implements Disposable {
  private constructor(
    private readonly stepper: Stepper,
    private readonly bench: Workbench,
    private readonly solvers: Solvers,
    readonly solutions: Solution[] = [],
  ) {
    this.#record();
  }

  static async open(
    source: Source,
    options: LoadOptions,
    wanted: Parameters<typeof chooseBackend>[0] = "auto",
  ): Promise<Sequence> {
    const [study] = (await loadModel(source, options)).studies as BodyStudy[];
    const [setup, backend] = [setUp(study), await chooseBackend(wanted, false)];
    const pool = await Pool.start(1, backend.compiler !== undefined);
    const [bench, solvers] = [
      new Workbench(study, backend, pool),
      new Solvers(backend, pool, false),
    ];
    const stepper = new Stepper(
      await Body.open(setup, bench, solvers),
      new Convergence(1e-10, 0, true),
    );
    await stepper.settle();
    stepper.enter(study.loads[0]);
    await stepper.advance(1);
    return new Sequence(stepper, bench, solvers);
  }

  get last(): Solution {
    return this.solutions.at(-1)!;
  }

  #record(): void {
    const {
      body: { assembler, setup: { loads, space } },
      reached,
      terms,
      leg,
    } = this.stepper;
    const indicators = new Estimator(new Reader(assembler, reached.time), {
      loads,
      terms,
      holds: (index) => leg!.supports.holds(index),
    }).indicators();
    const estimate = Math.sqrt(
      indicators.reduce((sum, eta) => sum + eta * eta, 0),
    );
    this.solutions.push({
      space,
      state: reached.unknowns,
      indicators,
      estimate,
    });
  }

  async #moveTo({ setup, transfer }: Adapted): Promise<void> {
    await this.stepper.repeatOn(
      await Body.open(setup, this.bench, this.solvers),
      transfer,
    );
    this.#record();
  }

  /** One cycle of the study's `adapt` line. */
  adapt(): Promise<void> {
    return this.#moveTo(adapted(this.stepper.body, this.last.indicators));
  }

  change(changeOf: (cell: number) => Change): Promise<void> {
    const { space } = this.last;
    return this.#moveTo(
      changed(space, space.domain.maps.map((_, cell) => changeOf(cell))),
    );
  }

  [Symbol.dispose](): void {
    this.stepper.body[Symbol.dispose]();
    this.bench.pool[Symbol.dispose]();
  }
}
