import { deepEqual, equal, match, ok } from "node:assert/strict";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { inProject } from "../support/models.ts";
import { startLamina, until } from "../support/running_cli.ts";
import { scratch } from "../support/scratch.ts";

const LIBRARY = `## Half the square.
fn half(a) = a : a / 2
param G = 80 GPa
`;
const MODEL = `use "my lib/é.mat"
use "std/j2.mat"
fn twice(G) = 2 * G
material M {
  ## The shear modulus.
  param G = G
  param eta = 5 [MPa s]
  state ev: deviatoric
  let 𝜏 = 2 * G * (eps - ev); let n = sum(k for k in 1..3)
  energy twice(G) * half(eps - ev) + G * tr(eps)^2
  dissipation eta * half(rate(ev))
  output size = norm(𝜏)
}
study s: point {
  material M(eta = 1 [MPa s])
  load { eps_11 -> 1 %; others free }
  expect size = 0
}
study j: point { material J2; load { eps_11 -> 1 %; others free } }
`;

/** The place of the `|` in `marked`, where the rest of it first occurs in `text`. */
function placeOf(text: string, marked: string): lsp.Position {
  const at = text.indexOf(marked.replace("|", ""));
  ok(at >= 0, marked);
  const lines = text.slice(0, at + marked.indexOf("|")).split("\n");
  return { line: lines.length - 1, character: lines.at(-1)!.length };
}

