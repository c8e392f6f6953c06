import type { BodyStudy } from "../../../dsl/body.ts";
import type { Supports } from "../conditions/supports.ts";
import type { Stepper } from "../stepper.ts";
import { columnsOf, derive, type Derived } from "./derived.ts";
import { errorsOf } from "./errors.ts";
import { Estimator } from "./estimator.ts";
import type { Level } from "./rates.ts";
import { Reader } from "./reader.ts";

/** Measures the step that a body has reached: its errors, its probes and its row of the history. */
export class Survey {
  /** Of the last `level`. */
  indicators?: Float64Array;
  /** Of the last `row`. */
  derived: Derived = {};

  /** `stepper` gives that of the present mesh. */
  constructor(
    private readonly study: BodyStudy,
    private readonly stepper: () => Stepper,
  ) {}

  reader(): Reader {
    return new Reader(
      this.stepper().body.assembler,
      this.stepper().reached.time,
    );
  }

  /** The errors and the estimate of the last step. */
  level(): Level {
    const { study: { exact, estimates } } = this;
    const { body: { setup, unknowns, space }, terms } = this.stepper();
    const errors = exact ? errorsOf(this.reader(), exact) : [];
    if (!estimates) return { unknowns, errors };
    const [supports, tied] = [
      this.#supports(),
      new Set(setup.pairs.flat()),
    ];
    const holds = (index: number): boolean =>
      supports.holds(index) || tied.has(Math.floor(index / space.domain.space));
    this.indicators = new Estimator(this.reader(), {
      loads: setup.loads,
      terms,
      holds,
    }).indicators();
    return {
      unknowns,
      errors: [
        ...errors,
        Math.sqrt(this.indicators.reduce((sum, eta) => sum + eta * eta, 0)),
      ],
    };
  }

  #supports(): Supports {
    const { leg, body: { setup } } = this.stepper();
    return leg?.supports ?? setup.supports.get(this.study.loads[0])!;
  }

  probed(): number[] {
    const { leg, body: { setup, balance } } = this.stepper();
    const [reader, load] = [this.reader(), leg?.load ?? this.study.loads[0]];
    return setup.gauges.flatMap((gauge) =>
      gauge(reader, balance.external, load)
    );
  }

  row(step: number, { unknowns, errors }: Level, unstable: number): number[] {
    const { study: { columns, pointwise, loads, estimates, stability } } = this;
    const { integrals, reached } = this.stepper();
    const [deformed, volume] = integrals.slice(pointwise);
    this.derived = derive(this.reader(), this.#supports());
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
      ...(stability ? [unstable] : []),
      ...columnsOf(this.derived, reached.time, this.study.exact),
      ...this.probed(),
    ];
  }
}
