import { displayUnit } from "./notation.ts";
import { magnitude, type Range } from "./range.ts";

export interface Axis {
  readonly range: Range;
  /** The unit of the tick labels. */
  readonly unit: string;
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
}

/**
 * About `count` ticks at multiples of 1, 2 or 5, over a range of positive width
 * that is first extended at both ends by the share `margin`.
 */
export function makeAxis(
  values: Range,
  unit: string,
  count: number,
  margin: number = 0,
): Axis {
  const shown = displayUnit(magnitude(values), unit);
  const extra = margin * (values[1] - values[0]);
  const range: Range = [values[0] - extra, values[1] + extra];
  const low = range[0] / shown.factor;
  const high = range[1] / shown.factor;
  const rough = (high - low) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade *
    ([1, 2, 5].find((multiple) => rough <= 1.5 * multiple * decade) ?? 10);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const first = Math.ceil(low / step - 1e-6);
  const last = Math.floor(high / step + 1e-6);
  const ticks = Array.from({ length: last - first + 1 }, (_, i) => {
    const tick = (first + i) * step;
    const label = tick === 0 ? "0" : tick.toFixed(decimals).replace("-", "−");
    return { value: tick * shown.factor, label };
  });
  return { range, unit: shown.unit, ticks };
}

/** Where `value` lies in `range`, from 0 to 1. */
export function fraction(range: Range, value: number): number {
  return (value - range[0]) / (range[1] - range[0]);
}
