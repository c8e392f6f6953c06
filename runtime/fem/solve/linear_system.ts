import type { Keeper } from "../../loading/keeper.ts";
import { StepFailure } from "../../loading/medium.ts";
import type { Backend } from "../../native/backend.ts";
import {
  type DirectSolver,
  directSolvers,
  type Factors,
  type Structure,
} from "../../numerics/sparse/direct.ts";
import {
  entryAt,
  orderOf,
  type SparseMatrix,
} from "../../numerics/sparse/matrix.ts";
import {
  type IterativeSolver,
  multigridSolvers,
} from "../../numerics/sparse/multigrid.ts";
import type { Pool } from "../../parallel/pool.ts";
import { gigabytes, machineBytes } from "../../native/memory.ts";
import { MOST_FOR_FACTORS } from "../room.ts";

/** Multigrid that takes longer does not suit the problem. */
const MOST_ITERATIONS = 600;
/** Its limit where no factorisation would fit, or the study asks for it. */
const LAST_RESORT = 20_000;

/** The two kinds of solver, compiled when they are first needed. */
export class Solvers {
  #direct?: ReturnType<typeof directSolvers>;
  #multigrid?: ReturnType<typeof multigridSolvers>;

  /** With `libraries`, CHOLMOD and UMFPACK are used where they are found. */
  constructor(
    private readonly backend: Backend,
    private readonly pool: Pool,
    private readonly libraries: boolean,
  ) {}

  get direct(): ReturnType<typeof directSolvers> {
    return this.#direct ??= directSolvers(
      this.backend,
      this.pool,
      this.libraries,
    );
  }

  get multigrid(): ReturnType<typeof multigridSolvers> {
    return this.#multigrid ??= multigridSolvers(this.backend, this.pool);
  }
}

/** Tells two matrices apart, unless their values are the very same. */
function fingerprint(values: Float64Array): number {
  const words = new Int32Array(
    values.buffer,
    values.byteOffset,
    2 * values.length,
  );
  let [a, b] = [0, 0];
  for (let k = 0; k < words.length; k++) {
    a = Math.imul(a ^ words[k], 0x9e3779b1) ^ a >>> 15;
    b = Math.imul(b + words[k], 0x85ebca77) ^ b >>> 13;
  }
  return a * 2 ** 21 + (b >>> 11);
}

/** Newton's equations: the assembler's matrix with some unknowns fixed, and a solver that suits it. */
export class LinearSystem implements Disposable {
  /** Of conjugate gradients. */
  iterations = 0;
  #fixed: readonly number[] = [];
  #modes: () => Float64Array[] = () => [];
  #direct?: DirectSolver;
  #iterative?: IterativeSolver;
  #factored?: { fingerprint: number; factors: Factors };
  #structure: Structure = "positive";
  #method = "direct";
  #fresh = false;
  #most: number;

  /** Multigrid is tried first if `iterates`; and kept to if `insists`. */
  constructor(
    readonly matrix: SparseMatrix,
    private readonly solvers: Solvers,
    public iterates: boolean,
    insists: boolean,
  ) {
    this.#most = insists ? LAST_RESORT : MOST_ITERATIONS;
  }

  /** What solved the last system. */
  get name(): string {
    return this.iterates ? "multigrid" : this.#method;
  }

  get fixed(): readonly number[] {
    return this.#fixed;
  }

  /** Whether the last matrix is. */
  get symmetric(): boolean {
    return this.#structure !== "general";
  }

