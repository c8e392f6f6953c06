import { type IToken, tokenMatcher } from "chevrotain";
import { BUILT_INS } from "../check/built_in/mod.ts";
import type { Module } from "../check/modules.ts";
import { UNITS } from "../check/units.ts";
import { closes, opens } from "../format/indent.ts";
import { endOf } from "../format/lines.ts";
import { tokenize } from "../syntax/tokenize.ts";
import * as t from "../syntax/tokens.ts";
import {
  type Declaration,
  type Namespace,
  parametersOf,
  visibleAt,
  wellEntriesAt,
} from "./declarations.ts";
import { signatureOf } from "./hover.ts";
import * as words from "./vocabulary.ts";

export interface Completion {
  readonly label: string;
  readonly kind: Namespace | "keyword" | "unit";
  readonly detail?: string;
  readonly documentation?: string;
}

function plain(
  kind: Completion["kind"],
  labels: Iterable<string>,
): Completion[] {
  return [...labels].map((label) => ({ label, kind }));
}

function offered(declaration: Declaration): Completion {
  return {
    label: declaration.name.text,
    kind: declaration.namespace,
    detail: signatureOf(declaration),
    documentation: declaration.line?.doc || undefined,
  };
}

/** The tokens before the word being typed; none in a comment or in quotes. */
function tokensBefore(text: string): IToken[] | undefined {
  const line = text.slice(text.lastIndexOf("\n") + 1);
  if (/[#"“]/.test(line.replace(/"[^"]*"|“[^”]*”/g, ""))) return undefined;
  const tokens = tokenize({ file: "", text }, []);
  const last = tokens.at(-1);
  const typing = last && endOf(last) === text.length &&
    /^[\p{L}_]/u.test(last.image);
  return typing ? tokens.slice(0, -1) : tokens;
}

/** The words that can start a line in the block that follows `head`. */
function starters(head?: readonly IToken[]): readonly string[] {
  if (!head) return words.TOP_WORDS;
  const [first, , , type] = head.map(({ image }) => image);
  if (first === "material") return words.MATERIAL_WORDS;
  if (first === "study") return words.STUDY_WORDS.get(type) ?? [];
  if (first === "curve") return words.CURVE_WORDS;
  return first === "load" ? words.LOAD_WORDS : ["load", "repeat"];
}

/** The tokens of the last statement, and for each open bracket those of its own up to it. */
function surroundings(
  tokens: readonly IToken[],
): { line: IToken[]; open: IToken[][] } {
  let line: IToken[] = [];
  let open: IToken[][] = [];
  const isBlock = (head: IToken[]): boolean => head.at(-1)!.image === "{";
  for (const token of tokens) {
    const ends = token.tokenType === t.RightBrace ||
      token.tokenType === t.Semicolon || token.tokenType === t.LineBreak &&
        open.every(isBlock);
    if (ends) open = open.filter(isBlock);
    if (token.tokenType !== t.LineBreak) line.push(token);
    if (opens(token)) open.push([...line]);
    if (closes(token)) open.pop();
    if (ends || token.tokenType === t.LeftBrace) line = [];
  }
  return { line, open };
}

/** What may be typed at a place. The line is seldom whole, so this goes by its tokens. */
export function completionsAt(module: Module, offset: number): Completion[] {
  const tokens = tokensBefore(module.source.text.slice(0, offset));
  if (!tokens) return [];
  const { line, open } = surroundings(tokens);
  const [first, last, head] = [line[0]?.image, line.at(-1), open.at(-1)];
  if (!last) return plain("keyword", starters(head));
  if (last.tokenType === t.Dot) {
    return distinct(wellEntriesAt(module, offset).map(offered));
  }
  const inUnit = head?.at(-1)?.image === "[" &&
    head.at(-2)?.tokenType === t.Numeral;
  if (inUnit || last.tokenType === t.Numeral) {
    return [
      ...plain("unit", [...UNITS.keys()].filter((unit) => unit !== "1")),
      ...plain("keyword", inUnit ? [] : words.AFTER_VALUE),
    ];
  }
  if (line.length === 3 && last.tokenType === t.Colon) {
    if (first === "study") return plain("keyword", words.STUDY_WORDS.keys());
    if (first === "state" || first === "field") {
      return plain("keyword", words.STATE_TYPES);
    }
  }
  const visible = visibleAt(module, offset);
  const materials = visible.filter(({ namespace }) => namespace === "material");
  if (head && (first === "material" || first === "phase")) {
    const callee = head.at(-1)!.image === "(" && head.at(-2)?.image;
    if (line.length === 1 || callee === "relaxed" && last === head.at(-1)) {
      return distinct(materials.map(offered));
    }
    const material = materials.find(({ name }) => name.text === callee);
    if (material && (tokenMatcher(last, t.Comma) || last === head.at(-1))) {
      return parametersOf(material).map(offered);
    }
  }
  if (line.length === 1 && first === "others") {
    return plain("keyword", ["free", "fixed"]);
  }
  return distinct([
    ...visible.filter(({ namespace, line }) =>
      namespace !== "material" && line?.kind !== "study"
    ).map(offered),
    ...[...words.BUILT_IN_VALUES].map(([label, documentation]) => (
      { label, documentation, kind: "value" as const }
    )),
    ...[...BUILT_INS.keys()].map((label) => (
      {
        label,
        detail: words.builtInSignature(label),
        kind: "function" as const,
      }
    )),
    ...plain("keyword", ["if", "not", ...words.AFTER_VALUE]),
  ]);
}

function distinct(all: readonly Completion[]): Completion[] {
  return all.filter(({ label, kind }, at) =>
    all.findIndex((one) => one.label === label && one.kind === kind) === at
  );
}
