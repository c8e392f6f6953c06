import { hasSymmetricTangent } from "../../dsl/emit/kernel.ts";
import {
  type Entry,
  tangentRow,
  UNIFORM,
  type WorkRows,
  workRows,
} from "../../dsl/layout.ts";
import { strainIndex } from "../../dsl/kinematics.ts";
import type { Material } from "../../dsl/material.ts";
import { allPairs } from "../../dsl/voigt.ts";
import { buildKernels } from "../build_kernel.ts";
import {
  type BuiltKernel,
  type Kernel,
  loadKernel,
  uniformsOf,
} from "../kernel.ts";
import type { Site } from "../loading/no_answer.ts";
import type { Backend } from "../native/backend.ts";
import type { Rotation } from "../numerics/rotation.ts";

/** The points of one call of the kernel. */
const BATCH = 64;

/** An energy with its derivatives by the entries of the gradient. The energy is NaN outside its domain. */
export interface Expansion {
  readonly energy: number;
  readonly stress: number[];
  readonly tangent: number[][];
}

/**
 * A material's one-step potential, energy + dt × dissipation minimised from the initial state, as a
 * function of a gradient: F, or at small strain that of the displacement. Matrices are flat, row by row.
 */
export class Density {
  /** Gradients are `size` × `size`. */
  readonly size: number;
  readonly finite: boolean;
  /** For each entry of the gradient, the kernel's variable that it adds to. */
  readonly variables: readonly number[];
  readonly uniforms: Float64Array;
  /** The initial states of one point. */
  readonly initial: Float64Array;
  readonly #kernel: Kernel;
  readonly #count: number;
  readonly #rows: WorkRows;
  readonly #work: Float64Array;
  readonly #old: Float64Array;
  readonly #next: Float64Array;
  readonly #tangent: Float64Array;

  private constructor(
    readonly material: Material,
    readonly built: BuiltKernel,
    rotation?: Rotation,
  ) {
    const { kinematics, size, strain: { length } } = material;
    [this.size, this.finite, this.#count, this.#rows] = [
      size,
      kinematics === "finite",
      length,
      workRows(length),
    ];
    this.variables = allPairs(size).map(([i, j]) =>
      strainIndex(kinematics, size, i, j)
    );
    this.uniforms = Float64Array.from(uniformsOf(built, rotation));
    this.#kernel = loadKernel(built);
    this.#work = new Float64Array(
      BATCH * (this.#rows.extra + built.outputCount),
    );
    [this.#old, this.#next] = [0, 1].map(() =>
      new Float64Array(BATCH * built.stateRows.count)
    );
    this.#tangent = new Float64Array(BATCH * length * length);
    this.begin(1, 1);
    this.#run("start", BATCH);
    this.#old.set(this.#next);
    this.initial = this.#old.filter((_, k) => k % BATCH === 0);
  }

  static async open(
    material: Material,
    backend: Backend,
    rotation?: Rotation,
  ): Promise<Density> {
    const [built] = await buildKernels(backend, [material], () => ({
      entries: ["start", "energy", "stress", "tangent", "finish"],
      oriented: rotation !== undefined,
      symmetric: hasSymmetricTangent(material),
    }));
    return new Density(material, built, rotation);
  }

  /** A typical stiffness. */
  get modulus(): number {
    return this.uniforms[UNIFORM.modulus];
  }

  begin(time: number, dt: number): void {
    [this.uniforms[UNIFORM.time], this.uniforms[UNIFORM.dt]] = [time, dt];
    this.#kernel.prepare(this.uniforms, 0);
  }

  #run(entry: Entry, count: number): void {
    this.#kernel[entry](
      count,
      this.uniforms,
      0,
      this.#work,
      0,
      BATCH,
      this.#old,
      this.#next,
      0,
      this.#tangent,
      0,
      BATCH,
    );
  }

  #load(gradients: ArrayLike<number>, first: number, count: number): void {
    const [work, { variables }] = [this.#work, this];
    work.fill(0, 0, BATCH * this.#count);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < variables.length; k++) {
        work[variables[k] * BATCH + i] +=
          gradients[(first + i) * variables.length + k];
      }
    }
  }

  /** The energies of gradients that follow one another. */
  energies(gradients: ArrayLike<number>, into: Float64Array): void {
    for (let first = 0; first < into.length; first += BATCH) {
      const count = Math.min(BATCH, into.length - first);
      this.#load(gradients, first, count);
      this.#run("energy", count);
      for (let i = 0; i < count; i++) {
        into[first + i] = this.#work[this.#rows.energy * BATCH + i];
      }
    }
  }

  at(gradient: ArrayLike<number>): Expansion {
    const [work, rows, { variables }] = [this.#work, this.#rows, this];
    this.#load(gradient, 0, 1);
    this.#run("tangent", 1);
    return {
      energy: work[rows.energy * BATCH],
      stress: variables.map((k) => work[(rows.stress + k) * BATCH]),
      tangent: variables.map((i) =>
        variables.map((j) =>
          this.#tangent[tangentRow(this.#count, true, i, j) * BATCH]
        )
      ),
    };
  }

  /** A copy of a run at one gradient. */
  siteAt(gradient: ArrayLike<number>): Site {
    this.#load(gradient, 0, 1);
    this.#run("stress", 1);
    const first = (rows: Float64Array): number[] =>
      [...rows].filter((_, k) => k % BATCH === 0);
    return {
      material: this.material,
      stateRows: this.built.stateRows,
      uniforms: this.uniforms.slice(),
      work: first(this.#work),
      old: this.initial,
      next: first(this.#next),
    };
  }

  /** What the kernel's `finish` gives: the stored energy, the dissipated energy and the outputs. */
  outputs(gradient: ArrayLike<number>): number[] {
    this.#load(gradient, 0, 1);
    this.#run("stress", 1);
    this.#run("finish", 1);
    return Array.from(
      { length: this.built.outputCount },
      (_, k) => this.#work[(this.#rows.extra + k) * BATCH],
    );
  }
}
