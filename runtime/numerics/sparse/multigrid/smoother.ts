import { orderOf, type SparseMatrix } from "../matrix.ts";
import type { Machine } from "./program.ts";
import { refill, type Splitting, splittingOf } from "./splitting.ts";

/**
 * Block Gauss–Seidel within the chunks of a `Splitting` and Jacobi between them,
 * with the diagonal raised to D′ so that it always converges (ℓ1 smoothing).
 * Two sweeps, a residual and a product together read the lower triangle 3 times.
 */
export class Smoother {
  /** 1 / √|diagonal|, or zero for an empty row. */
  readonly scales: Float64Array;
  /** The blocks of D′⁻¹. */
  readonly inverses: Float64Array;
  readonly #splitting: Splitting;
  readonly #step: Float64Array;

  constructor(
    private readonly machine: Machine,
    readonly matrix: SparseMatrix,
  ) {
    const { pool } = machine;
    const order = orderOf(matrix);
    this.scales = pool.doubles(order);
    this.inverses = pool.doubles(matrix.block * order);
    this.#step = pool.doubles(order);
    this.#splitting = splittingOf(machine, matrix);
    this.update();
  }

  update(): void {
    const { machine, matrix, scales, inverses } = this;
    const { rows, starts, columns, values } = this.#splitting;
    refill(machine, this.#splitting, matrix, scales);
    machine.run.invertBlocks(
      ...[rows, matrix.block, starts, columns, values, scales, inverses],
    );
  }

  /** x = (D′ + L)⁻¹ rhs, and its residual. */
  forward(rhs: Float64Array, x: Float64Array, residual: Float64Array): void {
    this.#pass("forward", this.#splitting, rhs, x, residual);
    this.#pass("remainder", this.#splitting, x, residual);
  }

  /** into = x + (D′ + Lᵀ)⁻¹ (rhs − A x), and `partial` is a part of A × into. */
  backward(
    rhs: Float64Array,
    x: Float64Array,
    into: Float64Array,
    partial: Float64Array,
  ): void {
    this.#pass("backward", this.#splitting, rhs, x, into, this.#step, partial);
  }

  /** Makes the `partial` of the last backward sweep the whole product. */
  complete(partial: Float64Array): void {
    this.#pass("complete", this.#splitting, this.#step, partial);
  }

  /** With the matrix itself, not its copy. */
  multiply(x: Float64Array, into: Float64Array): void {
    this.#pass("multiply", this.matrix, x, into);
  }

  #pass(
    name: string,
    { starts, columns, values }: Splitting | SparseMatrix,
    ...vectors: Float64Array[]
  ): void {
    const { rows, chunks } = this.#splitting;
    this.machine.run[name + this.matrix.block](
      ...[rows, chunks, starts, columns, values, this.inverses, ...vectors],
    );
  }
}
