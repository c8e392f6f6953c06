import {
  along,
  axes,
  largest,
  norm,
  randomNumbers,
  solve,
  type Vector,
} from "./algebra.ts";
import type { Interpreter, Stage } from "./interpreter.ts";
import type { Step } from "./step.ts";
import { MIN_INCREMENT, ROUNDING } from "./tolerances.ts";

/**
 * The potential of a step around its claimed answer, as a function of the free
 * increments and the strain. Frozen values are held, and evolve states follow.
 */
export class Landscape {
  /** Of all states, as new minus old. */
  readonly increments: Vector;
  /** Those of the free states. */
  readonly answer: Vector;
  /** The energy's slope over its curvature, by the strain. */
  readonly elasticStrain: number;
  readonly totalStrain: number;
  readonly modulus: number;
  readonly random: () => number = randomNumbers(1);
  /**
   * What each stage's equations miss at the answer. They go on missing that, so
   * that an error which is tolerated there does not count again.
   */
  #misses: Vector[] = [];
  #jacobians: (Vector[] | undefined)[] = [];

  constructor(readonly law: Interpreter, readonly step: Step) {
    this.increments = along(step.states, -1, step.statesBefore);
    this.answer = law.free.map((k) => this.increments[k]);
    law.set("time", [step.time]);
    law.set("dt", [step.dt]);
    law.set("position", step.position ?? [0, 0, 0]);
    law.set("previous", step.strainBefore);
    law.set("old", step.statesBefore);
    this.hold(this.frozenAt(this.increments));
    const [h, middle] = [1e-5, law.energy()];
    const sides = axes(step.strain.length).map((axis) =>
      [h, -h].map((length) => {
        law.set("strain", along(step.strain, length, axis));
        return law.energy() - middle;
      })
    );
    this.modulus = largest(sides.map(([a, b]) => (a + b) / h ** 2 || 0));
    const slope = largest(sides.map(([a, b]) => (a - b) / (2 * h) || 0));
    this.elasticStrain = Math.min(slope / this.modulus || 0, 1);
    this.totalStrain = Math.max(
      largest(step.strain),
      largest(step.strainBefore),
      this.elasticStrain,
    );
  }

  /** Puts all states at these increments, at the step's strain. */
  place(increments: Vector): void {
    this.law.set("strain", this.step.strain);
    increments.forEach((increment, k) => this.law.setIncrement(k, increment));
  }

  frozenAt(increments: Vector): number[] {
    this.place(increments);
    return this.law.freeze();
  }

  /** Increments minus what the evolve lines ask for, where the states now are. */
  residual(stage: Stage, increments: Vector): number[] {
    return stage.changes().map((change, k) => increments[k] - change);
  }

  hold(frozen: Vector): void {
    const { law, increments } = this;
    law.set("frozen", frozen);
    this.place(increments);
    this.#misses = law.stages.map((stage) =>
      this.residual(stage, stage.components.map((k) => increments[k]))
    );
    this.#jacobians = law.stages.map((stage) =>
      stage.implicit ? this.#jacobian(stage) : undefined
    );
  }

  /** How far the true increment of state k may be from new minus old. */
  doubt(k: number): number {
    const { states, statesBefore } = this.step;
    return MIN_INCREMENT + ROUNDING * largest([states[k], statesBefore[k]]);
  }

  /** What `measure` gives for each set of frozen values that rounding leaves possible. */
  forEachReading<T>(measure: () => T): T[] {
    const { increments } = this;
    const own = this.frozenAt(increments);
    const signs = [
      ...axes(increments.length),
      increments.map(() => 1),
      increments.map(Math.sign),
    ];
    const others = own.length === 0 ? [] : [
      ...signs.flatMap((sign) =>
        [1, -1].map((side) =>
          this.frozenAt(
            increments.map((one, k) => one + side * sign[k] * this.doubt(k)),
          )
        )
      ),
      ...this.shaken(8, () => this.frozenAt(increments)),
    ];
    return [...others, own].map((frozen) => {
      this.hold(frozen);
      return measure();
    });
  }

  /** Evaluates `count` times, with a random error of about an ulp in every operation. */
  shaken<T>(count: number, measure: () => T): T[] {
    this.law.shake = () => 1 + Number.EPSILON * this.random();
    const results = Array.from({ length: count }, measure);
    this.law.shake = undefined;
    return results;
  }

  /** A generous measure of the rounding error in a value. */
  noise(measure: () => number, count: number = 6): number {
    const value = measure();
    const errors = this.shaken(count, () => measure() - value || 0);
    return 2 * largest(errors) + Number.EPSILON * Math.abs(value);
  }

  #setStage({ components }: Stage, increments: Vector): void {
    components.forEach((k, at) => this.law.setIncrement(k, increments[at]));
  }

  #jacobian(stage: Stage): Vector[] {
    const own = stage.components.map((k) => this.increments[k]);
    const values = stage.components.map((k) => this.step.states[k]);
    const h = 1e-6 * (norm(own) + norm(values)) || 1e-12;
    const at = (increments: Vector): number[] => {
      this.#setStage(stage, increments);
      return this.residual(stage, increments);
    };
    const ahead = axes(own.length).map((axis) => at(along(own, h, axis)));
    return at(own).map((here, i) => ahead.map((r) => (r[i] - here) / h));
  }

  /** The chord method, until rounding stops its progress. */
  #solve(stage: Stage, miss: Vector, jacobian: Vector[]): Vector {
    let own = stage.components.map((k) => this.increments[k]);
    const size = norm(stage.components.map((k) => this.step.states[k]));
    for (let last = Infinity;;) {
      this.#setStage(stage, own);
      const update = solve(
        jacobian,
        along(this.residual(stage, own), -1, miss),
      );
      const length = norm(update);
      own = along(own, -1, update);
      if (length > ROUNDING * norm(own) && length < last / 2) last = length;
      else if (length <= 16 * ROUNDING * (size + norm(own))) return own;
      else return own.map(() => NaN);
    }
  }

  /** Moves the free states and the strain, and lets the other states follow. */
  move(free: Vector, strain: Vector = this.step.strain): void {
    const { law } = this;
    law.set("strain", strain);
    law.free.forEach((k, at) => law.setIncrement(k, free[at]));
    law.stages.forEach((stage, s) => {
      const [miss, jacobian] = [this.#misses[s], this.#jacobians[s]];
      this.#setStage(
        stage,
        jacobian
          ? this.#solve(stage, miss, jacobian)
          : along(stage.changes(), 1, miss),
      );
    });
  }

  potential(free: Vector, strain?: Vector): number {
    this.move(free, strain);
    return this.law.potential();
  }
}
