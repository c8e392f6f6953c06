import { type Span, textOf } from "../syntax/source.ts";
import type { Context } from "./context.ts";

/** With room for a rounded 6.3. */
export const FULL_TURN = 6.3;

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`;
const IN_RADIANS = new RegExp(
  String.raw`(?<![\w.])(${NUMBER})\s*\[?\s*rad\b`,
  "g",
);
/** A number that is a term of a sum, as in `45 + phi / 2`. */
const TERM = new RegExp(String.raw`(?:^|[-+])\s*(${NUMBER})\s*(?=$|[-+])`, "g");

function hasFewDigits(value: number): boolean {
  return Math.abs(Number(value.toPrecision(7)) - value) <=
    1e-13 * Math.abs(value);
}

/** Values keep no trace of `deg`, `rad` or `pi`, so this looks at the number and the text. */
function isMeantInRadians(angle: number, span: Span): boolean {
  const degrees = angle * 180 / Math.PI;
  return [1, 3, 7, 9, 11, 13].some((parts) => hasFewDigits(parts * degrees)) ||
    /\b(rad|pi)\b|π/.test(textOf(span)) ||
    [...span.source.text.matchAll(IN_RADIANS)]
      .some(([, number]) => Number(number) === Math.abs(angle));
}

/** Whether a constant may have been typed as degrees, and is not the result of a formula. */
export function looksTyped(angle: number, span: Span): boolean {
  return hasFewDigits(angle) ||
    [...textOf(span).matchAll(TERM)].some(([, n]) => Number(n) > FULL_TURN);
}

/** Warns of an angle that has no unit, and is past `limit` if it is in radians. */
export function doubtAngle(
  c: Context,
  angle: number,
  span: Span,
  limit: number = FULL_TURN,
): void {
  if (!(Math.abs(angle) > limit) || !Number.isFinite(angle)) return;
  // A function or a loop comes here again with other values.
  const warned = c.problems.all.some((one) =>
    one.span.source === span.source && one.span.start === span.start
  );
  if (warned || isMeantInRadians(angle, span)) return;
  const [radians, degrees] = [angle, angle * 180 / Math.PI]
    .map((value) => Number(value.toPrecision(6)));
  c.problems.warn(
    span,
    `an angle with no unit is in radians: this is ${radians} rad, or ${degrees} deg`,
    hasFewDigits(angle)
      ? `write ${angle} deg for degrees, or ${angle} rad if radians are meant`
      : "write 'deg' after each number that is in degrees, or 'rad' if radians are meant",
  );
}
