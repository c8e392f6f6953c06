import { type Markup, markup } from "../drawing/markup.ts";
import { formatQuantity } from "../drawing/notation.ts";
import { roundNumberBelow } from "../drawing/round_number.ts";
import type { Projection } from "./view.ts";

export function drawTriad(
  { axes: [right, down] }: Projection,
  space: 2 | 3,
): Markup {
  const arms = [0, 1, 2].map((k) => {
    const length = Math.hypot(right[k], down[k]);
    // An axis that points at the reader has no direction on the page.
    if (length < 0.1) return false;
    const at = (distance: number): string[] =>
      [right[k], down[k]].map((share) => (distance * share).toFixed(1));
    const [x, y] = at(24 + 10 / length);
    return markup`<path d="M0 0L${
      at(24).join(" ")
    }"/><text x="${x}" y="${y}" dy="3">x${"₁₂₃"[k]}</text>`;
  });
  // In the plane the arms never turn, and need no room behind them.
  const corner = space === 2 ? "-12 -73" : "-42 -42";
  return markup`<svg viewBox="${corner} 84 84" aria-hidden="true">${arms}</svg>`;
}

export function drawRuler({ width, scale }: Projection, unit: string): Markup {
  const length = roundNumberBelow(Math.min(140, width / 4) / scale);
  const label = formatQuantity(length, unit);
  return markup`<div class="ruler" style="width:${
    (length * scale).toFixed(1)
  }px">${label}</div>`;
}
