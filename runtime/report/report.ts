import { type Markup, markup } from "./drawing/markup.ts";
import { renderDocument } from "./document.ts";
import laminateStyle from "./laminate.css" with { type: "text" };
import meshStyle from "./mesh.css" with { type: "text" };
import type { Payload } from "./payload.ts";
import type { ReportData } from "./report_data.ts";
import { pageScript } from "./script.ts";
import { convergenceSection } from "./sections/convergence.ts";
import { crystallographySection } from "./sections/crystallography.ts";
import { curvesSection } from "./sections/curves.ts";
import { expectationsSection } from "./sections/expectations.ts";
import { fieldsSection } from "./sections/fields.ts";
import { fitSection } from "./sections/fit.ts";
import { header } from "./sections/header.ts";
import { meshSection, modeSection } from "./sections/mesh.ts";
import { parametersSection } from "./sections/parameters.ts";
import { poleFiguresSection } from "./sections/pole_figures.ts";
import { relaxationSection } from "./sections/relaxation.ts";
import { sourceSection } from "./sections/source.ts";
import { stiffnessSection } from "./sections/stiffness.ts";

const SECTIONS = [
  fitSection,
  relaxationSection,
  meshSection,
  modeSection,
  convergenceSection,
  curvesSection,
  fieldsSection,
  crystallographySection,
  stiffnessSection,
  poleFiguresSection,
  expectationsSection,
  parametersSection,
  sourceSection,
];

/** The text of `report.html`: one page that works offline and requests nothing. */
export function renderReport(data: ReportData): string {
  const sections = SECTIONS.flatMap((section) => section(data) ?? []);
  const payload = Object.assign({}, ...sections.map(({ payload }) => payload));
  const withMesh = "mesh" in payload || "mode" in payload;
  const withLaminate = "relaxation" in payload;
  const withWells = data.crystallography !== undefined;
  const style = (withMesh ? meshStyle : "") +
    (withLaminate || withWells ? laminateStyle : "");
  const bodies = sections.map(({ id, title, body }) =>
    markup`<section id="${id}"><h2>${title}</h2>${body}</section>\n`
  );
  const body = markup`${header(data, sections)}
<main>${bodies}</main>
<script id="payload" type="application/json">${inertJson(payload)}</script>
<script>${{ html: pageScript(withMesh, withLaminate) }}</script>`;
  return renderDocument({ title: data.study, body, style, scripted: true });
}

/** Entities mean nothing inside a script element, and only `<` can end one. */
function inertJson(payload: Payload): Markup {
  return { html: JSON.stringify(payload).replaceAll("<", "\\u003c") };
}
