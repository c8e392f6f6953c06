import { equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { countSteps } from "../../dsl/check/study/sequence.ts";
import { format } from "../../dsl/format/format.ts";
import { tokenize } from "../../dsl/syntax/tokenize.ts";
import { doubtsAbout } from "../../dsl/update/doubts/mod.ts";
import { CompileError, InputError } from "../../mod.ts";
import { renderCard } from "../../runtime/card/card.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { runStudy } from "../../runtime/run/run_study.ts";
import { inProject } from "../support/models.ts";

const tokensOf = (text) => tokenize({ file: "", text }, []);
const STRAYS = tokensOf(
  `0 1 2 3 0.5 1e-300 1e300 1e999 inf pi I t x eps F + - * / ^ : ' .. , ( ) [ ] < ==
  abs pos norm sqrt log exp min max sum old rate frozen dev tr det inv logm eigvals
  scalar vector tensor symmetric deviatoric energy dissipation require field state`,
);

/** A file of the library, with one short study in place of its own. */
export function studied(file, material) {
  const text = Deno.readTextFileSync(inProject(`models/materials/${file}`))
    .replace(/^study .*?^\}/gms, "");
  const load = /\beps\b/.test(text) ? "eps_11 -> 0.01" : "F_11 -> 1.05";
  return `${text}\nstudy s: point {
    material ${material}
    load { steps 2; ${load}; others free }
  }\n`;
}

/** Most edits swap like for like, or few mutants would get past the parser. */
function mutated(text, edits) {
  const tokens = tokensOf(text);
  const pieces = tokens.map(({ image }) => image);
  for (const [how, place, choice] of edits) {
    const at = place % tokens.length;
    const pick = (from) => from[choice % from.length].image;
    const alike = (from) =>
      [tokens[at], ...from].filter((one) =>
        one.tokenType === tokens[at].tokenType
      );
    if (how === "own") pieces[at] = pick(alike(tokens));
    if (how === "alike") pieces[at] = pick(alike(STRAYS));
    if (how === "any") pieces[at] = pick(STRAYS);
    if (how === "drop") pieces[at] = "";
    if (how === "drop line") {
      const start = pieces.lastIndexOf("\n", at);
      pieces.fill("", start + 1, pieces.indexOf("\n", at));
    }
  }
  return pieces.join(" ");
}

export function mutantsOf(texts) {
  const edit = fc.tuple(
    fc.constantFrom("own", "own", "alike", "alike", "any", "drop", "drop line"),
    fc.nat(99999),
    fc.nat(99999),
  );
  return fc.noShrink(fc.noBias(fc.tuple(
    fc.constantFrom(...texts),
    fc.array(edit, { minLength: 1, maxLength: 2 }),
  ))).map(([text, edits]) => mutated(text, edits));
}

/** Takes a text as far as it goes, and says how far. Only bad input may stop it. */
export async function fateOf(text) {
  const source = { file: inProject("models/materials/mutant.mat"), text };
  try {
    const formatted = format(source);
    equal(format({ ...source, text: formatted }), formatted);
    const model = await loadModel(source);
    doubtsAbout(model.materials);
    renderCard(model, []);
    const study = model.studies.at(-1);
    if (study?.kind !== "point" || countSteps(study.loads) > 9) {
      return "checked";
    }
    return (await runStudy(model, study, { backend: "js" })).status;
  } catch (error) {
    if (!(error instanceof CompileError || error instanceof InputError)) {
      throw error;
    }
    ok(!/undefined|\[object|too deeply/.test(error.message), error.message);
    return "refused";
  }
}
