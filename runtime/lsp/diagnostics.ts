import * as lsp from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Module } from "../../dsl/check/modules.ts";
import type { Diagnostic } from "../../dsl/syntax/diagnostic.ts";
import { positionOf, type Source, type Span } from "../../dsl/syntax/source.ts";
import type { Workspace } from "./workspace.ts";

const texts = new WeakMap<Source, TextDocument>();

export function rangeOf({ source, start, end }: Span): lsp.Range {
  const text = texts.get(source) ?? TextDocument.create("", "", 0, source.text);
  texts.set(source, text);
  return { start: text.positionAt(start), end: text.positionAt(end) };
}

function reaches(module: Module, source: Source): boolean {
  const reached = new Set([module]);
  for (const { uses } of reached) uses.forEach((used) => reached.add(used));
  return reached.values().some((one) => one.source === source);
}

/** The call, or else the `use` line, through which a file meets a fault in another. */
function placeIn(module: Module, { span, via }: Diagnostic): Span {
  const { source, statements, uses } = module;
  if (span.source === source) return span;
  if (via?.source === source) return via;
  const lines = statements.filter(({ kind }) => kind === "use");
  // `uses` leaves out those that failed.
  const at = lines.length === uses.length
    ? uses.findIndex((used) => reaches(used, span.source))
    : -1;
  return lines[at]?.span ?? { source, start: 0, end: 0 };
}

/** A diagnostic as the document of `module` shows it. */
export function shown(
  workspace: Workspace,
  module: Module,
  diagnostic: Diagnostic,
): lsp.Diagnostic {
  const { severity, message, hint, span, via } = diagnostic;
  const foreign = span.source !== module.source;
  const other = foreign ? span : via;
  const prefix = foreign
    ? `${span.source.file}:${positionOf(span).line}: `
    : "";
  return {
    source: "lamina",
    range: rangeOf(placeIn(module, diagnostic)),
    severity: severity === "error"
      ? lsp.DiagnosticSeverity.Error
      : lsp.DiagnosticSeverity.Warning,
    message: `${prefix}${message}${hint ? `\n${hint}` : ""}`,
    relatedInformation: other && [{
      location: { uri: workspace.uriOf(other.source), range: rangeOf(other) },
      message: foreign ? message : "reached from here",
    }],
  };
}
