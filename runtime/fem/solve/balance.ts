import type { Keeper } from "../../loading/keeper.ts";
import type { StepFailure } from "../../loading/medium.ts";
import { NoAnswer, worstSite } from "../../loading/no_answer.ts";
import { orderOf } from "../../numerics/sparse/matrix.ts";
import { dotOf, largestOf } from "../../numerics/vectors.ts";
import type { Pool } from "../../parallel/pool.ts";
import type { Assembler } from "../assembly/assembler.ts";
import { MODE } from "../assembly/print_program.ts";
import { addFollower } from "../conditions/follower.ts";
import type { Applied } from "../conditions/loads.ts";
import type { RigidMotions } from "../conditions/rigid.ts";
import type { LinearSystem } from "./linear_system.ts";
import type { Metric } from "./metric.ts";
import { PressureLevel } from "./pressure_level.ts";
import { Scales } from "./scales.ts";
import { isMultiplier } from "../formulation.ts";

/** How far the present unknowns are from equilibrium. */
export interface Imbalance {
  /** With the work of the dead loads. */
  readonly potential: number;
  /** The size of the residual, and of the forces that it is relative to. */
  readonly norm: number;
  readonly reference: number;
  /** By equation; 0 at those that are fixed. */
  readonly residual: Float64Array;
  /** The relative change of volume that the supports force on an incompressible body. */
  readonly squeeze: number;
  /** A cell that has no finite answer. */
  readonly trouble?: number;
}

/** Asks for the matrix too. */
export interface Linearisation {
  /** A prescribed motion that the next step must include. */
  readonly push?: Float64Array;
  /** Added to the materials' stiffness, in units of the softest one. */
  readonly shift?: number;
}

/** The equations of equilibrium of a body on one mesh, and their linearisation. */
export class Balance {
  readonly scales: Scales;
  /** The nodal forces of the loads at the last `respond`. */
  readonly external: Float64Array;
  applied: Applied;
  #fixed: readonly number[] = [];
  #level?: PressureLevel;
  readonly #step: Float64Array;

  constructor(
    readonly assembler: Assembler,
    readonly equationOf: Int32Array,
    readonly system: LinearSystem,
    private readonly rigid: RigidMotions,
    pool: Pool,
    /** Only for `solver flow`. */
    readonly metric?: Metric,
  ) {
    const { space } = assembler;
    this.scales = new Scales(space, equationOf);
    this.external = new Float64Array(space.positions.length);
    this.applied = { dead: this.external.slice(), pressures: new Map() };
    this.#step = pool.doubles(space.count);
  }

  get state(): Float64Array {
    return this.assembler.state;
  }

  get linear(): boolean {
    return this.assembler.programs.every(({ kernel }) => kernel.linear) &&
      this.applied.pressures.size === 0;
  }

  /** Whether any force or pressure acts, and not supports alone. */
  get loaded(): boolean {
    const { dead, pressures } = this.applied;
    return [dead, ...pressures.values()].some((all) => largestOf(all) > 0);
  }

  /** Whether equilibrium is a minimum of the potential. With a pressure or a voltage it is a saddle. */
  get minimises(): boolean {
    const { programs, space: { ranges } } = this.assembler;
    return this.applied.pressures.size === 0 &&
      programs.every(({ plan }) => plan.symmetric) &&
      ranges.every(({ field }) =>
        !isMultiplier(field) && field.name !== "voltage"
      );
  }

  /** Holds these unknowns from now on. */
  fix(unknowns: readonly number[]): void {
    const { equationOf, rigid, system, assembler: { space } } = this;
    const fixed = [...new Set(unknowns.map((index) => equationOf[index]))];
    this.#level = PressureLevel.find(space, equationOf, fixed);
    const traces = new Set(space.traces.unknowns);
    const idle = traces.difference(new Set(unknowns));
    this.assembler.hold(traces.difference(idle));
    for (const index of idle) fixed.push(equationOf[index]);
    this.#fixed = fixed;
    this.metric?.fix(unknowns, fixed);
    system.fix(
      this.#level ? [...fixed, this.#level.pinned] : fixed,
      () =>
        rigid.motions.map((motion) => {
          const mode = new Float64Array(orderOf(system.matrix));
          for (
            let index = 0;
            index < space.positions.length;
            index++
          ) mode[equationOf[index]] = rigid.value(motion, index);
          return mode;
        }),
    );
  }

  begin(time: number, dt: number): void {
    this.assembler.begin(time, dt);
    this.#level?.aim(time);
  }

