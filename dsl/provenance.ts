import type { Diagnostic } from "./syntax/diagnostic.ts";
import { positionOf, type Span } from "./syntax/source.ts";
import type { Setting, Statement } from "./syntax/tree.ts";

/** What a file says of where it comes from. */
export interface Provenance {
  readonly authors?: readonly string[];
  readonly licence?: string;
  readonly citations?: readonly string[];
  readonly version?: string;
}

const KEYS = new Map<string, keyof Provenance>([
  ["author", "authors"],
  ["licence", "licence"],
  ["license", "licence"],
  ["citation", "citations"],
  ["version", "version"],
]);

const EXAMPLES: Readonly<Record<keyof Provenance, string>> = {
  authors: "Name or group",
  licence: "CC-BY-4.0",
  citations: "Author (year), title",
  version: "1.0.0",
};

export const PROVENANCE_WORDS: readonly string[] = [...KEYS.keys()];

/** `version = 2` is not one: it is a parameter that lacks its keyword. */
export function isProvenance(line: Statement): boolean {
  return line.kind === "setting" && KEYS.has(line.word.text) &&
    (line.assigned?.value.kind ?? "text") === "text";
}

/** The texts of a line that holds nothing else, or none. */
function textsOf({ args, assigned, clauses, body }: Setting): string[] {
  const texts = args.map((e) => e.kind === "text" ? e.value.trim() : "");
  return assigned || body || clauses.length > 0 || texts.includes("")
    ? []
    : texts;
}

/** Reads the top-level lines of one file. Undefined if it has none of this kind. */
export function readProvenance(
  statements: readonly Statement[],
  report: (diagnostic: Diagnostic) => void,
): Provenance | undefined {
  const found = new Map<keyof Provenance, { span: Span; texts: string[] }>();
  for (const line of statements) {
    if (line.kind !== "setting" || !isProvenance(line)) continue;
    const { span, word: { text: word } } = line;
    const key = KEYS.get(word)!;
    const single = key === "licence" || key === "version";
    const [texts, first] = [textsOf(line), found.get(key)];
    if (texts.length === 0 || single && texts.length > 1) {
      report({
        severity: "error",
        span,
        message: `'${word}' takes ${single ? "one text" : "text"} in quotes`,
        hint: `write: ${word} "${EXAMPLES[key]}"`,
      });
    } else if (!first) found.set(key, { span, texts });
    else if (!single) first.texts.push(...texts);
    else {
      report({
        severity: "error",
        span,
        message: `the ${key} is already given on line ${
          positionOf(first.span).line
        }`,
      });
    }
  }
  return found.size === 0 ? undefined : {
    authors: found.get("authors")?.texts,
    licence: found.get("licence")?.texts[0],
    citations: found.get("citations")?.texts,
    version: found.get("version")?.texts[0],
  };
}
