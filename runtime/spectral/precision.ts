import type { Keeper } from "../loading/keeper.ts";
import type { Controls } from "../loading/medium.ts";
import { largest } from "../numerics/dense.ts";
import type { Calls } from "../parallel/team.ts";
import { inDouble, inSingle, type KrylovFields } from "./krylov_fields.ts";
import type { Reference } from "./reference.ts";
import type { CellMember } from "./slab/member.ts";

/** Past this ratio of stiffnesses, rounding in the stiff costs more iterations than single precision saves. */
const MOST_CONTRAST = 1e6;
/** Past this λ/μ of the reference medium, its acoustic tensor has too few digits left. */
const MOST_LAMBDA = 1e4;
/** A linear solve in single precision should leave less than this share of the true residual. */
const LEAST_GAIN = 1e-2;

/**
 * Chooses the precision of a cell's conjugate gradients. Residuals, and so the
 * test of convergence, are in double precision either way.
 */
export class Precision {
  #single: boolean;
  /** What the next true residual must be below, if the last solve is to be trusted. */
  #promised = Infinity;

  constructor(
    private readonly team: Calls<CellMember>,
    private readonly moduli: readonly [number, number],
    offered: boolean,
  ) {
    this.#single = offered && moduli[1] <= MOST_CONTRAST * moduli[0];
  }

  /** The fields for a solve from `VECTOR.residual`, which holds the forces of stresses of size `stress`. */
  fields(
    controls: Controls,
    { lambda, mu }: Reference,
    stress: number,
  ): KrylovFields {
    const suits = controls.work !== undefined &&
      lambda <= MOST_LAMBDA * mu;
    return this.#single && suits
      ? inSingle(
        this.team,
        this.moduli[1],
        Math.max(stress, largest(controls.residual)),
      )
      : inDouble(this.team);
  }

  /** A solve in single precision has taken a linear problem from `residual` towards `target`. */
  promise(residual: number, target: number): void {
    this.#promised = Math.max(LEAST_GAIN * residual, 2 * target);
  }

  /** Told the true residual that follows. Says whether single precision has let the last solve down. */
  fellShort(residual: number): boolean {
    const short = residual > this.#promised;
    if (short) this.widen();
    this.#promised = Infinity;
    return short;
  }

  /** For the rest of the run. */
  widen(): void {
    this.#single = false;
  }

  keep(keeper: Keeper): void {
    this.#single = keeper.value("single", this.#single) && this.#single;
  }
}
