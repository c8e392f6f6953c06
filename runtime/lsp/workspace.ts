import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocuments } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Host } from "../../dsl/check/host.ts";
import { loadModules, type Module } from "../../dsl/check/modules.ts";
import { Problems } from "../../dsl/check/problems.ts";
import { analyse, type Analysis } from "../../dsl/editor/analysis.ts";
import type { Source } from "../../dsl/syntax/source.ts";
import { fileHost } from "../files/host.ts";

/** An open document as it is now. */
export interface View {
  readonly module: Module;
  readonly host: Host;
  /** Checks the document when first asked. */
  analysis(): Promise<Analysis>;
}

/** A document that has no file stands in the server's folder. */
function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return resolve(encodeURIComponent(uri));
  }
}

function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return path;
  }
}

/** Offsets stay those of the editor: the lexer takes a CR before an LF for a space. */
function textIn(document: TextDocument): string {
  return document.getText().replace(/\r(?!\n)/g, "\n");
}

/** The files, with the editor's text in place of those that it has open. */
export class Workspace {
  readonly #views = new Map<string, View>();

  constructor(readonly documents: TextDocuments<TextDocument>) {}

  /** After any change, since any document may use the file that changed. */
  forget(): void {
    this.#views.clear();
  }

  uriOf({ file }: Source): string {
    return this.#opened(file)?.uri ?? pathToFileURL(file).href;
  }

  view(document: TextDocument): View {
    const known = this.#views.get(document.uri);
    if (known) return known;
    const source = { file: pathOf(document.uri), text: textIn(document) };
    const host = this.#hostOf(source);
    let analysis: Promise<Analysis> | undefined;
    const view = {
      host,
      module: loadModules(source, host, new Problems()).at(-1)!,
      analysis: () => analysis ??= analyse(source, host),
    };
    this.#views.set(document.uri, view);
    return view;
  }

  #opened(file: string): TextDocument | undefined {
    return this.documents.all().find(({ uri }) =>
      realPath(pathOf(uri)) === realPath(file)
    );
  }

  #hostOf(root: Source): Host {
    const disk = fileHost(root);
    const edited = new Map([[root, root]]);
    return {
      ...disk,
      readModel: (path, from) => {
        const saved = disk.readModel(path, from);
        if (!edited.has(saved)) {
          const open = this.#opened(saved.file);
          edited.set(saved, open ? { ...saved, text: textIn(open) } : saved);
        }
        return edited.get(saved)!;
      },
    };
  }
}
