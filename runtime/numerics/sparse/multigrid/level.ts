import { orderOf } from "../matrix.ts";
import { aggregatesOf } from "./aggregation.ts";
import { denseSolver } from "./coarsest.ts";
import { type Coarse, galerkinProduct } from "./galerkin.ts";
import type { Pattern } from "./pattern.ts";
import type { Machine } from "./program.ts";
import { Prolongator } from "./prolongator.ts";
import { Smoother } from "./smoother.ts";
import { tentativeOf } from "./tentative.ts";

/** The most unknowns that are solved for directly. */
const DENSE = 500;

type Approximation = (rhs: Float64Array, into: Float64Array) => void;

/** Adds to `x` the coarse levels' answer to a residual. */
type Correction = (residual: Float64Array, x: Float64Array) => void;

function coarseSolver(
  machine: Machine,
  { matrix, graph }: Coarse,
  modes: Float64Array,
  twice: boolean,
): Approximation {
  const { pool, run } = machine;
  const n = orderOf(matrix);
  if (n <= DENSE) return denseSolver(machine, matrix);
  const smoother = new Smoother(machine, matrix);
  const level = new Level(machine, smoother, graph, modes);
  const product = pool.doubles(n);
  if (!twice) return (rhs, into): void => level.cycle(rhs, into, product);
  const [rest, more] = [pool.doubles(n), pool.doubles(n)];
  return (rhs, into): void => {
    level.cycle(rhs, into, rest);
    smoother.complete(rest);
    run.combine(n, 1, rhs, -1, rest);
    level.cycle(rest, more, product);
    run.combine(n, 1, more, 1, into);
  };
}

function correctionOf(
  machine: Machine,
  smoother: Smoother,
  graph: Pattern,
  modes: Float64Array,
): Correction | undefined {
  const { matrix } = smoother;
  const aggregates = aggregatesOf(machine, smoother, graph);
  if (aggregates.count === 0) return undefined;
  const tentative = tentativeOf(machine, aggregates, matrix.block, modes);
  const transfer = new Prolongator(
    machine,
    smoother,
    aggregates,
    tentative.basis,
  );
  const coarse = galerkinProduct(machine, matrix, transfer);
  // A W-cycle, wherever the work still falls from level to level.
  const twice = 3 * coarse.matrix.values.length < matrix.values.length;
  const solve = coarseSolver(machine, coarse, tentative.modes, twice);
  const n = orderOf(coarse.matrix);
  const [rhs, answer] = [machine.pool.doubles(n), machine.pool.doubles(n)];
  return (residual, x): void => {
    transfer.restrict(residual, rhs);
    solve(rhs, answer);
    transfer.prolong(answer, x);
  };
}

/**
 * A matrix and all coarser ones. Its cycle is symmetric and positive definite
 * even when the matrix is indefinite, or has changed since they were made.
 */
export class Level {
  readonly #correct?: Correction;
  readonly #x: Float64Array;

  /** `modes` holds them one after another. */
  constructor(
    machine: Machine,
    private readonly smoother: Smoother,
    graph: Pattern,
    modes: Float64Array,
  ) {
    this.#correct = correctionOf(machine, smoother, graph, modes);
    this.#x = machine.pool.doubles(orderOf(smoother.matrix));
  }

  /** into ≈ A⁻¹ rhs. The smoother can complete `partial` to A × into. */
  cycle(rhs: Float64Array, into: Float64Array, partial: Float64Array): void {
    this.smoother.forward(rhs, this.#x, partial);
    this.#correct?.(partial, this.#x);
    this.smoother.backward(rhs, this.#x, into, partial);
  }
}
