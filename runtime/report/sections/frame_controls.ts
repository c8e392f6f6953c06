import { type Markup, markup } from "../drawing/markup.ts";
import { formatQuantity } from "../drawing/notation.ts";
import type { ReportData } from "../report_data.ts";
import { picker } from "./section.ts";

/** A choice of field and of frame, set to the first field in the last frame. */
export function frameControls(
  fieldNames: readonly string[],
  frameCount: number,
): Markup {
  const last = frameCount - 1;
  const single = last === 0 && " hidden";
  const bare = fieldNames.length === 0 && " hidden";
  const field = picker("field", fieldNames, 0);
  return markup`<div class="controls scripted">
    <label${bare}>Field ${field}</label>
    <label${single}>Frame <input name="frame" type="range" min="0" max="${last}" value="${last}"></label>
    <output></output>
    <label${
    single || bare
  }><input name="common" type="checkbox"> One scale for all frames</label>
  </div>`;
}

export function frameCaption(
  { columns }: ReportData,
  step: number,
  time: number,
): string {
  const unit = columns.find(({ name }) => name === "t")?.unit ?? "";
  return `step ${step}, t = ${formatQuantity(time, unit, 4)}`;
}
