import { curvePath } from "../drawing/curve_path.ts";
import { type Markup, markup } from "../drawing/markup.ts";
import { formatNumber, typesetName, withUnit } from "../drawing/notation.ts";
import { curvePoints, drawAxes } from "../drawing/plot.ts";
import { type Column, layOutPlot, position } from "../drawing/plot_layout.ts";
import type { FitPicture, Quantity, ReportData } from "../report_data.ts";
import type { Section } from "./section.ts";

function column(quantity: Quantity, values: readonly number[]): Column {
  return { ...quantity, values: Float64Array.from(values), reference: 0 };
}

function figure({ curve, x, y, points }: FitPicture["plots"][number]): Markup {
  const both = [...y.values, ...points.map(({ value }) => value)];
  const plot = layOutPlot(column(x, x.values), [column(y, both)]);
  const dots = points.map(({ step, value }) =>
    curvePath([[
      position(plot.horizontal, x.values[step]),
      position(plot.vertical, value),
    ]])
  );
  const line = curvePath(curvePoints(plot, column(y, y.values)));
  return markup`<figure>
    <figcaption><span class="legend"><span>${curve}:</span><span><i class="series-1"></i>measured</span><span><i class="series-0"></i>fit</span></span></figcaption>
    <svg viewBox="0 0 ${plot.width} ${plot.height}" role="img" aria-label="${curve}: data and fit">
      ${drawAxes(plot)}
      <g class="series-1"><path class="dots" d="${dots}"/></g>
      <g class="series-0"><path class="curve" d="${line}"/></g>
    </svg>
  </figure>`;
}

export function fitSection({ fit }: ReportData): Section | undefined {
  if (!fit) return undefined;
  const rows = fit.values.map(({ name, unit, start, value, error }) =>
    markup`<tr><td>${withUnit(typesetName(name), unit)}</td>${
      [start, value, Number(error.toPrecision(3))].map((number) =>
        markup`<td class="number">${
          Number.isNaN(number) ? "–" : formatNumber(number)
        }</td>`
      )
    }</tr>`
  );
  const headings = [
    "Start",
    fit.converged ? "Fitted" : "Last, not converged",
    "Standard error",
  ]
    .map((text) => markup`<th class="values">${text}</th>`);
  const across = [1, 2, 4].includes(fit.plots.length) ? 2 : 3;
  const body = markup`<div class="plots across-${across}">${
    fit.plots.map(figure)
  }</div>
    <div class="scrolls"><table><tr><th>Parameter</th>${headings}</tr>${rows}</table></div>
    ${
    fit.warnings.map((text) => markup`<p class="note">Warning: ${text}.</p>`)
  }`;
  return { id: "fit", title: "Fit", body };
}
