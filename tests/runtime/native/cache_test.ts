import { deepEqual, equal, notEqual, ok } from "node:assert/strict";
import { basename, dirname } from "node:path";
import { hasNative, inProject } from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";

const test = (name, fn) =>
  Deno.test(name, { ignore: !hasNative || Deno.build.os === "windows" }, fn);

/** Runs use_cache.ts in a process of its own. */
async function use(folder, env = {}, ...args) {
  Deno.mkdirSync(folder.at("tmp"), { recursive: true });
  const script = inProject("tests/runtime/native/use_cache.ts");
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--no-check", script, ...args],
    env: {
      NO_COLOR: "1",
      LAMINA_CACHE: folder.at("cache"),
      TMPDIR: folder.at("tmp"),
      ...env,
    },
  }).output();
  equal(code, 0, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout));
}

/** The paths of the kernels, which must have given the right numbers. */
async function kernels(folder, env = {}) {
  const { values, paths } = await use(folder, env);
  deepEqual(values, [14, 21]);
  return paths;
}

/** The environment for a compiler that first runs a line of shell. */
function compilerWith(folder, line) {
  Deno.writeTextFileSync(folder.at("cc"), `#!/bin/sh\n${line}\nexec cc "$@"`, {
    mode: 0o755,
  });
  return { LAMINA_CC: folder.at("cc") };
}

test("processes fill one cache at once, and a later one compiles nothing", async () => {
  using folder = scratch();
  const all = await Promise.all([1, 2, 3].map(() => kernels(folder)));
  for (const path of all.flat()) equal(dirname(path), folder.at("cache"));
  ok(folder.list("cache").every((name) => !name.includes("draft")));
  await kernels(
    folder,
    compilerWith(folder, 'case "$*" in *UNIT*) exit 1;; esac'),
  );
});

test("another kernel's library or entry, or one cut short, is rebuilt", async () => {
  using folder = scratch();
  const [first, second] = await kernels(folder);
  const entries = folder.list("cache").filter((name) => /entry$/.test(name))
    .map((name) => folder.at(`cache/${name}`));
  for (
    const damage of [
      () => Deno.copyFileSync(first, second),
      () => Deno.copyFileSync(entries[0], entries[1]),
      () => (Deno.truncateSync(first, 2000), Deno.removeSync(second)),
    ]
  ) {
    damage();
    for (const path of await kernels(folder)) {
      equal(dirname(path), folder.at("cache"));
    }
  }
});

test("a kernel for another processor is not loaded", async () => {
  using folder = scratch();
  const other = compilerWith(folder, 'set -- -D__OTHER_PROCESSOR__ "$@"');
  notEqual((await kernels(folder, other))[0], (await kernels(folder))[0]);
});

test("old drafts are removed, and nothing else is", async () => {
  const [old, recent] = [1, 2].map(() => `k.${crypto.randomUUID()}.draft`);
  using folder = scratch({
    [`cache/${old}/kernel.c`]: "",
    [`cache/${recent}/kernel.c`]: "",
    "cache/thesis.draft": "",
  });
  Deno.chmodSync(folder.at("cache"), 0o700);
  for (const name of [old, "thesis.draft"]) {
    Deno.utimeSync(folder.at(`cache/${name}`), 1e9, 1e9);
  }
  await kernels(folder);
  deepEqual(
    folder.list("cache").filter((name) => name.includes("draft")),
    [recent, "thesis.draft"],
  );
});

test("no code is loaded from a folder that others can write to", async () => {
  using folder = scratch();
  Deno.mkdirSync(folder.at("cache"));
  Deno.chmodSync(folder.at("cache"), 0o1777);
  const own = dirname((await kernels(folder))[0]);
  equal(own, folder.at(`cache/${basename(own)}`));
  equal(Deno.statSync(own).mode & 0o777, 0o700);
  Deno.chmodSync(own, 0o777);
  ok((await kernels(folder))[0].startsWith(folder.at("tmp")));
  deepEqual(folder.list("tmp"), []);
});

test("a temporary folder stands in for a full cache", async () => {
  using folder = scratch();
  const full = compilerWith(
    folder,
    'case "$*" in *"$LAMINA_CACHE"*) echo No space left on device >&2; exit 1;; esac',
  );
  ok((await kernels(folder, full))[0].startsWith(folder.at("tmp")));
  deepEqual([folder.list("cache"), folder.list("tmp")], [[], []]);
});

test("FFTW's wisdom is reused, and learnt again if it is damaged", async () => {
  using folder = scratch();
  equal(await use(folder, {}, "fftw"), 8);
  const path = folder.at(`cache/${folder.list("cache")[0]}`);
  const [{ ino }, sound] = [Deno.statSync(path), Deno.readTextFileSync(path)];
  equal(await use(folder, {}, "fftw"), 8);
  equal(Deno.statSync(path).ino, ino);
  // Flags that do not fit their field fail an assertion in FFTW.
  const damaged = sound.replace(/(\(fftw_\w+ \d+ #x)/, "$1fff");
  notEqual(damaged, sound);
  Deno.writeTextFileSync(path, damaged);
  equal(await use(folder, {}, "fftw"), 8);
  notEqual(Deno.readTextFileSync(path), damaged);
});
