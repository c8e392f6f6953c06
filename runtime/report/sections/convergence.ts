import { type Markup, markup } from "../drawing/markup.ts";
import { formatNumber, typesetName, withUnit } from "../drawing/notation.ts";
import { drawPlot } from "../drawing/plot.ts";
import {
  type Column,
  longestLabel,
  type Plot,
  shareUnit,
} from "../drawing/plot_layout.ts";
import { finiteRange, unite } from "../drawing/range.ts";
import { logAxis } from "../log_axis.ts";
import type { Convergence, Quantity, ReportData } from "../report_data.ts";
import type { Section } from "./section.ts";

export function convergenceSection(data: ReportData): Section | undefined {
  const { convergence } = data;
  if (!convergence?.unknowns.length || convergence.series.length === 0) {
    return undefined;
  }
  const entries = convergence.series.map((series, i) => {
    const rate = Number.isFinite(series.rate) &&
      `, rate ${formatRate(series.rate)}`;
    return markup`<span><i class="series-${i % 9}"></i>${
      heading(series)
    }${rate}</span>`;
  });
  const gaps = convergence.series.some(({ values }) =>
    values.some((value) => !Number.isFinite(Math.log10(value)))
  );
  const body = markup`<div class="pair">
    <figure>
      <figcaption><span class="legend">${entries}</span></figcaption>
      ${drawPlot(layOutLogarithms(convergence))}
    </figure>
    <div>
      <div class="scrolls">${convergenceTable(convergence)}</div>
      <p class="quiet note">A rate is the order in the cell size, not the slope against the unknowns.${
    gaps && " Only positive values are plotted."
  }</p>
    </div>
  </div>`;
  return { id: "convergence", title: "Convergence", body };
}

function layOutLogarithms(convergence: Convergence): Plot {
  const [width, height] = [480, 320];
  const logarithms = (
    quantity: Quantity,
    values: readonly number[],
  ): Column => ({
    ...quantity,
    values: Float64Array.from(values, Math.log10),
    reference: 0,
  });
  const x = logarithms({ name: "unknowns", unit: "" }, convergence.unknowns);
  const series = convergence.series.map((one) => logarithms(one, one.values));
  const vertical = {
    ...logAxis(unite(series.map(({ values }) => finiteRange(values)))),
    title: series.length === 1
      ? heading(series[0])
      : withUnit("error", shareUnit(series) ? series[0].unit : ""),
    from: height - 46,
    to: 6,
  };
  const horizontal = {
    ...logAxis(finiteRange(x.values)),
    title: x.name,
    from: 32 + 7.5 * Math.max(3, longestLabel(vertical)),
    to: width - 14,
  };
  return { width, height, x, series, horizontal, vertical };
}

function convergenceTable({ unknowns, series }: Convergence): Markup {
  const cells = (texts: readonly string[]): Markup[] =>
    texts.map((text) => markup`<td class="number">${text}</td>`);
  const headings = series.map((one) =>
    markup`<th class="values">${heading(one)}</th>`
  );
  const rows = unknowns.map((count, mesh) =>
    markup`<tr><td>${count.toLocaleString("en")}</td>${
      cells(series.map(({ values }) => formatError(values[mesh])))
    }</tr>`
  );
  const rates = cells(series.map(({ rate }) => formatRate(rate)));
  return markup`<table>
    <tr><th>Unknowns</th>${headings}</tr>${rows}<tr><th>Rate</th>${rates}</tr>
  </table>`;
}

function heading({ name, unit }: Quantity): string {
  return withUnit(typesetName(name), unit);
}

/** Always with an exponent, so that a column lines up. */
function formatError(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return formatNumber(value);
  return value.toExponential(3).replace("+", "").replaceAll("-", "−");
}

function formatRate(rate: number): string {
  return Number.isFinite(rate) ? rate.toFixed(2).replace("-", "−") : "–";
}
