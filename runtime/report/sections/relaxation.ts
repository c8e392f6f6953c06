import { orderOf } from "../../relax/laminate.ts";
import { type Markup, markup } from "../drawing/markup.ts";
import { formatQuantity } from "../drawing/notation.ts";
import { drawLegend, drawPlot } from "../drawing/plot.ts";
import {
  type Column,
  layOutPlot,
  type Plot,
  position,
} from "../drawing/plot_layout.ts";
import { finiteRange } from "../drawing/range.ts";
import { packText } from "../pack.ts";
import type { LaminateFrame } from "../payload.ts";
import type { ReportData } from "../report_data.ts";
import { sketchLaminate } from "../sketch_laminate.ts";
import { toColumns } from "./curves.ts";
import { frameCaption } from "./frame_controls.ts";
import type { Section } from "./section.ts";

/** From the top of the plot's stack down, each with its meaning. */
const ENERGIES = {
  relaxed:
    "is the mean energy of the laminate shown below: an upper bound on the relaxed energy.",
  energy: "is that of the uniform state.",
  lower:
    "bounds the relaxed energy from below, but rests on a global minimum found by search, and so is evidence, not proof.",
};

export function relaxationSection(data: ReportData): Section | undefined {
  if (!data.relaxation?.frames.length) return undefined;
  const { frames, ...style } = data.relaxation;
  const columns = toColumns(data);
  const plot = plotEnergies(columns);
  const orders = frames.map(({ tree }) => orderOf(tree));
  const shown = frames.map(({ step, time, tree }, k): LaminateFrame => {
    const row = rowOf(columns, step, time);
    const energies = (plot?.series ?? []).map(({ name, unit, values }) =>
      ` · ${name} ${formatQuantity(values[row] ?? NaN, unit)}`
    );
    return {
      caption: `${frameCaption(data, step, time)}, order ${orders[k]}${
        energies.join("")
      }`,
      tree: sketchLaminate(tree),
      mark: plot && markAt(plot, row),
    };
  });
  const last = frames.length - 1;
  const chosen = orders.lastIndexOf(Math.max(...orders));
  const picture = (name: string, caption: string): Markup =>
    markup`<figure class="${name}"><figcaption>${caption}</figcaption>
      <svg viewBox="-160 -155 320 310" role="img" aria-label="The laminate. ${caption}"></svg>
    </figure>`;
  const body = markup`${plot && drawEnergies(plot)}
    <div class="controls scripted">
      <label${
    last === 0 && " hidden"
  }>Step <input name="step" type="range" min="0" max="${last}" value="${chosen}"></label>
      <output></output>
    </div>
    <div class="laminate scripted">
      <figure><figcaption>Tree, with each node’s fraction of its parent in bold</figcaption><div class="tree"></div></figure>
      ${picture("rest", "At rest")}${picture("deformed", "Deformed")}
      <p class="quiet note">Normals and fractions are true; the spacing is arbitrary. <span class="omissions"></span></p>
    </div>
    <noscript>The pictures of the laminate need JavaScript.</noscript>`;
  const relaxation = { ...style, frames: packText(JSON.stringify(shown)) };
  return { id: "relaxation", title: "Laminate", body, payload: { relaxation } };
}

function plotEnergies(columns: readonly Column[]): Plot | undefined {
  const series = Object.keys(ENERGIES).flatMap((wanted) =>
    columns.filter(({ name, values }) =>
      name === wanted && values.some(Number.isFinite)
    )
  );
  const x = abscissa(columns);
  return x && series.length > 0 ? layOutPlot(x, series) : undefined;
}

/** The strain component that moves most, unless it stops or turns back. */
function abscissa(columns: readonly Column[]): Column | undefined {
  const spread = ({ values }: Column): number => {
    const [low, high] = finiteRange(values);
    return high - low;
  };
  const strain = columns.filter(({ name }) => /^(eps|F)_\d+$/.test(name))
    .sort((a, b) => spread(b) - spread(a)).at(0);
  const steady = strain &&
    [1, -1].some((sign) =>
      strain.values.every((value, k, all) =>
        k === 0 || sign * (value - all[k - 1]) > 0
      )
    );
  return steady ? strain : columns.find(({ name }) => name === "t") ?? strain;
}

function rowOf(columns: readonly Column[], step: number, time: number): number {
  const row = columns.find(({ name }) => name === "t")?.values.indexOf(time);
  return row === undefined || row < 0 ? step : row;
}

function markAt(plot: Plot, row: number): [number, number] | undefined {
  const x = position(plot.horizontal, plot.x.values[row]);
  const y = position(plot.vertical, plot.series[0].values[row]);
  return Number.isFinite(x + y) ? [+x.toFixed(1), +y.toFixed(1)] : undefined;
}

function drawEnergies(plot: Plot): Markup {
  const meanings = Object.entries(ENERGIES)
    .filter(([name]) => plot.series.some((column) => column.name === name))
    .map(([name, meaning]) => markup`<p><code>${name}</code> ${meaning}</p>`);
  return markup`<div class="energies">
    <figure><figcaption>${drawLegend(plot)}</figcaption>${
    drawPlot(plot)
  }</figure>
    <div>${meanings}</div>
  </div>`;
}