Deno.test("lamina lsp serves a client", async (t) => {
  using folder = scratch({ "a.mat": "", "my lib/é.mat": LIBRARY });
  const [uri, library] = ["a.mat", "my lib/é.mat"]
    .map((name) => pathToFileURL(folder.at(name)).href);
  const child = startLamina(folder.path, ["lsp", "--stdio"]);
  const closed = once(child, "close");
  const client = lsp.createProtocolConnection(
    new lsp.StreamMessageReader(child.stdout),
    new lsp.StreamMessageWriter(child.stdin),
  );
  const published = new Map<string, lsp.PublishDiagnosticsParams>();
  client.onNotification(lsp.PublishDiagnosticsNotification.type, (params) => {
    published.set(params.uri, params);
  });
  client.listen();
  let [text, version] = [MODEL, 1];
  const open = (uri: string, text: string) =>
    client.sendNotification(lsp.DidOpenTextDocumentNotification.type, {
      textDocument: { uri, text, version, languageId: "lamina" },
    });
  const edit = (next: string) =>
    client.sendNotification(lsp.DidChangeTextDocumentNotification.type, {
      textDocument: { uri, version: ++version },
      contentChanges: [{ text: text = next }],
    });
  const diagnostics = (of: string = uri): Promise<lsp.Diagnostic[]> => {
    published.clear();
    return until(() => published.get(of)?.diagnostics, () => "diagnostics");
  };
  const at = (marked: string) => ({
    textDocument: { uri },
    position: placeOf(text, marked),
  });
  const hover = async (marked: string): Promise<string | undefined> =>
    ((await client.sendRequest(lsp.HoverRequest.type, at(marked)))
      ?.contents as lsp.MarkupContent)?.value;
  const definition = async (marked: string) => {
    const found = await client.sendRequest(
      lsp.DefinitionRequest.type,
      at(marked),
    ) as lsp.Location;
    return found && [found.uri, found.range.start];
  };
  const formatting = () =>
    client.sendRequest(lsp.DocumentFormattingRequest.type, {
      textDocument: { uri },
      options: { tabSize: 2, insertSpaces: true },
    });

  try {
    const { capabilities } = await client.sendRequest(
      lsp.InitializeRequest.type,
      { processId: Deno.pid, rootUri: null, capabilities: {} },
    );
    ok(capabilities.hoverProvider && capabilities.definitionProvider);
    await client.sendNotification(lsp.InitializedNotification.type, {});
    await open(uri, text);
    deepEqual(await diagnostics(), []);

    await t.step(
      "hover gives declaration, shape, unit and documentation",
      async () => {
        equal(
          await hover("+ |G * tr"),
          "```lamina\nparam G = G\n```\n\na scalar, in Pa\n\nThe shear modulus.",
        );
        for (
          const [marked, wanted] of [
            ["let |𝜏", /a 3×3 tensor, in Pa$/],
            ["state e|v", /a 3×3 tensor, dimensionless$/],
            ["M(|eta", /a scalar, in Pa s$/],
            ["|rate(ev)", /gives a 3×3 tensor, in 1\/s$/],
            ["|half(rate", /gives a scalar, in 1\/s\^2\n\nHalf the square\.$/],
            ["tr(|eps", /3×3 tensor, dimensionless\n\nThe small strain/],
            ["twice(|G) =", /a scalar, in Pa$/],
            ["material |M(", /material M\(G, eta\)/],
          ] as const
        ) match(await hover(marked) ?? marked, wanted);
        equal(await hover("The |shear"), undefined);
      },
    );

    await t.step("definitions follow scopes, and cross 'use'", async () => {
      for (
        const [from, to] of [
          ["+ |G * tr", "param |G"],
          ["2 * |G\n", "twice(|G"],
          ["sum(|k", "for |k"],
          ["norm(|𝜏", "let |𝜏"],
          ["material |M(", "material |M {"],
          ["M(|eta", "param |eta"],
          ["expect |size", "output |size"],
        ]
      ) deepEqual(await definition(from), [uri, placeOf(text, to)], from);
      for (
        const [from, to] of [
          ["G = |G", "param |G"],
          ["|half(eps", "fn |half"],
          ["my |lib", "|##"],
        ]
      ) {
        deepEqual(
          await definition(from),
          [library, placeOf(LIBRARY, to)],
          from,
        );
      }
      const j2 = inProject("models/materials/j2.mat");
      deepEqual(await definition("material |J2"), [
        pathToFileURL(j2).href,
        placeOf(Deno.readTextFileSync(j2), "material |J2"),
      ]);
      equal(await definition("|tr(eps"), null);
    });

    await t.step(
      "completion knows its place, in a line that is half typed",
      async () => {
        for (
          const [after, marked, wanted, unwanted] of [
            [
              "deviatoric\n",
              "energy sqrt(2 * e|",
              "eta ev half eps exp",
              "M a k",
            ],
            ["deviatoric\n", "diss|", "dissipation", "study eta"],
            ["deviatoric\n", "state q: |", "symmetric", "eta"],
            ["deviatoric\n", "param q = 3 M|", "MPa", "eta"],
            ["deviatoric\n", "well A: U = I; energy min(w.|", "U", "eta"],
            ["deviatoric\n", "# so e|", "", "eta"],
            ["point {\n", "material  |", "M J2 Voce", "half"],
            ["point {\n", "material J2(E = 1 GPa, |", "sy nu", "eta"],
            ["point {\n", "let q = 1 + |", "G twice", "eta"],
            ["point {\n", "loa|d", "load expect", "energy grid"],
          ]
        ) {
          await edit(
            MODEL.replace(after, `${after}${marked.replace("|", "")}\n`),
          );
          const items = await client.sendRequest(
            lsp.CompletionRequest.type,
            at(marked),
          ) as lsp.CompletionItem[];
          const offered = (words: string): string =>
            words.split(" ").filter((word) =>
              items.some(({ label }) => label === word)
            ).join(" ");
          deepEqual([offered(wanted), offered(unwanted)], [wanted, ""], marked);
        }
      },
    );

    await t.step(
      "errors are placed in UTF-16, also with CRLF, and hover goes on",
      async () => {
        await edit(
          MODEL.replace("2 * G * (eps", "2 * G * (esp").replaceAll(
            "\n",
            "\r\n",
          ),
        );
        const [error, ...rest] = await diagnostics();
        deepEqual([error.message, error.severity, error.range, rest], [
          "unknown name 'esp'\ndid you mean 'eps'?",
          lsp.DiagnosticSeverity.Error,
          { start: placeOf(text, "|esp"), end: placeOf(text, "esp|") },
          [],
        ]);
        match((await hover("dissipation |eta"))!, /in Pa s/);
      },
    );

    await t.step(
      "an unsaved fault in a used file shows at the 'use', until it is closed",
      async () => {
        await edit(`mat 1\n${MODEL}`);
        await open(library, `${LIBRARY}let b = (`);
        const [error] = await diagnostics();
        deepEqual(error.range.start, { line: 1, character: 0 });
        equal(error.relatedInformation![0].location.uri, library);
        await client.sendNotification(
          lsp.DidCloseTextDocumentNotification.type,
          {
            textDocument: { uri: library },
          },
        );
        deepEqual(await diagnostics(), []);
      },
    );

    await t.step("a document with no file is checked too", async () => {
      await open("untitled:Untitled-1", 'use "std/j2.mat"\nlet a = b');
      match(
        String((await diagnostics("untitled:Untitled-1"))[0].message),
        /name 'b'/,
      );
    });

    await t.step(
      "formatting gives edits, and none for a syntax error",
      async () => {
        await edit(MODEL.replaceAll("\n  ", "\n").replaceAll(" * ", "*"));
        const document = TextDocument.create(uri, "lamina", 0, text);
        equal(TextDocument.applyEdits(document, (await formatting())!), MODEL);
        await edit("let a=(");
        equal(await formatting(), null);
      },
    );

    await client.sendRequest(lsp.ShutdownRequest.type);
    await client.sendNotification(lsp.ExitNotification.type);
    equal((await closed)[0], 0);
  } finally {
    client.dispose();
    child.kill();
    await closed;
  }
});
