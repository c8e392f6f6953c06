import type { Calls } from "../parallel/team.ts";
import type { Reference } from "./reference.ts";
import { VECTOR } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";

/** Going further in one solve takes more iterations than starting again from the true residual. */
const SINGLE_REACH = 2e-5;

/** The fields of conjugate gradients on a cell: the residual r, the search direction p and its image q. */
export interface KrylovFields {
  /** The share of the first residual to which rounding errors let a solve go. */
  readonly reach: number;
  /** Comes before the first `apply` at the present tangents. */
  prepare(): void;
  /** r −= alpha q. Returns r·G r. */
  descend(alpha: number, reference: Reference): number;
  /** x += alpha p, and then p = G r + beta p. */
  turn(x: number, alpha: number, beta: number): void;
  /** q = K p. Returns as `operate` does. */
  apply(strain: readonly number[], wantsMean: boolean): number[];
  /** x += alpha p */
  advance(x: number, alpha: number): void;
}

/** to = K from, at a mean strain. Returns the mean of strain·stress, then if asked of the stress. */
export function operate(
  team: Calls<CellMember>,
  from: number,
  to: number,
  strain: readonly number[],
  wantsMean: boolean,
): number[] {
  team.each("before", from);
  const means = team.sum("operate", from, to, Number(wantsMean), ...strain);
  team.each("after", to);
  return means;
}

/** r −= alpha q, and then the first two passes of the preconditioner in q. Returns r·G r. */
export function precondition(
  team: Calls<CellMember>,
  r: number,
  q: number,
  alpha: number,
  { lambda, mu, permittivity, regularisation }: Reference,
): number {
  team.each("forward", r, q, alpha);
  return team.sum("green", q, lambda, mu, permittivity, regularisation)[0];
}

export function inDouble(team: Calls<CellMember>): KrylovFields {
  const { residual, search, image } = VECTOR;
  return {
    reach: 0,
    prepare(): void {},
    descend: (alpha, reference) =>
      precondition(team, residual, image, alpha, reference),
    turn: (x, alpha, beta) => team.each("turn", image, x, search, alpha, beta),
    apply: (strain, wantsMean) =>
      operate(team, search, image, strain, wantsMean),
    advance: (x, alpha) => team.each("combine", x, 1, alpha, search),
  };
}

/** Starts from `VECTOR.residual`. `stress` is the size of the stresses whose forces that holds. */
export function inSingle(
  team: Calls<CellMember>,
  modulus: number,
  stress: number,
): KrylovFields {
  team.each("narrowResidual", stress || 1);
  return {
    reach: SINGLE_REACH,
    prepare: () => team.each("narrowTangents", modulus),
    descend(alpha, { lambda, mu }): number {
      team.each("singleForward", alpha);
      return team.sum("singleGreen", lambda, mu)[0];
    },
    turn: (x, alpha, beta) => team.each("singleTurn", x, alpha, beta),
    apply: (strain) => team.sum("singleOperate", ...strain),
    advance: (x, alpha) => team.each("singleAdvance", x, alpha),
  };
}
