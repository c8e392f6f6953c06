import { deepEqual, equal, ok } from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { hasNative, inProject } from "./support/models.ts";
import { scratch } from "./support/scratch.ts";

const FOLDER = inProject("docs/howto");
const PAGES = [...Deno.readDirSync(FOLDER)].map(({ name }) => name)
  .filter((name) => name.endsWith(".md")).sort();
const FENCED = /^(`{3,})([^`\n]*)\n([^]*?)^\1$/gm;

const read = (page) => Deno.readTextFileSync(join(FOLDER, page));
const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** `deno task lamina`, under the name that it has once installed. */
const COMMAND = `#!/bin/sh
INIT_CWD="$PWD" exec ${quoted(Deno.execPath())} task --quiet --config ${
  quoted(inProject("deno.json"))
} lamina "$@"
`;

/** Goes down a page in an empty folder: writes its `file=` blocks and runs its `sh` blocks. */
async function follow(page) {
  using tools = scratch({ lamina: COMMAND });
  using folder = scratch();
  Deno.chmodSync(tools.at("lamina"), 0o755);
  const blocks = [...page.matchAll(FENCED)].map(([, , info, text]) => ({
    file: /\sfile=(\S+)/.exec(info)?.[1],
    isScript: info.trim() === "sh",
    text,
  }));
  const write = ({ file, text }) => {
    Deno.mkdirSync(dirname(folder.at(file)), { recursive: true });
    Deno.writeTextFileSync(folder.at(file), text);
  };
  // A file may be shown after the command that reads it, or again with changes.
  const firsts = blocks.filter((block) =>
    block.file && block === blocks.find(({ file }) => file === block.file)
  );
  firsts.forEach(write);
  let ran = 0;
  for (const block of blocks) {
    if (block.file && !firsts.includes(block)) write(block);
    if (!block.isScript) continue;
    const { code, stdout, stderr } = await new Deno.Command("bash", {
      args: ["-e", "-c", block.text],
      cwd: folder.path,
      env: {
        NO_COLOR: "1",
        PATH: tools.path + delimiter + Deno.env.get("PATH"),
      },
      stdin: "null",
    }).output();
    if (code !== 0) {
      const said = [stdout, stderr].map((b) => new TextDecoder().decode(b));
      return { ran, failure: `${block.text}status ${code}\n${said.join("")}` };
    }
    ran++;
  }
  return { ran };
}

for (const page of PAGES) {
  Deno.test(`the commands of howto/${page} run`, {
    ignore: !hasNative && /^cc /m.test(read(page)),
  }, async () => {
    const { ran, failure } = await follow(read(page));
    ok(!failure, failure);
    ok(ran > 0, "the page has no sh block");
  });
}

Deno.test("a page stops at its first failing command", async () => {
  const { ran, failure } = await follow(
    [
      "```mat file=in/a.mat\nmaterial M { energy esp : eps }\n```",
      "```text\nfalse\n```",
      "```sh\ntest -f in/a.mat\n```",
      "```sh\nlamina check in/a.mat\ntrue\n```",
    ].join("\n\n"),
  );
  equal(ran, 1);
  ok(/status 2\n.*in\/a\.mat:1:/s.test(failure), failure);
});

Deno.test("every relative link of a how-to page points at a file", () => {
  const targets = PAGES.flatMap((page) =>
    [...read(page).replace(FENCED, "").matchAll(/\]\((?!\w+:)([^)#\s]+)/g)]
      .map(([, link]) => ({ page, link }))
  );
  deepEqual(targets.filter(({ link }) => !existsSync(join(FOLDER, link))), []);
});
