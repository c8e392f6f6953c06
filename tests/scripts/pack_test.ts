import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, randomBytes } from "node:crypto";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { compile } from "../../mod.ts";
import { packModel } from "../../runtime/run/pack.ts";
import { hasNative, inProject } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const FILES = {
  "lib/soft.mat": `author "Library group"; license "MIT"
    material Soft { param E = 2 MPa; energy E / 2 * eps : eps }`,
  "my work/bar.mat": `author "First group", "Second group"
    author "Third group"
    licence "CC-BY-4.0"; citation "Mises (1913)"; version "1.10"
    use "../lib/soft.mat"
    use "std/j2.mat"
    study pull: point {
      material J2(H = 0)
      load { table "path.csv"; steps 4; others free }
      expect sig_11 = 250 MPa within 1e-9
    }
    study grains: cell {
      grains image("../data/grains.vtk")
      phase Soft; phase Soft(E = 5 MPa) where grain == 20
      load { eps_11 -> 0.01; others fixed }
    }
    study block: body {
      mesh "../data/square.inp"
      phase Soft
      load { u = [0.01 * x[1], 0] on "boundary" }
      expect sig_11 = 20 kPa within 1e-9
    }`,
  "my work/path.csv": "t [s],eps_11 [%]\n1,1\n",
  "my work/unrelated.txt": "not for others",
  "data/grains.vtk": Deno.readTextFileSync(
    inProject("tests/fixtures/formats/grains.vtk"),
  ),
  "data/square.inp":
    "*INCLUDE, INPUT=parts/nodes.inp\n*ELEMENT, TYPE=CPE4\n1, 1, 2, 3, 4\n",
  "data/parts/nodes.inp": "*NODE\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n",
};
const BAR = "my work/bar.mat";
const TABLE = "model/my work/path.csv";
const FIXTURE = inProject("tests/fixtures/bundles/format-1.zip");

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

Deno.test("pack takes what a model reads, and verify runs it elsewhere", async () => {
  using home = scratch(FILES);
  using away = scratch();
  const packed = await home.task(
    ["lamina", "pack", BAR, "--out", away.at("bar.zip")],
    { TZ: "Pacific/Auckland" },
  );
  deepEqual([packed.code, packed.err], [0, ""]);
  const zip = Deno.readFileSync(away.at("bar.zip"));
  const entries = unzipSync(zip);
  deepEqual(Object.keys(entries), [
    "lamina.json",
    "model/data/grains.vtk",
    "model/data/parts/nodes.inp",
    "model/data/square.inp",
    "model/lib/soft.mat",
    "model/my work/bar.mat",
    TABLE,
    "std/j2.mat",
  ]);
  for (const file of JSON.parse(strFromU8(entries["lamina.json"])).files) {
    equal(file.sha256, sha256(entries[file.name]));
  }
  using twin = scratch(FILES);
  deepEqual((await packModel(twin.at(BAR))).zip, zip);

  const { code, out } = await away.task(["verify", "bar.zip", "--backend=js"]);
  equal(code, 0);
  match(out, /2 passed, 0 failed/);
  for (const text of [packed.out, out]) {
    ok(text.includes(sha256(entries["lamina.json"])));
  }
  deepEqual(away.list(), ["bar.zip"]);
});

