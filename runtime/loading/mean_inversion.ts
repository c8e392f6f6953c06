import { plus } from "../numerics/dense.ts";
import { firstFlat, flattens, Inversion, isTurned } from "./inversion.ts";
import type { Leg } from "./leg.ts";
import type { Part } from "./steps.ts";

/** A formula need not be straight within a step. */
const PIECES_OF_A_FORMULA = 8;

/**
 * The failure of a step on which det F of the mean reaches zero, if it does. Prescribed
 * components follow the load, and the others go straight from `before` to `after`.
 */
export function meanInversion(
  leg: Leg,
  { from, to }: Pick<Part, "from" | "to">,
  before: readonly number[],
  after: readonly number[],
  size: number,
): Inversion | undefined {
  const { strains, steps } = leg.block;
  const motion = plus(after, -1, before);
  const path = (position: number): number[] =>
    position === from ? [...before] : leg.prescribe(
      plus(before, (position - from) / (to - from), motion),
      position,
    );
  const straight = strains.every(({ ramp }) => ramp);
  const flat = firstFlat(
    path,
    size,
    [from, to],
    straight ? 1 : PIECES_OF_A_FORMULA,
  );
  if (flat === undefined) return undefined;
  // Of a jump, or a ramp of one step, only the end counts.
  const sudden = from === 0 && to === 1 && (steps === 1 || !straight);
  const end = path(to);
  if (sudden && flattens(before, end, size) && isTurned(before, end, size)) {
    return undefined;
  }
  return new Inversion(
    `det F falls to 0 at t = ${
      Number(leg.time(flat).toPrecision(6))
    }, where the load turns the material inside out`,
    "prescribe a path that keeps det F positive; a ramp of F is straight, so give a rotation as a formula of t",
  );
}
