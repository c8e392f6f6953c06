import { basename } from "node:path";
import { ofKind } from "../../dsl/check/statements.ts";
import type { Material, Named } from "../../dsl/material.ts";
import { textOf } from "../../dsl/syntax/source.ts";
import type {
  Expression,
  Interval,
  Statement,
  Word,
} from "../../dsl/syntax/tree.ts";
import { equationsOf } from "../../dsl/typeset/equations.ts";
import { Typesetter } from "../../dsl/typeset/expression.ts";
import { texOfName } from "../../dsl/typeset/names.ts";
import { reachedFrom } from "../../dsl/typeset/reached.ts";
import { type Content, type Markup, markup } from "../report/drawing/markup.ts";
import { typesetUnit } from "../report/drawing/notation.ts";
import type { LoadedModel } from "../run/load_model.ts";
import { math } from "./math.ts";

const KINEMATICS = {
  small: "Small strain",
  finite: "Finite strain",
  none: "No mechanics",
};

function table(
  title: string,
  heads: readonly string[],
  rows: readonly (readonly Content[])[],
): Content {
  const lines = rows.map((cells) =>
    markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`
  );
  return rows.length > 0 &&
    markup`<h3>${title}</h3><div class="scrolls"><table><tr>${
      heads.map((head) => markup`<th>${head}</th>`)
    }</tr>${lines}</table></div>`;
}

/** The cells that parameters and states have in common. */
function cells(
  set: Typesetter,
  line: { name: Word; range?: Interval; doc: string },
  value: Expression | undefined,
  resolved: readonly Named[],
): Content[] {
  const { name: { text }, range, doc } = line;
  return [
    markup`<code>${text}</code>`,
    math(texOfName(text), text),
    value ? math(set.tex(value), textOf(value.span)) : "0",
    typesetUnit(resolved.find(({ name }) => name === text)?.unit ?? "") || "–",
    range ? math(set.interval(range), textOf(range.span)) : "–",
    doc,
  ];
}

function equations(set: Typesetter, lines: readonly Statement[]): Markup {
  const rows = equationsOf(set, lines).map(({ label, tex, text, doc }) =>
    markup`<tr><th>${label}</th><td>${math(tex, text)}${
      doc && markup`<p class="quiet">${doc}</p>`
    }</td></tr>\n`
  );
  return markup`<div class="scrolls"><table class="equations">${rows}</table></div>`;
}

/** A material as declared, with the top-level lines that it depends on. */
export function materialSection(
  model: LoadedModel,
  material: Material,
): Markup {
  const { source, start } = material.span;
  const module = model.modules.find((one) => one.source === source)!;
  const { body, doc } = ofKind(module.statements, "material")
    .find(({ name }) => name.span.start === start)!;
  const lines = [...body, ...reachedFrom(body, module)];
  const set = new Typesetter(
    new Set(ofKind(lines, "fn").map(({ name }) => name.text)),
  );
  const parameters = ofKind(lines, "param").map((line) =>
    cells(
      set,
      line,
      line.value,
      body.includes(line) ? material.parameters : model.parameters,
    )
  );
  const states = ofKind(body, "state", "field").map((line) => {
    const { kind, type, count, conserved, initial } = line;
    const what = [
      type.text + (count ? `[${textOf(count.span)}]` : ""),
      ...conserved ? ["conserved"] : [],
      ...kind === "field" ? ["field"] : [],
    ].join(" ");
    const known = [...material.outputs, ...material.fields];
    return cells(set, line, initial, known).toSpliced(2, 0, what);
  });
  const rest = ["SI unit", "Range", "Meaning"];
  return markup`${doc && markup`<p class="lead">${doc}</p>`}
    <p class="quiet">${KINEMATICS[material.kinematics]}, from <code>${
    basename(source.file)
  }</code></p>
    ${equations(set, lines)}
    ${table("Parameters", ["Name", "Symbol", "Default", ...rest], parameters)}
    ${table("States", ["Name", "Symbol", "Type", "Initial", ...rest], states)}`;
}
