import { deepEqual, equal, match, ok } from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { hasNative, inProject } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const readJson = (path) => JSON.parse(Deno.readTextFileSync(inProject(path)));
const PACKAGE = readJson("package.json");
const CONFIG = readJson("deno.json");
const NPM_INSTALL = "install --ignore-scripts --prefer-offline --no-audit"
  .split(" ");

async function run(command, args, cwd, env = {}) {
  const { code, stdout, stderr } = await new Deno.Command(command, {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
  }).output();
  const [out, err] = [stdout, stderr].map((b) => new TextDecoder().decode(b));
  return { code, out, err };
}

async function succeed(...call) {
  const { code, out, err } = await run(...call);
  equal(code, 0, out + err);
  return out;
}

const hasNpm = await run("npm", ["--version"]).then(() => true, () => false);

const USER = {
  // A project of the user's own, which Deno must not take for Lamina's.
  "deno.json": `{ "imports": { "commander": "./missing.ts" } }`,
  "package.json": `{ "private": true, "type": "commonjs" }`,
  "my models/bar.mat": `use "std/j2.mat"
    use "std/isotropic.mat"
    study voxels: cell {
      grid 4, 4, 4
      phase J2
      load { steps 2; eps_11 -> 1 %; others free }
      expect sig_11 = (250 MPa + 1 GPa * 0.01) / (1 + 1 / 210) within 1e-6
    }`,
};

/** Runs a cell of a library material on two threads. */
async function assertSimulates(lamina, folder, backend, env) {
  const out = await succeed(
    lamina,
    ["simulate", "my models/bar.mat", "--threads=2", `--backend=${backend}`],
    folder.path,
    env,
  );
  match(out, /pass {2}expect sig_11/);
  const summary = JSON.parse(folder.read("out/bar/voxels/summary.json"));
  deepEqual([summary.backend, summary.threads], [backend, 2]);
  match(folder.read("out/bar/voxels/report.html"), /<svg/);
}

