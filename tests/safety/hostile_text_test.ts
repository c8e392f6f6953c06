import { deepEqual, doesNotMatch, equal, match, ok } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { csvParseRows } from "d3-dsv";
import { XMLValidator } from "fast-xml-parser";
import project from "../../deno.json" with { type: "json" };
import { emitKernel } from "../../dsl/emit/kernel.ts";
import { checked } from "../dsl/check/helpers.ts";
import { assertClose, hasNative, inProject } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

/** It would end a comment, a string, a tag, a cell of a table or a command. */
const TEXT =
  "*/ MARK ??/ \u2028 MARK </script><b MARK='1'> --> ]]> &MARK; ${MARK} `MARK` $(touch MARK) ,=MARK \\";
const NAMES = ["constructor", "__proto__", "toString", "double", "NAN", "html"];
const MODEL = `## ${TEXT}
author "${TEXT}"
citation "${TEXT}"
## ${TEXT}
material __proto__ {
  ${NAMES.map((name) => `## ${TEXT}\nparam ${name} = 1`).join("\n")}
  ## ${TEXT}
  state int: scalar
  energy (${NAMES.join(" + ")}) / 2 * eps : eps + cosh(int - tr(eps))
  ${NAMES.map((name, k) => `output ${name} = ${k + 1} * t`).join("\n")}
}
${
  [
    ["__proto__: point", "material __proto__"],
    ["earlier: cell", "grid 2, 2; phase __proto__"],
    [
      "constructor: body",
      "mesh box(1, 1) cells 1, 1; phase __proto__",
    ],
  ].map(([head, lines]) =>
    `## ${TEXT}
study ${head} {
  ${lines}
  load { ${
      head.endsWith("body") ? 'u = 0 on "xmin"' : "eps_11 -> 0.01; others fixed"
    } }
  expect ${head.endsWith("body") ? "t" : "__proto__"} = (${
      head.endsWith("body") ? 1 : 2
    } # ${TEXT}
  )
}`
  ).join("\n")
}`;

function filesIn(folder, name = "") {
  return [...Deno.readDirSync(folder.at(name))].flatMap((entry) =>
    entry.isDirectory
      ? filesIn(folder, `${name}${entry.name}/`)
      : name + entry.name
  );
}

Deno.test("a model's names and comments stay text in all that is written", async () => {
  using folder = scratch({ "m.mat": MODEL });
  const lamina = async (line) => {
    const { code, err } = await folder.task(["lamina", ...line.split(" ")]);
    equal(code, 0, `${line}: ${err}`);
  };
  await Promise.all([
    "simulate m.mat --out out/run --backend js --threads 1",
    "doc m.mat --out out/card.html",
    "pack m.mat --out out/m.zip",
    "sweep m.mat --study __proto__ --vary __proto__.constructor=1,2 --out out/sweep --backend js",
    ...["c", "js", "umat"].map((to) =>
      `export m.mat --to ${to} --out out/${to}`
    ),
  ].map(lamina));
  await lamina("check out/m.zip");
  deepEqual(folder.list(), ["m.mat", "out"]);
  deepEqual(folder.list("out/run"), ["__proto__", "constructor", "earlier"]);

  const files = filesIn(folder, "out/");
  const texts = (ending) => {
    const found = files.filter((file) => ending.test(file));
    ok(found.length > 0, `no ${ending} among ${files}`);
    return found.map(folder.read);
  };
  ok(files.every((file) => /^[\w./=-]+$/.test(file) && !/MARK/.test(file)));
  for (const page of texts(/\.html$/)) {
    doesNotMatch(page, /<b MARK|&MARK;|\[object Object\]|\[native code\]/);
    for (const [script] of page.matchAll(/<script.*?<\/script>/gs)) {
      doesNotMatch(script, /MARK/);
    }
  }
  for (const page of texts(/(report|card)\.html$/)) match(page, /&#60;b MARK/);
  for (const source of texts(/\.(c|h|js)$/)) doesNotMatch(source, /MARK/);
  for (const grid of texts(/\.(vti|vtu|pvd)$/)) {
    const xml = grid.replace(/<AppendedData.*<\/AppendedData>/s, "");
    equal(XMLValidator.validate(xml), true);
    doesNotMatch(xml, /MARK/);
  }
  for (const study of ["__proto__", "earlier"]) {
    const rows = csvParseRows(folder.read(`out/run/${study}/history.csv`));
    const last = (name) => Number(rows.at(-1)[rows[0].indexOf(name)]);
    deepEqual(NAMES.map(last), [1, 2, 3, 4, 5, 6]);
  }
  const table = csvParseRows(texts(/table\.csv$/)[0]);
  deepEqual(
    NAMES.map((name) => Number(table[1][table[0].indexOf(name)])),
    [1, 2, 3, 4, 5, 6],
  );

  const js = await import(pathToFileURL(folder.at("out/js/__proto__.js")).href);
  const { stress, outputs } = js.evaluate([[0.01, 0, 0], [0, 0, 0], [0, 0, 0]]);
  assertClose(stress[0][0], 0.06, 1e-9);
  deepEqual(NAMES.map((name) => outputs[name]), [1, 2, 3, 4, 5, 6]);
  for (const file of files.filter((f) => hasNative && f.endsWith(".c"))) {
    const args = ["-std=c99", "-fsyntax-only", folder.at(file)];
    ok((await new Deno.Command("cc", { args }).output()).success, file);
  }
});

Deno.test("a kernel is the same whatever the model's names and comments are", async () => {
  const plain = [...NAMES, "int"].reduce(
    (text, name, k) =>
      text.replaceAll(new RegExp(`\\b${name}\\b`, "g"), `a${k}`),
    MODEL.replaceAll(TEXT, "plain"),
  );
  const codeOf = async (text) =>
    emitKernel((await checked(text)).materials[0], {
      entries: ["start", "tangent", "finish"],
      oriented: false,
      symmetric: true,
    }).code;
  equal(await codeOf(MODEL), await codeOf(plain));
});

Deno.test("study names that are no folders of their own on some systems are warned of", async () => {
  const studies = ["Soft", "soft", "aux"]
    .map((name) => `study ${name}: point { material M }`);
  const text = ["material M { energy eps : eps }", ...studies].join("\n");
  const [alike, device] = (await checked(text)).warnings;
  match(alike.message, /'Soft' and 'soft' share a folder/);
  match(device.message, /no folder can be named 'aux'/);
});

Deno.test("neither a task nor the launcher asks for the network", () => {
  const launcher = Deno.readTextFileSync(inProject("bin/lamina.mjs"));
  const tasks = Object.entries(project.tasks);
  for (const [name, text] of [...tasks, ["launcher", launcher]]) {
    doesNotMatch(
      text,
      /--allow-(all|net|import)|--permission-set|[\s"]-[A-Za-z]*[ANIP][A-Za-z]*\b/,
      name,
    );
  }
  match(launcher, /tasks\.lamina\.match/);
  equal(project.permissions, undefined);
});
