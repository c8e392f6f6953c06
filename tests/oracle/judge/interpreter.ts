import { inOrder, type Node, reads } from "../../../dsl/graph/node.ts";
import type { Evolution, Material } from "../../../dsl/material.ts";
import {
  axes,
  expMinusIdentity,
  product,
  scaled,
  type Vector,
} from "./algebra.ts";
import { Tape } from "./tape.ts";

/** Evolve lines that can be worked out once those of earlier stages are. */
export interface Stage {
  readonly components: readonly number[];
  /** Whether they read their own states. */
  readonly implicit: boolean;
  /** The increments that the lines ask for. */
  changes(): number[];
}

/** A `require` line, or a bound of a state that evolves. */
export interface Constraint {
  readonly equality: boolean;
  /** Whether it reads the values of states, and not only their rates. */
  readonly ofValues: boolean;
  /** Negative where an inequality is broken. */
  margin(): number;
}

const expressionsOf = (e: Evolution): readonly Node[] =>
  "rates" in e ? e.rates : e.generator.flat();

const statesIn = (e: Evolution): number[] =>
  inOrder(expressionsOf(e))
    .filter(({ role }) => role === "state" || role === "rate")
    .map(({ value }) => value);

/** A material's expressions, as functions of the inputs that were last `set`. */
export class Interpreter {
  /** The states that have no evolve line. */
  readonly free: number[];
  readonly stages: Stage[] = [];
  readonly constraints: Constraint[];
  readonly readsEigenvalues: boolean;
  /** While it is set, it disturbs every rounded operation: see `Tape.run`. */
  shake?: () => number;
  /** Where the inputs of each role start in `inputs`. */
  readonly first: Record<string, number> = {};
  readonly inputs: Float64Array;
  readonly #potentials: Tape;
  readonly #frozen: Tape[];

  constructor(readonly material: Material) {
    const { states, strain, evolutions, energy, dissipation } = material;
    let count = 0;
    for (
      const [role, size] of Object.entries({
        parameter: material.parameterValues.length,
        time: 1,
        dt: 1,
        position: 3,
        strain: strain.length,
        previous: strain.length,
        state: states.length,
        old: states.length,
        rate: states.length,
        frozen: material.frozen.length,
      })
    ) count = (this.first[role] = count) + size;
    this.first.deformation = this.first.strain;
    this.inputs = new Float64Array(count);
    this.set("parameter", material.parameterValues);
    this.#potentials = this.#tape([energy, dissipation]);
    this.#frozen = material.frozen.map((node) => this.#tape([node]));
    this.free = [...states.keys()].filter((k) =>
      !evolutions.some(({ components }) => components.includes(k))
    );
    this.#order(evolutions);
    this.constraints = [
      ...material.inequalities.map((node) => this.#required(node, false)),
      ...material.equalities.map((node) => this.#required(node, true)),
      ...evolutions.flatMap((e) => e.components).flatMap((k) =>
        this.boundsOf(k).flatMap((bound, side) =>
          Number.isFinite(bound)
            ? {
              equality: false,
              ofValues: true,
              margin: () =>
                (1 - 2 * side) * (this.inputs[this.first.state + k] - bound),
            }
            : []
        )
      ),
    ];
    this.readsEigenvalues = inOrder([
      energy,
      dissipation,
      ...material.inequalities,
      ...evolutions.flatMap(expressionsOf),
    ]).some(({ op }) => op === "eigenvalue");
  }

  #tape(roots: readonly Node[]): Tape {
    return new Tape(roots, ({ role, value }) => {
      if (role! in this.first) return this.first[role!] + value;
      throw new Error(`the oracle cannot judge a law with '${role}' inputs`);
    });
  }

  #run(tape: Tape): number[] {
    return tape.run(this.inputs, this.shake);
  }

  #required(node: Node, equality: boolean): Constraint {
    if (reads([node], "strain", "deformation")) {
      // Its multiplier would be a part of the stress.
      throw new Error("the oracle cannot judge a constraint on the strain");
    }
    const tape = this.#tape([node]);
    return {
      equality,
      ofValues: reads([node], "state"),
      margin: () => this.#run(tape)[0],
    };
  }

  #order(pending: readonly Evolution[]): void {
    if (pending.length === 0) return;
    const readsAny = (e: Evolution, others: readonly Evolution[]): boolean =>
      statesIn(e).some((k) => others.some((o) => o.components.includes(k)));
    const ready = pending.find((e) =>
      !readsAny(e, pending.filter((other) => other !== e))
    );
    const group = ready ? [ready] : pending;
    const lines = group.map((e) => this.#changes(e));
    this.stages.push({
      components: group.flatMap(({ components }) => components),
      implicit: group.some((e) => readsAny(e, group)),
      changes: ready ? lines[0] : () => lines.flatMap((line) => line()),
    });
    this.#order(pending.filter((e) => !group.includes(e)));
  }

  /** Backward Euler, or the exponential map. */
  #changes(e: Evolution): () => number[] {
    const tape = this.#tape(expressionsOf(e));
    const { inputs, first } = this;
    const euler = (): number[] => scaled(this.#run(tape), inputs[first.dt]);
    return "rates" in e ? euler : () =>
      product(
        expMinusIdentity(euler()),
        e.components.map((k) => inputs[first.old + k]),
      );
  }

  set(role: string, values: Vector): void {
    const first = this.first[role];
    for (let k = 0; k < values.length; k++) this.inputs[first + k] = values[k];
  }

  /** Sets the value and the rate of state k. */
  setIncrement(k: number, increment: number): void {
    const { inputs, first, shake } = this;
    const value = inputs[first.old + k] + increment;
    inputs[first.state + k] = shake && increment ? value * shake() : value;
    inputs[first.rate + k] = increment / inputs[first.dt];
  }

  /** Sets each frozen value to its expression, which may read earlier ones. */
  freeze(): number[] {
    return this.#frozen.map((tape, k) =>
      this.inputs[this.first.frozen + k] = this.#run(tape)[0]
    );
  }

  energy(): number {
    return this.#run(this.#potentials)[0];
  }

  potential(): number {
    const [energy, dissipation] = this.#run(this.#potentials);
    return energy + this.inputs[this.first.dt] * dissipation;
  }

  evaluate(nodes: readonly Node[]): number[] {
    return this.#tape(nodes).run(this.inputs);
  }

  boundsOf(k: number): [number, number] {
    const { lower, upper } = this.material.states[k];
    return [
      lower ? this.evaluate([lower])[0] : -Infinity,
      upper ? this.evaluate([upper])[0] : Infinity,
    ];
  }

  /** For each free state that is a symmetric tensor, the tensor that a unit of each free component adds to it. */
  tensorBases(): Vector[][] {
    const { outputs, states, size } = this.material;
    const seen = new Set<number>();
    // The states come first among the outputs.
    return outputs.flatMap(({ data, shape, symmetric }) => {
      if (seen.size === states.length) return [];
      const own = inOrder(data).filter(({ role }) => role === "state");
      for (const { value } of own) seen.add(value);
      const isTensor = symmetric && shape.join() === `${size},${size}`;
      if (!isTensor || !this.free.includes(own[0].value)) return [];
      const [tape, units] = [this.#tape(data), axes(states.length)];
      return [this.free.map((k) => {
        this.set("state", units[k]);
        return tape.run(this.inputs);
      })];
    });
  }
}