Deno.test("simulate and check take a bundle, with the same numbers and its provenance", async () => {
  using home = scratch(FILES);
  using away = scratch();
  const { zip, hash } = await packModel(home.at(BAR));
  Deno.writeFileSync(away.at("bar.zip"), zip);
  match((await away.task(["check", "bar.zip"])).out, /3 studies: compiles/);
  const original = await compile(home.at(BAR));
  for (const backend of hasNative ? ["js", "native"] : ["js"]) {
    const run = await away.task(["simulate", "bar.zip", "--backend", backend]);
    deepEqual([run.code, run.err], [0, ""]);
    for (const study of original.studies) {
      await original.run(study, { backend, out: home.at("out/bar") });
      const history = `out/bar/${study}/history.csv`;
      equal(away.read(history), home.read(history));
    }
  }
  const [here, there] = [home, away].map((folder) =>
    JSON.parse(folder.read("out/bar/pull/summary.json"))
  );
  deepEqual([here.bundle, there.bundle], [undefined, hash]);
  equal(there.hash, here.hash);
  deepEqual(there.provenance, here.provenance);
  deepEqual(there.provenance, {
    authors: ["First group", "Second group", "Third group"],
    licence: "CC-BY-4.0",
    citations: ["Mises (1913)"],
    version: "1.10",
    uses: [{ file: "soft.mat", authors: ["Library group"], licence: "MIT" }],
  });
});

Deno.test("a bundle of format 1 still runs", async () => {
  const model = await compile(FIXTURE);
  deepEqual(model.studies, ["pull", "grains", "block"]);
  for (const study of model.studies) {
    equal((await model.run(study, { backend: "js" })).status, "done");
  }
});

Deno.test("a bundle that is not as it was packed is refused by name", async () => {
  using folder = scratch({ "secret.csv": FILES["my work/path.csv"] });
  const good = unzipSync(Deno.readFileSync(FIXTURE));
  const changed = (entries) => zipSync({ ...good, ...entries });
  const without = (name) =>
    zipSync(
      Object.fromEntries(Object.entries(good).filter(([n]) => n !== name)),
    );
  const edited = (edit, entries = {}) => {
    const manifest = JSON.parse(strFromU8(good["lamina.json"]));
    edit(manifest, manifest.files.find(({ name }) => name === manifest.model));
    return changed({
      ...entries,
      "lamina.json": strToU8(JSON.stringify(manifest)),
    });
  };
  const twice = Buffer.from(
    Buffer.from(changed({ "std/j3.mat": good["std/j2.mat"] }))
      .toString("latin1").replaceAll("std/j3.mat", "std/j2.mat"),
    "latin1",
  );
  // In the central directory, the size stands 22 bytes before the name.
  const claiming = (size, bytes) => {
    const zip = Buffer.from(changed({ [TABLE]: bytes }));
    zip.writeUInt32LE(size, zip.lastIndexOf(TABLE) - 22);
    return zip;
  };
  const x = strToU8("x");
  const tampered = changed({ [TABLE]: strToU8("t [s],eps_11 [%]\n1,2\n") });
  const outside = strToU8(
    FILES[BAR].replace("path.csv", folder.at("secret.csv")),
  );
  const cases = [
    [tampered, `'${TABLE}' has changed: it does not match its hash`],
    [changed({ [TABLE]: x }), `'${TABLE}' has changed: it has 1 bytes`],
    [without(TABLE), `'${TABLE}' is missing`],
    [without("lamina.json"), "'lamina.json' is missing"],
    [changed({ "model/x": x }), "'model/x' is not in the manifest"],
    [twice, "'std/j2.mat' is there twice"],
    [changed({ "std/J2.mat": x }), "'std/J2.mat' is there twice"],
    [claiming(2 ** 30, randomBytes(2 ** 21)), `'${TABLE}' is too large`],
    [claiming(2 ** 30, x), `damaged after the entry 'model/${BAR}'`],
    [
      changed({ "lamina.json": new Uint8Array(2 ** 24 + 1) }),
      "'lamina.json' is too large",
    ],
    ...["../x", "model/../../x", "/x", "C:/x", "..\\x"].map((name) => [
      changed({ [name]: x }),
      `'${name}' escapes the bundle`,
    ]),
    [edited((m) => m.files[0].name = "../x"), "'../x', which escapes"],
    [edited((m) => m.format = 2), "is in format 2"],
    [edited((m) => m.files = [null]), "'lamina.json' is damaged"],
    [
      edited((_, model) => model.reads["path.csv"] = "../secret.csv"),
      "'../secret.csv', which is not in the bundle",
    ],
    [
      edited(
        (_, model) =>
          Object.assign(model, {
            size: outside.length,
            sha256: sha256(outside),
          }),
        { [`model/${BAR}`]: outside },
      ),
      "secret.csv: cannot read it: it is not in the bundle",
    ],
    [changed({}).subarray(0, 900), "not a zip archive, or is cut short"],
    [new Uint8Array(), "not a zip archive"],
  ];
  for (const [zip, cause] of cases) {
    Deno.writeFileSync(folder.at("b.zip"), zip);
    await rejects(compile(folder.at("b.zip")), ({ name, message }) => {
      ok(
        /^(Input|Compile)Error$/.test(name) && message.includes(cause),
        `${message}, and not: ${cause}`,
      );
      return true;
    });
  }
  Deno.writeFileSync(folder.at("b.zip"), tampered);
  const { code, err } = await folder.task(["verify", "b.zip"]);
  equal(code, 2);
  ok(err.includes(TABLE));

  Deno.writeFileSync(
    folder.at("b.zip"),
    changed({ "model/": new Uint8Array() }),
  );
  equal((await compile(folder.at("b.zip"))).studies.length, 3);
});

