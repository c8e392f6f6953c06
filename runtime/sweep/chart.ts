import type { Column as Quantity } from "../../dsl/study.ts";
import { curvePath } from "../report/drawing/curve_path.ts";
import { type Markup, markup } from "../report/drawing/markup.ts";
import { withUnit } from "../report/drawing/notation.ts";
import { curvePoints, drawAxes, drawCurve } from "../report/drawing/plot.ts";
import { type Column, layOutPlot } from "../report/drawing/plot_layout.ts";
import { finiteRange, magnitude, tensorName } from "../report/drawing/range.ts";
import { logAxis } from "../report/log_axis.ts";
import type { Row, SweepTable } from "./table.ts";

const MOST_CHARTS = 12;

/** A run that failed leaves a gap. */
function valuesIn(rows: readonly Row[], name: string): Float64Array {
  return Float64Array.from(
    rows,
    (row) => row.status === "done" ? row.values.get(name) ?? NaN : NaN,
  );
}

function tensorSize({ columns, rows }: SweepTable, name: string): number {
  return Math.max(
    ...columns.filter((other) => tensorName(other.name) === tensorName(name))
      .map((other) => magnitude(finiteRange(valuesIn(rows, other.name)))),
  );
}

/** The columns that change by more than noise: of each tensor, the one that changes most. */
export function changingColumns(table: SweepTable): Quantity[] {
  const spread = ({ name }: Quantity): number => {
    const [low, high] = finiteRange(valuesIn(table.rows, name));
    return Math.max(0, high - low);
  };
  const tensors = Map.groupBy(table.columns, ({ name }) => tensorName(name));
  const widest = [...tensors.values()].map((parts) =>
    parts.reduce((a, b) => spread(b) > 1.001 * spread(a) ? b : a)
  );
  const changing = widest.filter((column) =>
    spread(column) > 1e-7 * tensorSize(table, column.name)
  );
  return (changing.length > 0 ? changing : widest.slice(2))
    .slice(0, MOST_CHARTS);
}

/** The rows of each curve, by the values of all axes but the first and the seeds. */
export function curvesOf({ plan, rows }: SweepTable): Map<string, Row[]> {
  return Map.groupBy(
    rows.toSorted((a, b) => a.point[0].si - b.point[0].si),
    ({ point }) =>
      plan.axes.flatMap(({ name, random }, k) =>
        k === 0 || random ? [] : `${name} = ${point[k].text}`
      ).join(", "),
  );
}

function meanOf(values: Float64Array): number {
  const finite = values.filter(Number.isFinite);
  return finite.reduce((sum, value) => sum + value, 0) / finite.length;
}

/** A column against the first axis: a dot for each run, and a line through the means over seeds. */
export function drawChart(table: SweepTable, quantity: Quantity): Markup {
  const [{ logarithmic }] = table.plan.axes;
  const [parameter] = table.parameters;
  const reference = tensorSize(table, quantity.name);
  const across = (rows: readonly Row[]): Column => ({
    ...parameter,
    reference: 0,
    values: Float64Array.from(
      rows,
      ({ point: [{ si }] }) => logarithmic ? Math.log10(si) : si,
    ),
  });
  const up = (values: Float64Array): Column => ({
    ...quantity,
    reference,
    values,
  });
  const linear = layOutPlot(across(table.rows), [
    up(valuesIn(table.rows, quantity.name)),
  ]);
  const plot = !logarithmic ? linear : {
    ...linear,
    horizontal: {
      ...linear.horizontal,
      ...logAxis(finiteRange(linear.x.values)),
      title: withUnit(parameter.name, parameter.unit),
    },
  };
  const curves = [...curvesOf(table).values()].map((rows, index) => {
    const samples = [...Map.groupBy(rows, ({ point }) => point[0]).values()];
    const means = Float64Array.from(
      samples,
      (sample) => meanOf(valuesIn(sample, quantity.name)),
    );
    const x = across(samples.map(([first]) => first));
    const dots = samples.length < rows.length &&
      markup`<g class="series-${
        index % 9
      }" opacity="0.4"><path class="dots" d="${
        curvePoints(
          { ...plot, x: across(rows) },
          up(valuesIn(rows, quantity.name)),
        ).map((point) => curvePath([point]))
      }"/></g>`;
    return [dots, drawCurve({ ...plot, x }, up(means), index)];
  });
  return markup`<svg viewBox="0 0 ${plot.width} ${plot.height}" role="img" aria-label="${quantity.name} against ${parameter.name}">${
    drawAxes(plot)
  }${curves}</svg>`;
}
