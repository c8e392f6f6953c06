import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { format } from "../../dsl/format/format.ts";
import { MOST } from "../../dsl/limits.ts";
import { renderCard } from "../../runtime/card/card.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { inProject, lawOf, run } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";
import { LARGE, OVERSIZED } from "./oversized.ts";

/** Runs a script with a heap of 256 MB, and ends it after two minutes. */
async function capped(script, ...args) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "--quiet", "--allow-read", "--allow-env"],
      ...["--v8-flags=--max-old-space-size=256", inProject(script), ...args],
    ],
    env: { NO_COLOR: "1" },
    signal: AbortSignal.timeout(120_000),
  }).output();
  const [out, err] = [stdout, stderr].map((b) => new TextDecoder().decode(b));
  return { code, out, err };
}

Deno.test("a model past a limit is refused in little memory, with its line and the cause", async () => {
  const { code, out, err } = await capped("tests/safety/refuse_each.ts");
  equal(code, 0, err);
  const refusals = out.trim().split("\n").map((line) => JSON.parse(line));
  deepEqual(refusals.map(({ name }) => name), Object.keys(OVERSIZED));
  for (const { name, status, message } of refusals) {
    const shown = `${name}: ${message.slice(0, 500)}`;
    equal(status, 2, shown);
    match(message, OVERSIZED[name][1], shown);
    match(message, /^\w+\.mat:(?!1:)\d+:\d+: error: /, shown);
    ok(message.length < 50_000, shown);
  }
});

Deno.test("the commands refuse a huge file and a deep one with status 2", async () => {
  using folder = scratch({ "deep.mat": OVERSIZED.blocks[0](), "huge.mat": "" });
  Deno.truncateSync(folder.at("huge.mat"), 2 ** 24 + 1);
  const cli = (...args) => capped("scripts/lamina.ts", ...args);
  const [huge, deep] = await Promise.all([
    cli("check", folder.at("huge.mat")),
    cli("fmt", folder.at("deep.mat")),
  ]);
  deepEqual([huge.code, deep.code], [2, 2]);
  match(huge.err, /huge\.mat: error: .* larger than 16 MiB\n$/);
  match(deep.err, /deep\.mat:7:\d+: error: .* 75 levels/);
});

Deno.test("a model just inside the limits runs, is formatted and has a card", async () => {
  for (const [name, [text, value]] of Object.entries(LARGE)) {
    equal((await run(text)).last("v"), value, name);
    const source = { file: "main.mat", text };
    equal(format(source).replace(/\s/g, ""), text.replace(/\s/g, ""), name);
    match(renderCard(await loadModel(source), []), /<h2>M<\/h2>/);
  }
});

Deno.test("a step of too many unknowns is refused before it is derived", () =>
  rejects(
    lawOf(`material M {
      state a: tensor[112]
      energy cosh(norm(a)^2 - tr(eps))
    }`),
    /test\.mat:1:10: error: .*1008 unknowns, .* at most 1000/,
  ));

Deno.test("the manual gives every limit", () => {
  const page = Deno.readTextFileSync(inProject("docs/safety.md"));
  for (const [name, value] of Object.entries(MOST)) {
    const shown = name === "code"
      ? `${value / 2 ** 20} MiB`
      : value.toLocaleString("en");
    match(page, new RegExp(`[ ]${shown}\\b(?!,\\d)`), name);
  }
});
