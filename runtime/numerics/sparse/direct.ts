import type { Backend } from "../../native/backend.ts";
import { Cholmod, findCholmod } from "../../native/cholmod.ts";
import { findUmfpack, Umfpack } from "../../native/umfpack.ts";
import type { Pool } from "../../parallel/pool.ts";
import { singularRow, solveRefined } from "./direct/accuracy.ts";
import { analyse, type Analysis } from "./direct/analysis.ts";
import type { Elimination } from "./direct/elimination.ts";
import { Multifrontal } from "./direct/multifrontal.ts";
import { ScaledMatrix } from "./direct/scaled_matrix.ts";
import { Workshop } from "./direct/workshop.ts";
import type { SparseMatrix } from "./matrix.ts";

/** A `positive` matrix is symmetric and probably positive definite, but need not be. */
export type Structure = "positive" | "symmetric" | "general";

export interface Factors {
  readonly name: "cholmod" | "umfpack" | "ldlt" | "lu";
  /** The number of negative eigenvalues, where the factorisation tells. */
  readonly negative?: number;
  /** A scalar row at which the matrix is singular to rounding (or not finite); solve is then meaningless. */
  readonly singular?: number;
  /** With iterative refinement where the factorisation needs it. `into` may not alias `rhs`. */
  solve(rhs: Float64Array, into: Float64Array): void;
}

export interface DirectSolver extends Disposable {
  /** Operations and bytes that one symmetric factorisation takes; LU takes twice as many. */
  readonly cost: { readonly flops: number; readonly bytes: number };
  /** Factors the matrix's present values. Earlier Factors become invalid. With `inertia`, `negative` is given (symmetric only). */
  factor(structure: Structure, inertia?: boolean): Factors;
}

/** Operations per entry of the factor, above which UMFPACK outruns even LDLᵀ in JavaScript. */
const DENSE_ENOUGH = 1200;

/** With fewer operations, the threads of a BLAS spend more time waking than working. */
const FEWEST_TO_SHARE = 2e10;

interface Means {
  readonly workshop: Workshop;

  readonly threads: number;
  readonly libraries: boolean;
}

class Solver implements DirectSolver {
  #analysed?: Analysis;
  #scaled?: ScaledMatrix;
  #embedded?: Multifrontal;
  #cholmod?: Cholmod;
  #umfpack?: Umfpack;
  #current?: Elimination;
  #wasIndefinite = false;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly means: Means,
  ) {}

  get #analysis(): Analysis {
    return this.#analysed ??= analyse(this.matrix);
  }

  get cost(): DirectSolver["cost"] {
    const { flops, fill, largestFront: front } = this.#analysis;
    // Supernodes add about a fifth in zeros and labels; the matrix is copied too.
    const doubles = 1.2 * fill + 1.5 * (front ** 2 + this.matrix.values.length);
    return { flops, bytes: Math.ceil(8 * doubles) };
  }

  factor(structure: Structure, inertia: boolean = false): Factors {
    if (inertia && structure === "general") {
      throw new TypeError("only a symmetric matrix has an inertia");
    }
    const symmetric = structure !== "general";
    this.#current = undefined;
    const scaled = this.#scaled ??= new ScaledMatrix(this.matrix);
    const broken = scaled.load(symmetric);
    if (broken !== undefined) {
      return {
        name: symmetric ? "ldlt" : "lu",
        negative: symmetric ? 0 : undefined,
        singular: broken,
        solve: (_rhs: Float64Array, into: Float64Array): void =>
          void into.fill(NaN),
      };
    }
    const elimination = this.#byLibrary(scaled, structure, inertia) ??
      (this.#embedded ??= new Multifrontal(
        scaled,
        this.#analysis,
        this.means.workshop,
      )).factor(symmetric);
    const { name, negative } = this.#current = elimination;
    this.#wasIndefinite = (negative ?? 0) > 0;
    return {
      name,
      negative,
      singular: singularRow(scaled, elimination),
      solve: (rhs: Float64Array, into: Float64Array): void => {
        if (this.#current !== elimination) {
          throw new Error("these factors have been replaced or disposed of");
        }
        if (rhs.length !== scaled.order || into.length !== scaled.order) {
          throw new RangeError(`both vectors need ${scaled.order} entries`);
        }
        solveRefined(scaled, elimination, rhs, into);
      },
    };
  }

  /** Nothing if no library suits the matrix, or the one that should has failed. */
  #byLibrary(
    scaled: ScaledMatrix,
    structure: Structure,
    inertia: boolean,
  ): Elimination | undefined {
    const { libraries } = this.means;
    if (!libraries || scaled.order === 0) return undefined;
    const { order, flops, fill } = this.#analysis;
    const threads = flops < FEWEST_TO_SHARE ? 1 : this.means.threads;
    if (structure === "positive" && scaled.positive && !this.#wasIndefinite) {
      const library = findCholmod();
      if (library) this.#cholmod ??= new Cholmod(library, scaled, order);
      const elimination = this.#cholmod?.factor(threads);
      if (elimination) return elimination;
      this.#cholmod?.[Symbol.dispose]();
      this.#cholmod = undefined;
    }
    // UMFPACK fills in around zero diagonals.
    const faster = flops > DENSE_ENOUGH * fill ||
      (structure === "general" && scaled.positive);
    if (inertia || !faster) return undefined;
    const library = findUmfpack();
    if (library) this.#umfpack ??= new Umfpack(library, scaled, order);
    return this.#umfpack?.factor(threads);
  }

  [Symbol.dispose](): void {
    this.#cholmod?.[Symbol.dispose]();
    this.#umfpack?.[Symbol.dispose]();
    this.#cholmod = this.#umfpack = this.#embedded = undefined;
    this.#current = this.#scaled = undefined;
  }
}

/**
 * Compiles the embedded routines once; the result analyses any number of patterns.
 * With `libraries`, it uses CHOLMOD and UMFPACK where they are found and suit.
 */
export async function directSolvers(
  backend: Backend,
  pool: Pool,
  libraries: boolean,
): Promise<(matrix: SparseMatrix) => DirectSolver> {
  const means: Means = {
    workshop: await Workshop.open(backend, pool),

    threads: pool.size,
    libraries,
  };
  return (matrix: SparseMatrix): DirectSolver => new Solver(matrix, means);
}
