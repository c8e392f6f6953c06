import type { Axis } from "./drawing/axis.ts";
import { formatNumber, superscript } from "./drawing/notation.ts";
import type { Range } from "./drawing/range.ts";

const MOST_TICKS = 8;
/** Wide enough to hold two of the ticks at 1, 2 and 5. */
const LEAST_DECADES = 0.8;

/** An axis for the decimal logarithms in `logs`, labelled with the numbers themselves. */
export function logAxis(logs: Range): Axis {
  const [least, greatest] = logs[0] <= logs[1] ? logs : [0, 0];
  const middle = (least + greatest) / 2;
  const span = Math.max(LEAST_DECADES, 1.12 * (greatest - least));
  const range: Range = [middle - span / 2, middle + span / 2];
  const digits = span < 2.2 ? [1, 2, 5] : [1];
  const stride = Math.ceil(span / MOST_TICKS);
  const plain = digits.length > 1 && range[0] > -3 && range[1] < 5;
  const ticks = [];
  const first = stride * Math.floor(range[0] / stride);
  for (let power = first; power <= range[1]; power += stride) {
    for (const digit of digits) {
      const value = power + Math.log10(digit);
      if (value < range[0] || value > range[1]) continue;
      const label = plain
        ? formatNumber(digit * 10 ** power)
        : `${digit > 1 ? `${digit}×` : ""}10${superscript(String(power))}`;
      ticks.push({ value, label });
    }
  }
  return { range, unit: "", ticks };
}