  /** Adds up, equation by equation, `factor` times a vector over the first unknowns. */
  #gather(
    vector: Float64Array,
    factor: number,
    into: Float64Array,
    count: number = vector.length,
  ): Float64Array {
    const { equationOf } = this;
    for (let index = 0; index < count; index++) {
      into[equationOf[index]] += factor * vector[index];
    }
    return into;
  }

  /** The pressures' forces; and with `linearised`, their part of the matrix. Says whether that is symmetric. */
  #follow(linearised?: Linearisation): boolean {
    const {
      assembler: { space, state, pushed },
      system,
      equationOf,
      applied,
      external,
    } = this;
    const { values } = system.matrix;
    const added = new Map<number, number>();
    const order = orderOf(system.matrix);
    external.set(applied.dead);
    addFollower(
      space,
      applied.pressures,
      state,
      external,
      linearised && ((row, column, value) => {
        const key = equationOf[row] * order + equationOf[column];
        added.set(key, (added.get(key) ?? 0) - value);
        pushed[row] -= value * (linearised.push?.[column] ?? 0);
      }),
    );
    const fixed = new Set(added.size > 0 ? this.#fixed : []);
    let [largest, skew] = [0, 0];
    for (const [key, value] of added) {
      const [row, column] = [Math.floor(key / order), key % order];
      const mirror = added.get(column * order + row)!;
      // Conjugate gradients need symmetry, and Newton's method bears the small error.
      values[system.placeOf(row, column)] += system.iterates
        ? (value + mirror) / 2
        : value;
      largest = Math.max(largest, Math.abs(value));
      if (!fixed.has(row) && !fixed.has(column)) {
        skew = Math.max(skew, Math.abs(value - mirror));
      }
    }
    return system.iterates || skew <= 1e-10 * largest;
  }

  /** Runs the materials at the present unknowns. */
  respond(linearised?: Linearisation): Imbalance {
    const {
      assembler,
      assembler: { force, state, space, programs },
      scales,
      external,
    } = this;
    if (linearised?.push) assembler.push.set(linearised.push);
    const mode = !linearised
      ? MODE.forces
      : linearised.push
      ? MODE.pushed
      : MODE.tangent;
    const { potential, size, trouble } = assembler.assemble(
      mode,
      (linearised?.shift ?? 0) * scales.softest,
    );
    const residual = new Float64Array(state.length);
    if (trouble !== undefined) {
      return {
        potential,
        norm: NaN,
        reference: NaN,
        residual,
        squeeze: 0,
        trouble,
      };
    }
    const symmetric = this.#follow(linearised) &&
      programs.every(({ plan }) => plan.symmetric);
    if (linearised) {
      const saddle = space.ranges.some(({ field }) =>
        isMultiplier(field) && !field.local
      );
      this.system.constrain(
        !symmetric ? "general" : saddle ? "symmetric" : "positive",
      );
    }
    this.#gather(external, -1, this.#gather(force, 1, residual));
    for (const equation of this.#fixed) residual[equation] = 0;
    const squeeze = this.#level?.project(residual) ?? 0;

    return {
      potential: potential - dotOf(external, state),
      norm: scales.norm(residual),
      // Under an eigenstrain the cells are stressed, though no node has a net force.
      reference: Math.max(
        Math.sqrt(dotOf(force, force, space.nodal)),
        Math.sqrt(dotOf(external, external)),
        1e-3 * size,
        1e-2 * scales.ofFields(state),
      ),
      residual,
      squeeze,
    };
  }

  /** Solves for the shared unknowns with `rhs`, and completes that to a step of all. Nothing if the matrix is singular. */
  async #solve(
    rhs: Float64Array,
    push: Float64Array | undefined,
    corrects: boolean,
    relative: number,
  ): Promise<Float64Array | undefined> {
    const { assembler, equationOf, system } = this;
    const { shared } = assembler.space;
    if (push) this.#gather(assembler.pushed, -1, rhs, shared);
    this.#level?.project(rhs);
    const solution = new Float64Array(orderOf(system.matrix));
    if (
      !await system.solve(rhs.subarray(0, solution.length), solution, relative)
    ) return undefined;
    const step = this.#step;
    for (let index = 0; index < shared; index++) {
      step[index] = solution[equationOf[index]] + (push?.[index] ?? 0);
    }
    this.#level?.level(step, corrects ? assembler.state : undefined);
    assembler.recover(step, Number(corrects));
    return new Float64Array(step);
  }

  /** Newton's step, after `respond` has linearised with the same `push`. */
  correction(
    { residual }: Imbalance,
    push: Float64Array | undefined,
    relative: number,
  ): Promise<Float64Array | undefined> {
    const { relief, space } = this.assembler;
    return this.#solve(
      this.#gather(relief, -1, residual.map((value) => -value), space.shared),
      push,
      true,
      relative,
    );
  }

  /** How the unknowns change with more of some loads and of the `push` that `respond` has linearised with. */
  sensitivity(
    { dead, pressures }: Applied,
    push: Float64Array,
    relative: number,
  ): Promise<Float64Array | undefined> {
    const forces = dead.slice();
    addFollower(this.assembler.space, pressures, this.state, forces);
    return this.#solve(
      this.#gather(forces, 1, new Float64Array(this.state.length)),
      push,
      false,
      relative,
    );
  }

  /** The derivative of the potential along a step that moves no fixed unknown. */
  slope({ residual }: Imbalance, step: Float64Array): number {
    const { equationOf } = this;
    let sum = 0;
    // A periodic copy comes after its original, and must not count again.
    for (let index = 0, next = 0; index < step.length; index++) {
      if (equationOf[index] === next) sum += residual[next++] * step[index];
    }
    return sum;
  }

  /** With the nodal forces, since a support that the next block lets go of hands on its reaction. */
  keep(keeper: Keeper): void {
    const { assembler, external } = this;
    assembler.keep(keeper);
    keeper.array(
      "internalForces",
      assembler.force.subarray(0, external.length),
    );
    keeper.array("externalForces", external);
    this.system.keep(keeper);
  }

  /** For an `Imbalance` with a `trouble`. */
  failureAt(cell: number): StepFailure {
    const { assembler, assembler: { space: { domain } } } = this;
    const sites = assembler.sitesOf(cell);
    return new NoAnswer(` in ${domain.describe(cell)}`, () => worstSite(sites));
  }
}
