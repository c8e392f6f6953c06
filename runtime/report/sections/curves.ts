import { markup } from "../drawing/markup.ts";
import { drawLegend, drawPlot } from "../drawing/plot.ts";
import { type Column, layOutPlot } from "../drawing/plot_layout.ts";
import { finiteRange, magnitude, tensorName, unite } from "../drawing/range.ts";
import { packFloats } from "../pack.ts";
import type { PackedColumn } from "../payload.ts";
import type { ReportData } from "../report_data.ts";
import { picker, type Section } from "./section.ts";

export function curvesSection(data: ReportData): Section | undefined {
  if (data.rows.length === 0 || data.columns.length === 0) return undefined;
  const columns = toColumns(data);
  const names = columns.map(({ name }) => name);
  const curves = data.curves.map(({ x, y }) => ({
    x: names.indexOf(x),
    y: y.map((name) => names.indexOf(name)).filter((i) => i >= 0),
  })).filter(({ x, y }) => x >= 0 && y.length > 0);

  const figures = curves.map(({ x, y }) => {
    const plot = layOutPlot(columns[x], y.map((i) => columns[i]));
    return markup`<figure class="fixed">
      <figcaption>${drawLegend(plot)}</figcaption>
      <div class="plot">${drawPlot(plot)}</div><output></output>
    </figure>`;
  });
  const x = Math.max(0, names.indexOf("t"));
  const y = names.includes("energy")
    ? names.indexOf("energy")
    : names.length - 1;
  const explorer = markup`<figure id="explorer" class="scripted">
    <figcaption>${picker("y", names, y)} against ${
    picker("x", names, x)
  }</figcaption>
    <div class="plot"></div><output></output>
  </figure>`;
  // Four plots look better as two pairs than as three and one.
  const across = [1, 2, 4].includes(figures.length + 1) ? 2 : 3;
  return {
    id: "curves",
    title: "Curves",
    body:
      markup`<div class="plots across-${across}">${figures}${explorer}</div>`,
    payload: { history: { columns: columns.map(packColumn), curves } },
  };
}

export function toColumns({ columns, rows }: ReportData): Column[] {
  const values = columns.map(() => new Float64Array(rows.length));
  rows.forEach((row, i) => values.forEach((column, j) => column[i] = row[j]));
  const ranges = values.map(finiteRange);
  const tensors = columns.map(({ name }) => tensorName(name));
  return columns.map(({ name, unit }, j) => ({
    name,
    unit,
    values: values[j],
    reference: magnitude(
      unite(ranges.filter((_, k) => tensors[k] === tensors[j])),
    ),
  }));
}

function packColumn(column: Column): PackedColumn {
  const range = finiteRange(column.values);
  // A column such as F_11 = 1 + 1e-8 t lives in its last digits.
  const narrow = range[1] - range[0] < 1e-3 * magnitude(range);
  return { ...column, values: packFloats(column.values, narrow ? 8 : 5) };
}
