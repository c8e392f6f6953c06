import { type Markup, markup } from "../report/drawing/markup.ts";
import { drawLegend, drawPlot } from "../report/drawing/plot.ts";
import { layOutPlot } from "../report/drawing/plot_layout.ts";
import type { ReportData } from "../report/report_data.ts";
import { toColumns } from "../report/sections/curves.ts";
import type { Trial } from "./trials.ts";

const MOST_PLOTS = 3;

function figures(data: ReportData): Markup[] {
  const columns = new Map(toColumns(data).map((one) => [one.name, one]));
  return data.curves.slice(0, MOST_PLOTS).map(({ x, y }) => {
    const series = y.map((name) => columns.get(name)!);
    const plot = layOutPlot(columns.get(x)!, series);
    return markup`<figure><figcaption>${drawLegend(plot)}</figcaption>
      <div class="plot">${drawPlot(plot)}</div></figure>`;
  });
}

/** The lines of a trial, how it went, and its curves. */
export function trialFigures(trial: Trial): Markup {
  const { title, standard, text, failure, data } = trial;
  const met = data?.expectations.length ?? 0;
  const verdict = failure !== undefined
    ? markup`<div class="failure"><b>Failed</b><pre>${failure}</pre></div>`
    : met > 0 &&
      markup`<p><span class="status pass">${met} expectation${
        met > 1 && "s"
      } met</span></p>`;
  return markup`<article class="trial">
    <h3>${standard ? "Standard test:" : "The file's"} ${title}</h3>
    ${data?.description && markup`<p>${data.description}</p>`}
    <pre>${text}</pre>${verdict}
    <div class="plots across-3">${data && figures(data)}</div>
  </article>`;
}