/** Stops the command while it waits for a compiler, and gives what Deno was started with. */
async function interrupt(lamina, folder, env) {
  Deno.writeTextFileSync(
    folder.at("cc"),
    `#!/bin/sh\necho $PPID > pid.draft; mv pid.draft pid
    while kill -0 $PPID; do sleep 0.1; done`,
    { mode: 0o755 },
  );
  const child = new Deno.Command(lamina, {
    args: ["simulate", "my models/bar.mat", "--backend=native", "--quiet"],
    cwd: folder.path,
    env: { ...env, LAMINA_CC: folder.at("cc") },
  }).spawn();
  for (let k = 0; k < 1200 && !existsSync(folder.at("pid")); k++) {
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  // Deno lets only a process with every permission read /proc.
  const commandLine = () =>
    new Deno.Command("cat", {
      args: [`/proc/${folder.read("pid").trim()}/cmdline`],
    }).outputSync();
  const args = new TextDecoder().decode(commandLine().stdout).split("\0");
  child.kill("SIGTERM");
  const { code } = await child.status;
  return { args, code, survives: commandLine().success };
}

Deno.test(
  "npm's tarball gives a command that needs no script and no checkout",
  {
    ignore: !hasNpm,
  },
  async (t) => {
    using site = scratch();
    using folder = scratch(USER);
    const pack = ["pack", "--silent", "--pack-destination", site.path];
    const tarball = site.at((await succeed("npm", pack, inProject(""))).trim());
    const prefix = site.at("my tools");
    await succeed("npm", [...NPM_INSTALL, "-g", "--prefix", prefix, tarball]);
    const lamina = join(prefix, "bin/lamina");
    const env = { DENO_DIR: site.at("deno"), LAMINA_CACHE: site.at("cache") };
    const call = (args, more) =>
      run(lamina, args, folder.path, { ...env, ...more });
    const version = { code: 0, out: `${PACKAGE.version}\n`, err: "" };

    await t.step("first runs may start together", async () => {
      const both = await Promise.all([
        call(["--version"]),
        call(["--version"]),
      ]);
      deepEqual(both, [version, version]);
      equal(site.list("cache").length, 1);
    });
    for (const backend of hasNative ? ["js", "native"] : ["js"]) {
      await t.step(
        `it runs on workers (${backend})`,
        () => assertSimulates(lamina, folder, backend, env),
      );
    }
    await t.step("Deno has fetched no package", () => {
      ok(
        !existsSync(site.at("deno/npm")) || site.list("deno/npm").length === 0,
      );
    });
    await t.step("the exit status is Lamina's", async () => {
      const { code, err } = await call(["check", "missing.mat"]);
      equal(code, 2);
      match(err, /missing\.mat: error: cannot read it/);
    });
    await t.step({
      name: "Deno may not use the network, and stops with the command",
      ignore: Deno.build.os !== "linux",
      async fn() {
        const { args, code, survives } = await interrupt(lamina, folder, env);
        ok(args.includes("--allow-read") && args.includes("--no-prompt"));
        const wide = /^(-[ANI]|--allow-(all|net|import))/;
        deepEqual(args.filter((arg) => wide.test(arg)), []);
        deepEqual([code, survives], [143, false]);
      },
    });
    await t.step("a damaged or unusable cache does no harm", async () => {
      const staged = site.list("cache").find((name) => /^command-/.test(name));
      Deno.removeSync(site.at(`cache/${staged}/runtime`));
      const TMPDIR = site.at("tmp");
      Deno.mkdirSync(TMPDIR);
      const caches = [env.LAMINA_CACHE, tarball, site.at("node_modules/cache")];
      for (const LAMINA_CACHE of caches) {
        deepEqual(await call(["--version"], { LAMINA_CACHE, TMPDIR }), version);
      }
      deepEqual(site.list("tmp"), []);
    });
  },
);

Deno.test("npm installs the command from a git repository into a project", {
  ignore: !hasNpm,
}, async () => {
  using site = scratch();
  using folder = scratch(USER);
  const repository = site.at("lamina");
  for (const path of [...PACKAGE.files, "package.json", ".gitignore"]) {
    cpSync(inProject(path), join(repository, path), { recursive: true });
  }
  const git = (line) => succeed("git", line.split(" "), repository);
  await git("init -q");
  await git("add .");
  await git("-c user.name=test -c user.email=test@example.com commit -qm all");
  const address = `git+${pathToFileURL(repository)}`;
  await succeed("npm", [...NPM_INSTALL, address], folder.path);
  Deno.removeSync(repository, { recursive: true });
  await assertSimulates(folder.at("node_modules/.bin/lamina"), folder, "js", {
    LAMINA_CACHE: site.at("cache"),
  });
});

// Deno would download its runtime, which npm does not have.
Deno.test("the compiled executable runs on workers, with the library", {
  ignore: !Deno.env.get("DENORT_BIN"),
}, async () => {
  using folder = scratch(USER);
  await succeed(Deno.execPath(), ["task", "compile"], inProject(""));
  Deno.copyFileSync(inProject("out/lamina"), folder.at("lamina"));
  for (const backend of hasNative ? ["js", "native"] : ["js"]) {
    await assertSimulates(folder.at("lamina"), folder, backend);
  }
});

Deno.test("package.json has all that the command imports, as deno.json pins it", async () => {
  deepEqual([PACKAGE.name, PACKAGE.version], [CONFIG.name, CONFIG.version]);
  for (const [name, version] of Object.entries(PACKAGE.dependencies)) {
    equal(CONFIG.imports[name], `npm:${name}@${version}`);
  }
  const info = ["info", "--json", "scripts/lamina.ts"];
  const { modules } = JSON.parse(
    await succeed(Deno.execPath(), info, inProject("")),
  );
  const root = pathToFileURL(inProject("")).href;
  const own = modules.filter(({ specifier }) => specifier.startsWith(root));
  ok(own.length > 100);
  const unpacked = own.map(({ specifier }) => specifier.slice(root.length))
    .filter((path) => !PACKAGE.files.some((part) => path.startsWith(part)));
  deepEqual(unpacked, []);
  const undeclared = own.flatMap(({ dependencies = [] }) => dependencies)
    .filter(({ code, specifier }) => code && !/^(\.|node:)/.test(specifier))
    .map(({ specifier }) => specifier.split("/")[0])
    .filter((name) => !(name in PACKAGE.dependencies));
  deepEqual(undeclared, []);
});

Deno.test("init writes a model that passes its checks, and replaces nothing", async () => {
  using folder = scratch({ "mine.mat": "# mine" });
  const init = (...args) => folder.task(["lamina", "init", ...args]);
  equal((await init()).code, 0);
  const checked = await folder.task(["check", "model.mat", "--quiet"]);
  deepEqual(checked, { code: 0, out: "", err: "" });
  equal((await init("new/steel.mat")).code, 0);
  equal(folder.read("new/steel.mat"), folder.read("model.mat"));
  for (
    const [path, cause] of [
      ["mine.mat", /mine\.mat: error: it exists already/],
      ["mine.mat/a.mat", /cannot make its folder/],
      ["steel", /must end in \.mat/],
    ]
  ) {
    const { code, err } = await init(path);
    equal(code, 2);
    match(err, cause);
  }
  equal(folder.read("mine.mat"), "# mine");
});

Deno.test("std/ is the user's own file if there is one, and else only the library", async () => {
  const study = (name) =>
    `study s: point { material ${name}; load { eps_11 -> 1e-4; others free } }`;
  using folder = scratch({
    "own/std/j2.mat": "material Mine { energy eps : eps }",
    "own/a.mat": `use "std/j2.mat"\n${study("Mine")}`,
    "own/b.mat": `use "std/isotropic.mat"\n${study("Isotropic")}`,
    "up.mat": `use "std/../polycrystal.mat"`,
    "slip.mat": `\nuse "std/j3.mat"`,
  });
  equal((await folder.task(["verify", "own/a.mat", "own/b.mat"])).code, 0);
  ok(existsSync(inProject("models/materials/../polycrystal.mat")));
  const up = await folder.task(["check", "up.mat"]);
  equal(up.code, 2);
  match(up.err, /up\.mat:1:.*no such file/);
  const slip = await folder.task(["check", "slip.mat"]);
  equal(slip.code, 2);
  match(slip.err, /slip\.mat:2:.*the library has only .*j2\.mat/);
});
