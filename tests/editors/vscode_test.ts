import { deepEqual, equal, ok } from "node:assert/strict";
import { runInNewContext } from "node:vm";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import manifest from "../../editors/vscode/package.json" with { type: "json" };
import { tokenize } from "../../dsl/syntax/tokenize.ts";
import * as t from "../../dsl/syntax/tokens.ts";
import { modelsIn } from "../../scripts/cli/verify.ts";
import { inProject } from "../support/models.ts";

const read = (path: string): string =>
  Deno.readTextFileSync(inProject(`editors/vscode/${path}`));

const [{ path, scopeName }] = manifest.contributes.grammars;
await oniguruma.loadWASM(
  Deno.readFileSync(
    new URL("onig.wasm", import.meta.resolve("vscode-oniguruma")),
  ).buffer,
);
const grammar = (await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: () =>
    Promise.resolve(textmate.parseRawGrammar(read(path), path)),
}).loadGrammar(scopeName))!;

function scopesOf(line: string): [text: string, scope: string][] {
  return grammar.tokenizeLine(line, textmate.INITIAL).tokens.map((token) => [
    line.slice(token.startIndex, token.endIndex),
    token.scopes.at(-1)!.replace(/\.lamina$/, ""),
  ]);
}

Deno.test("the grammar tells keywords, names and units by their place", () => {
  for (
    const [line, text, scope] of [
      ["## doc", "## doc", "comment.line.documentation"],
      ['use "a#b.mat" # c', '"a#b.mat"', "string.quoted.double"],
      ["param μ = 2 GPa", "μ", "variable.other"],
      ["param μ = 2 GPa", "GPa", "keyword.other.unit"],
      ["let a = 1e-3 [1/s]", "[1/s]", "keyword.other.unit"],
      ["param nu = 0.3 in (0, 1)", "in", "keyword.other"],
      ["let a = if b > 1 then 2 else 3", "then", "keyword.control"],
      ["let a = 2 * energy", "energy", "variable.other"],
      ["  energy -a", "energy", "keyword.other"],
      ["  a1 for k in 1..3", "a1", "variable.other"],
      ["  state ep: deviatoric", "deviatoric", "support.type"],
      ["study s: fit {", "fit", "support.type"],
      ["load { steps 2; others free }", "steps", "keyword.other"],
      ['author "A"', "author", "keyword.other"],
      ["material J2 {", "J2", "entity.name.type"],
      ["let a = sqrt(F)", "sqrt", "entity.name.function"],
    ]
  ) equal(new Map(scopesOf(line)).get(text), scope, line);
});

Deno.test("the grammar and the lexer find the same numbers and texts in every model", () => {
  for (const file of modelsIn(inProject("models"))) {
    for (const text of Deno.readTextFileSync(file).split("\n")) {
      const scopes = scopesOf(text);
      // A unit in brackets is one token of the grammar's, with any numbers in it.
      if (/\d\s*\[/.test(text)) continue;
      deepEqual(
        scopes.filter(([, scope]) => /^(constant.numeric|string)/.test(scope))
          .map(([found]) => found),
        tokenize({ file, text }, [])
          .filter(({ tokenType }) => [t.Numeral, t.Text].includes(tokenType))
          .map(({ image }) => image),
        text,
      );
    }
  }
});

Deno.test("the extension starts and stops the configured command, in a mock of VS Code", async () => {
  const calls: unknown[] = [];
  class LanguageClient {
    constructor(
      _id: string,
      _name: string,
      server: { command: string; args: string[] },
    ) {
      calls.push(server.command, ...server.args);
    }
    start = () => calls.push("started");
    stop = () => calls.push("stopped");
  }
  const modules: Record<string, unknown> = {
    "vscode-languageclient/node": { LanguageClient },
    "node:process": { platform: "linux" },
    vscode: {
      workspace: {
        createFileSystemWatcher: () => ({}),
        getConfiguration: (section: string) => ({
          get(key: string): string[] {
            ok(
              `${section}.${key}` in
                manifest.contributes.configuration.properties,
            );
            return ["npx", "lamina"];
          },
        }),
      },
    },
  };
  const exports: Record<string, (context?: unknown) => unknown> = {};
  runInNewContext(read(manifest.main), {
    exports,
    require: (name: string) => modules[name],
  });
  await exports.activate({ subscriptions: [] });
  await exports.deactivate();
  deepEqual(calls, ["npx", "lamina", "lsp", "started", "stopped"]);
  ok(
    JSON.parse(read(manifest.contributes.languages[0].configuration)).comments,
  );
});
