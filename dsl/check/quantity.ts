import { suggest } from "../syntax/diagnostic.ts";
import { SUPERSCRIPT } from "../syntax/slips.ts";
import type { UnitFactor } from "../syntax/tree.ts";
import { type Dimension, isDimensionless, NONE, times } from "./dimension.ts";
import { fail } from "./problems.ts";
import { shifted, UNITS } from "./units.ts";

function hintForUnit(text: string): string {
  if (text.startsWith("°")) return "give temperatures in K";
  if (SUPERSCRIPT.test(text)) {
    return "a power is written with '^' in brackets, as in [N/mm^2]";
  }
  return text.length > 1 && suggest(text, UNITS.keys()) ||
    `to multiply, write '* ${text}'`;
}

/** A number with a unit, in SI. */
export function inSi(
  value: number,
  factors: readonly UnitFactor[],
): { value: number; dimension: Dimension } {
  let [scale, decade, dimension] = [1, 0, NONE];
  for (const { unit: { text, span }, power } of factors) {
    const unit = UNITS.get(text) ?? fail(
      span,
      `unknown unit '${text}'`,
      hintForUnit(text),
    );
    scale *= unit.factor ** power;
    decade += unit.decade * power;
    dimension = times(dimension, unit.dimension, power);
  }
  return { value: shifted(value, decade) * scale, dimension };
}

/** Whether any of these is a real unit: `%` and `deg` are not. */
export function hasUnits(factors: readonly UnitFactor[]): boolean {
  return factors.some(({ unit }) => {
    const known = UNITS.get(unit.text);
    return known !== undefined && !isDimensionless(known.dimension);
  });
}
