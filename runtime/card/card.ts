import { basename, parse } from "node:path";
import type { Provenance } from "../../dsl/provenance.ts";
import { type Content, type Markup, markup } from "../report/drawing/markup.ts";
import { renderDocument } from "../report/document.ts";
import type { LoadedModel } from "../run/load_model.ts";
import cardStyle from "./card.css" with { type: "text" };
import { materialSection } from "./material_section.ts";
import { trialFigures } from "./trial_figures.ts";
import { distinctMaterials, sameDeclaration, type Trial } from "./trials.ts";

function fact(label: string, ...values: (string | undefined)[]): Content {
  const given = values.filter((value) => value !== undefined);
  return given.length > 0 &&
    markup`<div><dt>${label}</dt>${
      given.map((value) => markup`<dd>${value}</dd>`)
    }</div>`;
}

function facts(stated: Provenance = {}): Content {
  const { authors = [], licence, citations = [], version } = stated;
  return [
    fact(authors.length > 1 ? "Authors" : "Author", ...authors),
    fact("Licence", licence ?? "not stated"),
    fact("Version", version),
    fact("Cite", ...citations),
  ];
}

/** The `##` comments above a file's `mat`, `use` and provenance lines. */
function introduction({ modules }: LoadedModel): Markup[] {
  return modules.at(-1)!.statements
    .filter(({ kind, doc }) => doc && (kind === "setting" || kind === "use"))
    .map(({ doc }) => markup`<p>${doc}</p>`);
}

function filesSection({ sources, provenance }: LoadedModel): Markup[] {
  return sources.toReversed().map((source, k) => {
    const lines = source.text.trimEnd().split("\n")
      .map((line) => markup`<span class="line">${line}\n</span>`);
    const stated = k > 0 && provenance.get(source);
    return markup`<h3><code>${basename(source.file)}</code></h3>
      ${stated && markup`<dl>${facts(stated)}</dl>`}
      <details><summary>Text</summary><pre class="listing">${lines}</pre></details>`;
  });
}

/** A model card: one page that runs no script and requests nothing. */
export function renderCard(
  model: LoadedModel,
  trials: readonly Trial[],
): string {
  const root = model.sources.at(-1)!;
  const { name } = parse(root.file);
  const sections = [
    ...distinctMaterials(model).map((material, k) => ({
      id: `material-${k + 1}`,
      title: material.name,
      body: [
        materialSection(model, material),
        trials.filter((trial) => sameDeclaration(trial.material, material))
          .map(trialFigures),
      ],
    })),
    { id: "files", title: "Files", body: filesSection(model) },
  ];
  const links = sections.map(({ id, title }) =>
    markup`<a href="#${id}">${title}</a>`
  );
  const bodies = sections.map(({ id, title, body }) =>
    markup`<section id="${id}"><h2>${title}</h2>${body}</section>\n`
  );
  const body = markup`<header>
<nav><b>Lamina</b>${links}</nav>
<div class="headline"><h1>${name}</h1><span class="kind">model card</span></div>
${introduction(model)}
<dl>${facts(model.provenance.get(root))}${
    fact("Model hash", model.hash.slice(0, 12))
  }${fact("Bundle", model.bundle)}</dl>
</header>
<main>${bodies}</main>`;
  return renderDocument({ title: name, body, style: cardStyle });
}
