/**
 * The local solver, in portable C. It solves the conditions of `../iterative.ts`. Their
 * potential Φ(u, r) is smooth in the unknowns u and the radii r, where each radius is
 * the norm of its own group of unknowns, and each unknown may have bounds.
 *
 * - `moves.ts` picks the coordinates that can move. A kink at rest can only move
 *   along its driving force, and only if that beats the threshold ∂Φ/∂r.
 * - `curvature.ts` takes second derivatives along them.
 * - `residual.ts` has the test that every answer must pass.
 * - `descent.ts` is the fast way there. It minimises the model of `model.ts` in a
 *   trust region, which gives Newton's rate. `balance.ts` iterates on frozen values and
 *   multipliers around it, and applies the implicit function theorem for the tangent.
 * - `root.ts` is the general way, with `frozen.ts`, `line_search.ts` and `jumps.ts`
 *   inside it and `multipliers.ts` around it.
 * - `solve.ts` tries them in turn.
 *
 * It calls four generated functions. `setUp` fills the bounds and powers. `evaluate`
 * fills `potential`, `slope` and `coefficient` from `x`, and `measureRounding` fills
 * `rounding`. `curve` fills columns of `response` with the derivative of `slope` along
 * those of `direction`.
 */
import type { PortableC } from "../../portable.ts";
import { BALANCE } from "./balance.ts";
import { BRACKET } from "./bracket.ts";
import { CURVATURE } from "./curvature.ts";
import { DESCENT } from "./descent.ts";
import { FACTOR } from "./factor.ts";
import { FROZEN_VALUES } from "./frozen.ts";
import { JUMPS } from "./jumps.ts";
import { LINE_SEARCH } from "./line_search.ts";
import { LU } from "./lu.ts";
import { MODEL } from "./model.ts";
import { MOVES } from "./moves.ts";
import { MULTIPLIERS } from "./multipliers.ts";
import { POWER_LAW } from "./power_law.ts";
import { RESIDUAL } from "./residual.ts";
import { ROOT } from "./root.ts";
import { ROWS } from "./rows.ts";
import { SOLVE } from "./solve.ts";

export type Sizes = Readonly<
  Record<
    | "UNKNOWNS"
    | "KINKS"
    | "POWERS"
    | "FROZEN"
    | "IMPLICIT"
    | "OUTER"
    | "STRAINS"
    | "ROUGH"
    | "EXPONENTIALS",
    number
  >
>;

/** The most that `LANES` can be. */
const VECTOR = 8;

function padded(length: number): number {
  return Math.ceil(length / VECTOR) * VECTOR;
}

/** What the solver shares with the generated functions. No array may be empty in C. */
export function solverArrays(sizes: Sizes): PortableC {
  const constants = Object.entries(sizes).map(([name, n]) => `${name} = ${n}`);
  return `enum { ${constants.join(", ")} };
enum { FIRST_OUTER = UNKNOWNS + KINKS, FIRST_STRAIN = FIRST_OUTER + OUTER };
enum { VARIABLES = FIRST_STRAIN + STRAINS, GIVEN = OUTER + STRAINS };
enum { WIDTH = ${
    padded(sizes.UNKNOWNS + sizes.OUTER + sizes.STRAINS) + VECTOR
  } };
enum { SPAN = ${padded(sizes.UNKNOWNS)}, GIVEN_SPAN = ${
    padded(sizes.OUTER + sizes.STRAINS)
  } };
POOLED double x[VARIABLES + 1];
POOLED double slope[VARIABLES + 1];
POOLED double potential[1];
POOLED double stiffening[1];
POOLED double ceiling[1];
POOLED double rounding[IMPLICIT + 1];
POOLED double lower[UNKNOWNS + 1];
POOLED double upper[UNKNOWNS + 1];
POOLED double exponent[POWERS + 1];
POOLED double oddScale[POWERS + 1];
POOLED double evenScale[POWERS + 1];
POOLED double coefficient[POWERS + 1];
POOLED double direction[VARIABLES * WIDTH + 1];
POOLED double response[VARIABLES * WIDTH + 1];
POOLED int kinkStart[KINKS + 1];
POOLED int powerStart[KINKS + 1];
`;
}

export const SOLVER: PortableC = [
  ROWS,
  MOVES,
  CURVATURE,
  RESIDUAL,
  POWER_LAW,
  FACTOR,
  MODEL,
  DESCENT,
  BRACKET,
  LU,
  FROZEN_VALUES,
  LINE_SEARCH,
  JUMPS,
  ROOT,
  BALANCE,
  MULTIPLIERS,
  SOLVE,
].join("");
