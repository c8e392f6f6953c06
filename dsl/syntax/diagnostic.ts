import { distance } from "fastest-levenshtein";
import { MOST } from "../limits.ts";
import { positionOf, type Span, textOf } from "./source.ts";

/** Something to tell the user about a place in a model. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly span: Span;
  /** What to do about it. */
  readonly hint?: string;
  /** The call or use through which the place was reached. */
  readonly via?: Span;
}

/** A model cannot be compiled. The message lists every diagnostic. */
export class CompileError extends Error {
  override readonly name = "CompileError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join("\n\n"));
  }
}

export const TOO_MANY_ERRORS: string =
  `there are more than ${MOST.errors} errors, so the rest is not checked`;

const WIDEST_EXCERPT = 160;
const MOST_CHOICES = 50;

function place(span: Span): string {
  const { line, column } = positionOf(span);
  return `${span.source.file}:${line}:${column}`;
}

/** `file:line:column: error: cause`, the source line, a caret and any hint. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { severity, message, span, hint, via } = diagnostic;
  const { line, column, before, after } = positionOf(span);
  // A line may be megabytes long. A character has at most two code units.
  const reach = 2 * WIDEST_EXCERPT;
  const indent = [...before.slice(-reach)]
    .slice(column > WIDEST_EXCERPT ? 1 - WIDEST_EXCERPT / 2 : 0);
  const shown = [...indent, ...after.slice(0, reach)].slice(0, WIDEST_EXCERPT);
  const room = shown.length - indent.length;
  const marked = [...textOf(span).slice(0, reach)].length;
  const width = Math.max(1, Math.min(marked, room));
  const gutter = " ".repeat(String(line).length + 1);
  return [
    `${place(span)}: ${severity}: ${message}`,
    ` ${line} | ${shown.join("").replace(/[^\P{Cc}\t]/gu, "?")}`,
    `${gutter} | ${indent.join("").replace(/[^\t]/gu, " ")}${
      "^".repeat(width)
    }`,
    ...(hint ? [`${gutter} = ${hint}`] : []),
    ...(via ? [`${gutter} = reached from ${place(via)}`] : []),
  ].join("\n");
}

/** A hint naming the candidate that `name` is a likely misspelling of, if any. */
export function suggest(
  name: string,
  candidates: Iterable<string>,
): string | undefined {
  const letters = (word: string): string => [...word].sort().join("");
  let best: string | undefined;
  let least = Math.max(1, Math.floor(name.length / 3)) + 0.5;
  for (const candidate of candidates) {
    if (candidate === name) continue;
    if (Math.abs(candidate.length - name.length) > least) continue;
    let cost = distance(name.toLowerCase(), candidate.toLowerCase());
    // Two swapped letters are one slip; a wholly different word is none.
    if (cost === 2 && letters(name) === letters(candidate)) cost = 0.9;
    if (cost < least && cost < Math.max(name.length, candidate.length)) {
      best = candidate;
      least = cost;
    }
  }
  return best && `did you mean '${best}'?`;
}

/** `suggest`, or else the list of choices. */
export function suggestOrList(
  name: string,
  candidates: Iterable<string>,
): string | undefined {
  const all = [...candidates];
  if (all.length === 0) return undefined;
  const rest = all.length > MOST_CHOICES ? ", ..." : "";
  return suggest(name, all) ??
    `the choices are: ${all.slice(0, MOST_CHOICES).join(", ")}${rest}`;
}
