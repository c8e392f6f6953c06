import {
  type Entry,
  tangentRow,
  UNIFORM,
  type WorkRows,
  workRows,
} from "../../dsl/layout.ts";
import type { Material } from "../../dsl/material.ts";
import {
  type BuiltKernel,
  type Kernel,
  loadKernel,
  uniformsOf,
} from "../kernel.ts";
import type { Site } from "../loading/no_answer.ts";
import { zeros } from "../numerics/dense.ts";
import type { Rotation } from "../numerics/rotation.ts";

/** A kernel with the memory for one point, at the origin. */
export class MaterialPoint {
  readonly old: Float64Array;
  readonly next: Float64Array;
  readonly uniforms: Float64Array;
  readonly #kernel: Kernel;
  readonly #rows: WorkRows;
  readonly #work: Float64Array;
  readonly #tangent: Float64Array;

  /** `count` is the number of strain variables. */
  constructor(
    readonly built: BuiltKernel,
    readonly count: number,
    readonly symmetric: boolean,
    rotation?: Rotation,
  ) {
    this.#kernel = loadKernel(built);
    this.#rows = workRows(count);
    this.#work = new Float64Array(
      this.#rows.extra + Math.max(count, built.outputCount),
    );
    this.#tangent = new Float64Array(count * count);
    this.uniforms = Float64Array.from(uniformsOf(built, rotation));
    this.old = new Float64Array(built.stateRows.count);
    this.next = this.old.slice();
    this.restart();
  }

  /** Goes back to the initial state, for the parameters now among the uniforms. */
  restart(): void {
    this.begin(0, 0);
    this.run("start", []);
    this.old.set(this.next);
  }

  /** Starts a step from `old`. */
  begin(time: number, dt: number, penalty: number = 0): void {
    this.next.set(this.old);
    this.uniforms[UNIFORM.time] = time;
    this.uniforms[UNIFORM.dt] = dt;
    this.setPenalty(penalty);
  }

  setPenalty(penalty: number): void {
    this.uniforms[UNIFORM.penalty] = penalty;
    this.#kernel.prepare(this.uniforms, 0);
  }

  /** `direction` is for the entry `product`. */
  run(
    entry: Entry,
    strain: readonly number[],
    direction: readonly number[] = [],
  ): void {
    this.#work.set(strain, this.#rows.strain);
    this.#work.set(direction, this.#rows.extra);
    this.#kernel[entry](
      1,
      this.uniforms,
      0,
      this.#work,
      0,
      1,
      this.old,
      this.next,
      0,
      this.#tangent,
      0,
      1,
    );
  }

  #read(first: number, count: number): number[] {
    return [...this.#work.subarray(first, first + count)];
  }

  get potential(): number {
    return this.#work[this.#rows.energy];
  }

  get volumeChange(): number {
    return this.#work[this.#rows.volumeChange];
  }

  get stress(): number[] {
    return this.#read(this.#rows.stress, this.count);
  }

  get tangent(): number[][] {
    const { count, symmetric } = this;
    return zeros(count).map((_, i) =>
      zeros(count).map((_, j) =>
        this.#tangent[tangentRow(count, symmetric, i, j)]
      )
    );
  }

  /** A copy of the last run, for the material that the kernel was made from. */
  siteOf(material: Material): Site {
    return {
      material,
      stateRows: this.built.stateRows,
      uniforms: this.uniforms.slice(),
      work: this.#read(0, this.#rows.field),
      old: this.old.slice(),
      next: this.next.slice(),
    };
  }

  /** What `finish` wrote. */
  get outputs(): number[] {
    return this.#read(this.#rows.extra, this.built.outputCount);
  }
}