  /** `modes` gives the rigid motions, by equation. */
  fix(equations: readonly number[], modes: () => Float64Array[]): void {
    if (
      equations.length === this.#fixed.length &&
      equations.every((equation, k) => equation === this.#fixed[k])
    ) return;
    [this.#fixed, this.#modes] = [equations, modes];
    this.#iterative?.[Symbol.dispose]();
    this.#iterative = undefined;
  }

  /** Where the value at a scalar row and column is. */
  placeOf(row: number, column: number): number {
    const { block } = this.matrix;
    return (entryAt(
              this.matrix,
              Math.floor(row / block),
              Math.floor(column / block),
            ) * block + row % block) * block + column % block;
  }

  /** Follows each assembly of the matrix. It cuts the fixed unknowns loose from the others. */
  constrain(structure: Structure): void {
    const { matrix, matrix: { block, starts, columns, values } } = this;
    for (const equation of this.#fixed) {
      const [row, own, diagonal] = [
        Math.floor(equation / block),
        equation % block,
        this.placeOf(equation, equation),
      ];
      const kept = Math.abs(values[diagonal]) || 1;
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
        const mirror = entryAt(matrix, columns[entry], row);
        for (let k = 0; k < block; k++) {
          values[(entry * block + own) * block + k] =
            values[(mirror * block + k) * block + own] =
              0;
        }
      }
      values[diagonal] = kept;
    }
    [this.#structure, this.#fresh] = [structure, true];
  }

  /** What factoring the last matrix takes; or a symmetric one, before the first. */
  async factorBytes(): Promise<number> {
    this.#direct ??= (await this.solvers.direct)(this.matrix);
    return this.#direct.cost.bytes * (this.#structure === "general" ? 2 : 1);
  }

  /** The direct solver, unless its factors would not fit in memory. */
  async #directSolver(): Promise<DirectSolver | undefined> {
    const fits = await this.factorBytes() < MOST_FOR_FACTORS * machineBytes();
    return fits ? this.#direct : undefined;
  }

  async #iterate(
    rhs: Float64Array,
    into: Float64Array,
    relative: number,
  ): Promise<boolean> {
    if (!this.#iterative) {
      const modes = this.#modes();
      for (const mode of modes) {
        for (const equation of this.#fixed) mode[equation] = 0;
      }
      this.#iterative = (await this.solvers.multigrid)(this.matrix, modes);
    } else if (this.#fresh) this.#iterative.update();
    this.#fresh = false;
    const { iterations, status } = this.#iterative.solve(
      rhs,
      into,
      relative,
      this.#most,
    );
    this.iterations += iterations;
    if (status !== "stalled" || this.#most === LAST_RESORT) {
      return into.every(Number.isFinite);
    }
    if (await this.#directSolver()) {
      [this.iterates, this.#fresh] = [false, true];
    } else this.#most = LAST_RESORT;
    return this.solve(rhs, into, relative);
  }

  /** Solves at least to the `relative` residual, or gives a way downhill. False if the matrix is singular. */
  async solve(
    rhs: Float64Array,
    into: Float64Array,
    relative: number,
  ): Promise<boolean> {
    for (const equation of this.#fixed) rhs[equation] = 0;
    if (this.iterates) return this.#iterate(rhs, into, relative);
    const factors = await this.factors();
    if (factors.singular === undefined) factors.solve(rhs, into);
    return factors.singular === undefined;
  }

  /** Of the last matrix. With `inertia`, which must then be `symmetric`, they count its negative eigenvalues. */
  async factors(inertia: boolean = false): Promise<Factors> {
    const lacking = inertia && this.#factored?.factors.negative === undefined;
    if (this.#fresh || lacking) {
      const print = fingerprint(this.matrix.values);
      // An elastic step has the matrix of the last one.
      if (lacking || print !== this.#factored?.fingerprint) {
        const direct = await this.#directSolver();
        if (!direct) {
          throw new StepFailure(
            `factoring ${orderOf(this.matrix)} unknowns needs about ${
              gigabytes(await this.factorBytes())
            } of memory, and this machine has ${gigabytes(machineBytes())}`,
            "use a coarser mesh, or an element with fewer unknowns",
          );
        }
        this.#factored = {
          fingerprint: print,
          factors: direct.factor(this.#structure, inertia),
        };
        this.#method = this.#factored.factors.name;
      }
      this.#fresh = false;
    }
    return this.#factored!.factors;
  }

  /** Multigrid's coarse levels are not kept, but made again. */
  keep(keeper: Keeper): void {
    ({
      iterations: this.iterations,
      iterates: this.iterates,
      mostIterations: this.#most,
      factorisation: this.#method,
    } = keeper.value("linearSolver", {
      iterations: this.iterations,
      iterates: this.iterates,
      mostIterations: this.#most,
      factorisation: this.#method,
    }));
  }

  [Symbol.dispose](): void {
    this.#direct?.[Symbol.dispose]();
    this.#iterative?.[Symbol.dispose]();
  }
}
