// Conjugate gradients preconditioned by smoothed aggregation: Vaněk, Mandel and
// Brezina, "Algebraic multigrid by smoothed aggregation for second and fourth
// order elliptic problems", Computing 56 (1996).

import type { PortableC } from "../../../dsl/portable.ts";
import { type Backend, build } from "../../native/backend.ts";
import type { Pool } from "../../parallel/pool.ts";
import { orderOf, type SparseMatrix } from "./matrix.ts";
import { AGGREGATION_CODE } from "./multigrid/aggregation.ts";
import { COARSEST_CODE } from "./multigrid/coarsest.ts";
import { ConjugateGradients } from "./multigrid/conjugate_gradients.ts";
import { DIAGONAL_CODE } from "./multigrid/diagonal.ts";
import { GALERKIN_CODE } from "./multigrid/galerkin.ts";
import { Level } from "./multigrid/level.ts";
import { PATTERN_CODE } from "./multigrid/pattern.ts";
import { BLOCKS, type Machine, SHARE_CODE } from "./multigrid/program.ts";
import { PROLONGATOR_CODE } from "./multigrid/prolongator.ts";
import { Smoother } from "./multigrid/smoother.ts";
import { NOISE_CODE } from "./multigrid/spectral_radius.ts";
import { SPLITTING_CODE } from "./multigrid/splitting.ts";
import { SWEEP_CODE } from "./multigrid/sweeps.ts";
import { TENTATIVE_CODE } from "./multigrid/tentative.ts";
import { VECTOR_CODE } from "./multigrid/vectors.ts";

export interface Iterated {
  readonly iterations: number;
  /** "indefinite": met non-positive curvature; `into` then holds the last iterate (or the preconditioned rhs if there was none), a descent direction. */
  readonly status: "converged" | "indefinite" | "stalled";
}

export interface IterativeSolver extends Disposable {
  /** The matrix's values have changed (Newton). Keeps as much of the hierarchy as pays, and rebuilds by itself when convergence has degraded. */
  update(): void;
  /** From zero, until |rhs − A x| ≤ relative × |rhs| (2-norm), in at most `most` iterations. Any Float64Arrays. */
  solve(
    rhs: Float64Array,
    into: Float64Array,
    relative: number,
    most: number,
  ): Iterated;
}

const CODE: PortableC = [
  SHARE_CODE,
  VECTOR_CODE,
  SPLITTING_CODE,
  DIAGONAL_CODE,
  SWEEP_CODE,
  NOISE_CODE,
  PATTERN_CODE,
  AGGREGATION_CODE,
  TENTATIVE_CODE,
  PROLONGATOR_CODE,
  GALERKIN_CODE,
  COARSEST_CODE,
].join("");

/** What the coarse levels cost to make, in iterations. */
const REBUILD = 15;

/** The pace varies by this factor without any change of the matrix. */
const SLACK = 1.2;

interface Run {
  readonly iterations: number;
  readonly status: "ended" | "indefinite" | "stalled";
}

class MultigridSolver implements IterativeSolver {
  readonly #smoother: Smoother;
  readonly #iteration: ConjugateGradients;
  #level?: Level;
  /** Whether the coarse levels come from earlier values. */
  #stale = false;
  /** The iterations and the digits that they gained, while the levels were fresh. */
  #fresh = { iterations: 0, digits: 0 };
  /** Iterations beyond that pace since then. */
  #lost = 0;

  constructor(
    private readonly machine: Machine,
    private readonly matrix: SparseMatrix,
    private readonly modes: readonly Float64Array[],
  ) {
    if (!BLOCKS.includes(matrix.block)) {
      throw new RangeError(`multigrid needs blocks of ${BLOCKS.join(" or ")}`);
    }
    if (modes.some(({ length }) => length !== orderOf(matrix))) {
      throw new RangeError("multigrid needs modes as long as the matrix");
    }
    this.#smoother = new Smoother(machine, matrix);
    this.#iteration = new ConjugateGradients(machine, this.#smoother);
  }

  update(): void {
    this.#smoother.update();
    this.#stale = true;
    if (!(this.#fresh.digits > 0)) this.#level = undefined;
  }

  solve(
    rhs: Float64Array,
    into: Float64Array,
    relative: number,
    most: number,
  ): Iterated {
    const cg = this.#iteration;
    cg.start(rhs);
    const { iterations, status } = this.#iterate(relative * cg.norm, most);
    const unmoved = status === "indefinite" && iterations === 0;
    into.set(unmoved ? cg.direction : cg.iterate);
    return { iterations, status };
  }

  #iterate(goal: number, most: number): Iterated {
    const cg = this.#iteration;
    let iterations = 0;
    if (!Number.isFinite(cg.norm)) return { iterations, status: "stalled" };
    for (let before = Infinity; !(cg.norm <= goal);) {
      // A restart that gains nothing has reached the limit of rounding.
      if (iterations >= most || !(cg.norm < before / 2)) {
        return { iterations, status: "stalled" };
      }
      before = cg.norm;
      const run = this.#run(goal, most - iterations);
      iterations += run.iterations;
      if (run.status === "indefinite") {
        return { iterations, status: run.status };
      }
      if (run.status === "stalled") {
        if (!this.#stale) return { iterations, status: run.status };
        [this.#level, before] = [undefined, Infinity];
      }
      cg.restart();
    }
    return { iterations, status: "converged" };
  }

  /** Iterates on one hierarchy, and gives up on a stale one that has cost more than a new one. */
  #run(goal: number, most: number): Run {
    const cg = this.#iteration;
    const level = this.#level ??= this.#build();
    const pace = this.#fresh.iterations / this.#fresh.digits;
    const first = cg.norm;
    let [iterations, digits, lost] = [0, 0, this.#lost];
    while (!(cg.norm <= goal) && iterations < most) {
      if (this.#stale && lost > REBUILD + pace) {
        return { iterations, status: "stalled" };
      }
      const status = cg.step(level);
      if (status !== "moved") return { iterations, status };
      iterations++;
      digits = Math.min(16, Math.max(digits, Math.log10(first / cg.norm)));
      lost = this.#lost + iterations - SLACK * pace * digits;
    }
    if (this.#stale) this.#lost = Math.max(0, lost);
    else {
      this.#fresh.iterations += iterations;
      this.#fresh.digits += digits;
    }
    return { iterations, status: "ended" };
  }

  #build(): Level {
    const { machine, matrix, modes } = this;
    const n = orderOf(matrix);
    const packed = machine.pool.doubles(modes.length * n);
    modes.forEach((mode, k) => packed.set(mode, k * n));
    const level = new Level(machine, this.#smoother, matrix, packed);
    machine.pool.release();
    this.#stale = false;
    this.#fresh = { iterations: 0, digits: 0 };
    this.#lost = 0;
    return level;
  }

  [Symbol.dispose](): void {
    this.#level = undefined;
    this.machine.pool.release();
  }
}

/** Compiles the routines once. `modes` are the rigid motions (1 to 6 vectors), zero at constrained rows. */
export async function multigridSolvers(
  backend: Backend,
  pool: Pool,
): Promise<
  (matrix: SparseMatrix, modes: readonly Float64Array[]) => IterativeSolver
> {
  const machine = { pool, run: pool.share(await build(backend, CODE)) };
  return (matrix, modes): IterativeSolver =>
    new MultigridSolver(machine, matrix, modes);
}
