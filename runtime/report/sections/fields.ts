import { type Markup, markup } from "../drawing/markup.ts";
import { formatNumber, typesetName } from "../drawing/notation.ts";
import { ImageStore } from "../image_store.ts";
import type { Fields } from "../payload.ts";
import type { Cut, ReportData } from "../report_data.ts";
import { frameCaption, frameControls } from "./frame_controls.ts";
import type { Section } from "./section.ts";

/** The shorter side of a cut is drawn at least this share of the longest side. */
const THINNEST = 0.06;

export function fieldsSection(data: ReportData): Section | undefined {
  const cuts = data.cuts.filter((cut) =>
    cut.frames.some((frame) => frame.slices.length > 0)
  );
  if (cuts.length === 0) return undefined;
  const fields = packFields(cuts, data);
  const longest = Math.max(...cuts.flatMap((cut) => cut.size));
  const body = markup`${frameControls(fields.names, fields.frames.length)}
    <div class="cuts scripted">${
    cuts.map((cut) => cutFigure(cut, longest))
  }<div class="key"></div></div>
    <noscript>The slices need JavaScript.</noscript>`;
  return { id: "fields", title: "Fields", body, payload: { fields } };
}

/** All cuts are drawn to one scale, on which `longest` fills its place. */
function cutFigure({ axes, cells, size }: Cut, longest: number): Markup {
  const shares = size.map((length) => length / longest);
  const [width, height] = shares.map((share) => Math.max(THINNEST, share));
  const [across, up] = axes.map(typesetName);
  const extent = size.map((length) => formatNumber(length, 4)).join(" × ");
  const stretched = Math.min(...shares) < THINNEST && ", not to scale";
  return markup`<figure>
    <div class="cut" style="width:calc(${100 * width}% + ${
    22 * (1 - width)
  }px)">
      <span>${up}</span>
      <canvas width="${cells[0]}" height="${cells[1]}" style="aspect-ratio:${
    width / height
  }"></canvas>
      <span>${across}</span>
    </div>
    <figcaption>${
    cells.join(" × ")
  } voxels, size ${extent}${stretched}</figcaption>
    <output></output>
  </figure>`;
}

function packFields(cuts: readonly Cut[], data: ReportData): Fields {
  const frames = cuts.flatMap((cut) => cut.frames);
  const times = [...new Map(frames.map(({ step, time }) => [step, time]))]
    .sort(([a], [b]) => a - b);
  // Latest first, so that the opening field exists in the opening frame.
  const names = frames.toSorted((a, b) => b.step - a.step)
    .flatMap(({ slices }) => slices.map(({ quantity }) => quantity.name));

  const store = new ImageStore();
  return {
    names: [...new Set(names)],
    frames: times.map(([step, time]) => frameCaption(data, step, time)),
    cuts: cuts.map((cut) => ({
      ...cut,
      frames: times.map(([step]) =>
        cut.frames.find((frame) => frame.step === step)?.slices.map((slice) =>
          store.addSlice(slice)
        ) ?? []
      ),
    })),
    images: store.images,
  };
}