Deno.test("absolute paths, links and names that differ in case are packed", async () => {
  using far = scratch({ "c.mat": "let c = 4" });
  using home = scratch({ "a.mat": "let a = 1", "b.mat": "let b = 2" });
  using away = scratch();
  Deno.symlinkSync(home.at("a.mat"), home.at("link.mat"));
  Deno.writeTextFileSync(home.at("B.mat"), "let b = 2\nlet d = 8");
  Deno.writeTextFileSync(
    home.at("m.mat"),
    `use "a.mat"; use "link.mat"; use "b.mat"; use "B.mat"; use "${
      far.at("c.mat")
    }"
    material M { energy (a + b + c + d) / 2 * eps : eps }
    study s: point { material M; load { eps_11 -> 1; others fixed }; expect sig_11 = 15 }`,
  );
  const { zip, manifest } = await packModel(home.at("m.mat"));
  ok(manifest.files.some(({ name }) => name === "absolute/c.mat"));
  Deno.removeSync(far.at("c.mat"));
  Deno.writeFileSync(away.at("m.zip"), zip);
  equal((await (await compile(away.at("m.zip"))).run("s")).status, "done");
});

Deno.test("pack overwrites nothing unasked, and packs no broken model", async () => {
  using folder = scratch({
    "m.mat": "let a = 1",
    "m.zip": "mine",
    "bad.mat": 'use "gone.mat"',
  });
  const pack = (...args) => folder.task(["lamina", "pack", ...args]);
  const refused = await pack("m.mat");
  deepEqual([refused.code, folder.read("m.zip")], [2, "mine"]);
  equal((await pack("m.mat", "--force", "--out", "m.mat")).code, 2);
  equal((await pack("m.mat", "--force")).code, 0);
  equal((await pack("m.mat")).code, 0);
  const broken = await pack("bad.mat");
  equal(broken.code, 2);
  match(broken.err, /bad\.mat:1:5: error: gone\.mat: cannot read it/);
  deepEqual(folder.list(), ["bad.mat", "m.mat", "m.zip"]);
});

Deno.test("provenance is checked, and its words stay free as names", async () => {
  for (
    const [text, message] of [
      ["version 1.2", /m\.mat:1:1: .*one text in quotes.*write: version "/s],
      ['author = "A"', /'author' takes text in quotes/],
      ['citation " "', /'citation' takes text in quotes/],
      ['licence "A"\nlicense "B"', /:2:1: .*already given on line 1/],
      ['auther "A"', /did you mean 'author'/],
      ['material M { author "A"; energy eps : eps }', /move it to the top/],
    ]
  ) await rejects(compile("m.mat", { text }), message);
  await compile("m.mat", {
    text: 'version "1"\nparam version = 2\nlet author = version + 1',
  });
});
