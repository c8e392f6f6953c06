import type { Column } from "../../dsl/study.ts";
import { type Markup, markup } from "../report/drawing/markup.ts";
import { formatQuantity, typesetName } from "../report/drawing/notation.ts";
import { renderDocument } from "../report/document.ts";
import { curvesOf, drawChart } from "./chart.ts";
import type { SweepTable } from "./table.ts";

const MOST_ROWS = 2000;

function runsTable(table: SweepTable, shown: readonly Column[]): Markup {
  const number = (value: number | undefined, unit: string): Markup =>
    markup`<td class="number">${formatQuantity(value ?? NaN, unit)}</td>`;
  const headings = [...table.parameters, ...shown].map(({ name }) =>
    markup`<th class="values">${typesetName(name)}</th>`
  );
  const rows = table.rows.slice(0, MOST_ROWS).map((row) => {
    const report = `runs/${row.id}/${table.plan.study}/report.html`;
    const run = row.seconds === undefined
      ? row.id
      : markup`<a href="${report}">${row.id}</a>`;
    return markup`<tr><td>${run}</td>${
      table.parameters.map(({ unit }, k) => number(row.point[k].si, unit))
    }${
      shown.map(({ name, unit }) => number(row.values.get(name), unit))
    }<td>${row.status}${row.failure && `: ${row.failure}`}</td></tr>\n`;
  });
  return markup`<table><tr><th>Run</th>${headings}<th>Status</th></tr>${rows}</table>`;
}

/** The text of `sweep.html`, with a chart for each column of `shown`. */
export function renderPage(
  table: SweepTable,
  shown: readonly Column[],
): string {
  const { plan: { study, axes, fixed }, rows } = table;
  const done = rows.filter(({ status }) => status === "done").length;
  const legend = [...curvesOf(table).keys()].map((label, i) =>
    label !== "" &&
    markup`<span><i class="series-${i % 9}"></i>${label}</span>`
  );
  const charts = shown.map((column) =>
    markup`<figure><div class="plot">${drawChart(table, column)}</div></figure>`
  );
  const notes = [
    "Values are those at the end of each run.",
    axes.slice(1).some(({ random }) => random) &&
    " Lines join the means over the seeds, and pale dots are single runs.",
    done < rows.length && " Only runs that are done are plotted.",
    rows.length > MOST_ROWS &&
    ` The first ${MOST_ROWS} runs are listed; table.csv has all.`,
  ];
  const body = markup`<header>
<nav><b>Lamina</b><a href="#charts">Charts</a><a href="#runs">Runs</a></nav>
<div class="headline"><h1>${study}</h1><span class="kind">sweep</span><span class="status ${
    done === rows.length ? "pass" : "fail"
  }">${done} of ${rows.length} done</span></div>
${fixed.length > 0 && markup`<p>With ${fixed.join(", ")}.</p>`}
</header>
<main>
<section id="charts"><h2>Charts</h2><span class="legend">${legend}</span>
<div class="plots across-${shown.length > 4 ? 3 : 2}">${charts}</div>
<p class="quiet note">${notes}</p></section>
<section id="runs"><h2>Runs</h2><div class="scrolls">${
    runsTable(table, shown)
  }</div></section>
</main>`;
  return renderDocument({ title: `${study} · sweep`, body });
}
