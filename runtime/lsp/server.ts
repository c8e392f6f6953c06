import process from "node:process";
import * as lsp from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { completionsAt } from "../../dsl/editor/completion.ts";
import { definitionAt } from "../../dsl/editor/definition.ts";
import { hoverAt } from "../../dsl/editor/hover.ts";
import { format } from "../../dsl/format/format.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { rangeOf, shown } from "./diagnostics.ts";
import { type View, Workspace } from "./workspace.ts";

/** Milliseconds without a keystroke, before documents are checked. */
const PAUSE = 150;

const KINDS = {
  value: lsp.CompletionItemKind.Variable,
  function: lsp.CompletionItemKind.Function,
  material: lsp.CompletionItemKind.Class,
  keyword: lsp.CompletionItemKind.Keyword,
  unit: lsp.CompletionItemKind.Unit,
};

function publishDiagnostics(
  connection: lsp.Connection,
  workspace: Workspace,
): void {
  const { documents } = workspace;
  let [round, timer]: [number, ReturnType<typeof setTimeout>?] = [0];
  const publish = async (mine: number, first?: string): Promise<void> => {
    const others = documents.keys().filter((uri) => uri !== first);
    for (const uri of first ? [first, ...others] : others) {
      const document = documents.get(uri);
      if (!document) continue;
      let diagnostics: lsp.Diagnostic[];
      try {
        const { module, analysis } = workspace.view(document);
        diagnostics = (await analysis()).diagnostics
          .map((one) => shown(workspace, module, one));
      } catch (error) {
        const range = lsp.Range.create(0, 0, 0, 0);
        const message = `this file could not be checked: ${error}`;
        const severity = lsp.DiagnosticSeverity.Error;
        diagnostics = [{ source: "lamina", range, severity, message }];
      }
      if (mine !== round) return;
      const { version } = document;
      await connection.sendDiagnostics({ uri, version, diagnostics });
    }
  };
  const changed = (uri?: string): void => {
    workspace.forget();
    clearTimeout(timer);
    const mine = ++round;
    timer = setTimeout(() => publish(mine, uri), PAUSE);
  };
  documents.onDidChangeContent(({ document }) => changed(document.uri));
  documents.onDidSave(({ document }) => changed(document.uri));
  documents.onDidClose(({ document: { uri } }) => {
    connection.sendDiagnostics({ uri, diagnostics: [] });
    changed();
  });
  connection.onDidChangeWatchedFiles(() => changed());
}

function formatting(document: TextDocument): lsp.TextEdit[] | null {
  const source = { file: document.uri, text: document.getText() };
  try {
    const text = format(source);
    const whole = rangeOf({ source, start: 0, end: source.text.length });
    return text === source.text ? [] : [lsp.TextEdit.replace(whole, text)];
  } catch (error) {
    if (error instanceof CompileError) return null;
    throw error;
  }
}

/** Speaks the Language Server Protocol on standard input and output, until the client leaves. */
export function serve(): void {
  const connection = lsp.createConnection(process.stdin, process.stdout);
  const documents = new lsp.TextDocuments(TextDocument);
  const workspace = new Workspace(documents);
  const atCursor =
    <R>(answer: (view: View, offset: number) => R) =>
    ({ textDocument, position }: lsp.TextDocumentPositionParams): R | null => {
      const document = documents.get(textDocument.uri);
      if (!document) return null;
      return answer(workspace.view(document), document.offsetAt(position));
    };

  connection.onInitialize(() => ({
    serverInfo: { name: "lamina" },
    capabilities: {
      textDocumentSync: {
        openClose: true,
        save: true,
        change: lsp.TextDocumentSyncKind.Incremental,
      },
      hoverProvider: true,
      definitionProvider: true,
      documentFormattingProvider: true,
      completionProvider: {},
    },
  }));
  connection.onHover(atCursor(async ({ module, analysis }, offset) => {
    const hover = hoverAt(module, await analysis(), offset);
    return hover && {
      range: rangeOf(hover.span),
      contents: { kind: lsp.MarkupKind.Markdown, value: hover.markdown },
    };
  }));
  connection.onDefinition(atCursor(({ module, host }, offset) => {
    const span = definitionAt(module, host, offset);
    return span && { uri: workspace.uriOf(span.source), range: rangeOf(span) };
  }));
  connection.onCompletion(
    atCursor(({ module }, offset) =>
      completionsAt(module, offset)
        .map((one) => ({ ...one, kind: KINDS[one.kind] }))
    ),
  );
  connection.onDocumentFormatting(({ textDocument }) => {
    const document = documents.get(textDocument.uri);
    return document && formatting(document);
  });
  publishDiagnostics(connection, workspace);
  documents.listen(connection);
  connection.listen();
}
