import type { CellStudy } from "../../dsl/study.ts";
import type { Keeper } from "../loading/keeper.ts";
import { type Controls, StepFailure } from "../loading/medium.ts";
import type { KrylovLimits, KrylovResult } from "../numerics/krylov.ts";
import type { Calls } from "../parallel/team.ts";
import { LinearSolver } from "./linear_solver.ts";
import { Precision } from "./precision.ts";
import { type Reference, referenceMedium } from "./reference.ts";
import type { Regularisation } from "./regularisation.ts";
import type { CellSetup } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";

const MOST_ITERATIONS = 30_000;
/** An inexact direction is still a direction, and the next tangent is a better one. */
const MOST_FOR_ONE_DIRECTION = 3_000;

/** So many inexact solves in one step, with no negative curvature to blame, put single precision in doubt. */
const MOST_IN_SINGLE = 25;

export const NO_CONTROLS: Controls = {
  free: [],
  byStress: [],
  byStrain: [],
  residual: [],
  work: 0,
};

/** Poses the linear problems of a cell, one after another, and sees that their solves succeed. */
export class Linearisation {
  /** Krylov iterations so far. */
  iterations = 0;
  /** Whether the last residual shows that single precision let the solve before it down. */
  fellShort = false;
  readonly #precision: Precision;
  #reference?: Reference;
  #solver!: LinearSolver;
  #solves = 0;

  constructor(
    private readonly study: CellStudy,
    private readonly team: Calls<CellMember>,
    private readonly moduli: readonly [number, number],
    private readonly setup: CellSetup,
    private readonly regularisation?: Regularisation,
  ) {
    this.#precision = new Precision(team, moduli, setup.single !== undefined);
  }

  /** The next problem takes its reference medium from the tangents afresh. */
  renew(): void {
    [this.#reference, this.#solves] = [undefined, 0];
  }

  /** Poses that of `VECTOR.residual`, whose stresses are of about this size, and returns its norm. */
  pose(controls: Controls, stress: number = this.moduli[1]): number {
    const { team, study } = this;
    const reference = this.#reference ??= referenceMedium(
      team.each("moduli"),
      study,
      this.setup.linear,
      this.regularisation?.modulus,
    );
    const fields = this.#precision.fields(controls, reference, stress);
    this.#solver = new LinearSolver(team, controls, reference, fields);
    const residual = Math.sqrt(this.#solver.square);
    this.fellShort = this.#precision.fellShort(residual);
    return residual;
  }

  /** Has `method` take it towards `target`. Throws a `StepFailure` if that must be reached and cannot. */
  solve<Result extends KrylovResult>(
    target: number,
    mustConverge: boolean,
    progress: ((share: number) => void) | undefined,
    method: (solver: LinearSolver, limits: KrylovLimits) => Result,
  ): Result {
    const start = Math.sqrt(this.#solver.square);
    const result = method(this.#solver, {
      target,
      iterations: mustConverge ? MOST_ITERATIONS : MOST_FOR_ONE_DIRECTION,
      onIteration: (residual) =>
        progress?.(Math.log(start / residual) / Math.log(start / target)),
    });
    const { iterations, outcome } = result;
    this.iterations += iterations;
    if (!this.#solver.exact) {
      // A pattern that is forming takes many solves in any precision.
      if (outcome === "boundary") this.#solves = -Infinity;
      // Only double precision may say that a cell has no solution.
      if (
        outcome === "failed" || !mustConverge && ++this.#solves > MOST_IN_SINGLE
      ) {
        this.#precision.widen();
      } else if (mustConverge) this.#precision.promise(start, target);
    } else if (mustConverge && outcome !== "converged") {
      throw new StepFailure(
        iterations < MOST_ITERATIONS
          ? "the cell has no positive stiffness against the load"
          : `the linear solve was not done after ${iterations} iterations`,
        `check that the moduli are positive and the solid is connected; at high contrast, ${
          this.study.scheme.name === "hex8" ? "" : "try 'scheme hex8' or "
        }raise 'tolerance'`,
      );
    }
    return result;
  }

  keep(keeper: Keeper): void {
    this.iterations = keeper.value("krylovIterations", this.iterations);
    this.#precision.keep(keeper);
  }
}
