import type { Crystallography, Twin } from "../../relax/crystallography.ts";
import { type Content, type Markup, markup } from "../drawing/markup.ts";
import type { ReportData } from "../report_data.ts";
import type { Section } from "./section.ts";

export function crystallographySection(data: ReportData): Section | undefined {
  const { crystallography } = data;
  if (!crystallography || crystallography.names.length < 2) return undefined;
  const { names, twins, habitPlanes } = crystallography;
  const pair = ({ wells: [i, j] }: Twin): string => `${names[i]} : ${names[j]}`;
  const twinRows = twins.map((twin, k) =>
    row([k + 1, pair(twin)], [vector(twin.normal), vector(twin.jump)])
  );
  const planeRows = habitPlanes.map((
    { parent, twin, fraction, jump, normal },
  ) =>
    row([names[parent], `${numberOf(twin, twins)} (${pair(twin)})`], [
      fixed(fraction),
      Math.hypot(...jump) === 0 ? "any" : vector(normal),
      vector(jump),
    ])
  );
  const body = markup`${middleTable(crystallography)}${
    listing(
      "Twins",
      "Q Uⱼ − Uᵢ = a ⊗ n for a rotation Q, with n at rest.",
      headings(["", "Wells i : j"], ["Normal n", "Jump a"]),
      twinRows,
    )
  }${
    listing(
      "Habit planes",
      "R (Uᵢ + f a ⊗ n) − U = b ⊗ m for a rotation R and a parent U that is a multiple of a rotation; f is the fraction of well j. Where a whole interval of fractions fits, its ends and its middle are listed.",
      headings(["Parent", "Twin"], ["Fraction f", "Normal m", "Jump b"]),
      planeRows,
    )
  }`;
  return { id: "crystallography", title: "Crystallography", body };
}

function middleTable({ names, middle, twins }: Crystallography): Markup {
  const joined = new Set(
    twins.flatMap(({ wells: [i, j] }) => [`${i} ${j}`, `${j} ${i}`]),
  );
  const rows = middle.map((values, i) =>
    row(
      [names[i]],
      values.map((value, j) => {
        const text = i !== j && value.toFixed(5);
        return joined.has(`${i} ${j}`) ? markup`<b>${text}</b>` : text;
      }),
    )
  );
  return listing(
    "Middle eigenvalues",
    "Of the stretch from the row’s well to the column’s. Two wells meet along a plane only if it is 1 (in bold).",
    headings([""], names),
    rows,
    "",
  );
}

function listing(
  title: string,
  explanation: string,
  head: Markup,
  rows: readonly Markup[],
  count: string = ` (${rows.length || "none"})`,
): Markup {
  return markup`<h3>${title}${count}</h3><p class="quiet">${explanation}</p>${
    rows.length > 0 &&
    markup`<div class="long" tabindex="0"><table>${head}${rows}</table></div>`
  }`;
}

/** By value, since a crystallography that was copied no longer shares its twins. */
function numberOf({ wells, normal }: Twin, twins: readonly Twin[]): number {
  return 1 +
    twins.findIndex((twin) =>
      twin.wells.every((well, k) => well === wells[k]) &&
      twin.normal.every((entry, k) => entry === normal[k])
    );
}

function headings(
  texts: readonly string[],
  numbers: readonly string[],
): Markup {
  return markup`<tr>${texts.map((text) => markup`<th>${text}</th>`)}${
    numbers.map((text) => markup`<th class="number">${text}</th>`)
  }</tr>`;
}

function row(texts: readonly Content[], numbers: readonly Content[]): Markup {
  return markup`<tr>${texts.map((text) => markup`<td>${text}</td>`)}${
    numbers.map((text) => markup`<td class="number">${text}</td>`)
  }</tr>`;
}

function vector(entries: readonly number[]): Markup[] {
  return entries.map((entry) => markup`<span>${fixed(entry)}</span> `);
}

function fixed(value: number): string {
  const text = value.toFixed(5);
  return +text === 0 ? "0" : text.replace("-", "−");
}
