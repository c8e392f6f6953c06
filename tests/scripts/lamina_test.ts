import { deepEqual, equal, match, ok } from "node:assert/strict";
import { ELASTIC } from "../support/elasticity.ts";
import { assertClose, hasNative } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const FILES = {
  "lib/elastic.mat": ELASTIC,
  "my models/bar.mat": `use "../lib/elastic.mat"
    param pull = 1
    study one: point { material Elastic; load { eps_11 -> pull; others free }; expect sig_11 = 1 }
    study many: cell { grid 2, 2; phase Elastic; load { eps_11 -> pull; others fixed } }`,
  "weak.mat": `material M { energy sqrt(1 + eps : eps) }
    study s: point { material M; load { steps 2; sig_11 -> 1.6; others free } }`,
  "broken.mat": "material M { energy esp : eps }",
};
const BAR = "my models/bar.mat";

Deno.test("simulate runs every study, with paths from where the user stands", async () => {
  using folder = scratch(FILES);
  const { code, out, err } = await folder.task([
    "simulate",
    BAR,
    "--backend",
    "js",
  ]);
  deepEqual([code, err], [0, ""]);
  match(
    out,
    /pass {2}expect sig_11 = 1.*many: cell 2 × 2 \(js, fft\.js, 1 thread\)/s,
  );
  deepEqual(folder.list("out/bar/one"), [
    "history.csv",
    "report.html",
    "summary.json",
  ]);
  ok(folder.list("out/bar/many").includes("fields.pvd"));

  const again = await folder.task([
    "simulate",
    BAR,
    "--backend=js",
    "--study",
    "many",
    "--no-fields",
    "--quiet",
  ]);
  deepEqual(again, { code: 0, out: "", err: "" });
  deepEqual(folder.list("out/bar/many"), [
    "earlier",
    "history.csv",
    "report.html",
    "summary.json",
  ]);
});

Deno.test("--set changes parameters, and a missed expectation is status 1", async () => {
  using folder = scratch(FILES);
  const { code, out } = await folder.task(
    [
      "simulate",
      BAR,
      "--study=one",
      "--set",
      "pull=2",
      "--set",
      "Elastic.E=3",
      "--out",
      "a/b",
      "--quiet",
    ],
  );
  equal(code, 1);
  match(out, /FAIL {2}my models.bar\.mat:3: .* it is 6,/);
  deepEqual(folder.list("a/b"), ["one"]);
  const { status, parameters } = JSON.parse(
    folder.read("a/b/one/summary.json"),
  );
  deepEqual([status, parameters], ["failed", {
    pull: 2,
    "Elastic.E": 3,
    "Elastic.nu": 0.3,
  }]);
});

Deno.test("a run that fails is status 1, and keeps its history", async () => {
  using folder = scratch(FILES);
  const { code, err } = await folder.task(["simulate", "weak.mat"]);
  equal(code, 1);
  match(err, /^weak\.mat: error: study 's': step 2 did not converge/);
  equal(folder.read("out/weak/s/history.csv").trim().split("\n").length, 3);
  match(JSON.parse(folder.read("out/weak/s/summary.json")).failure, /step 2/);
  match(folder.read("out/weak/s/report.html"), /step 2 did not converge/);
});

Deno.test("bad input is status 2, and writes nothing", async () => {
  using folder = scratch(FILES);
  for (
    const [args, message] of [
      [["simulate", "absent.mat"], /absent\.mat.*no such file/],
      [["check", "broken.mat"], /broken\.mat:1:21/],
      [["simulate", "lib/elastic.mat"], /no study to run/],
      [["simulate", BAR, "--study", "onee"], /no study 'onee'.*'one'/],
      [["simulate", BAR, "--set", "Elastic.G=1"], /G/],
      [["simulate", BAR, "--threads", "0"], /whole number/],
      [["simulate", BAR, "--out", "weak.mat"], /cannot write results/],
    ]
  ) {
    const { code, err } = await folder.task(args);
    equal(code, 2, args.join(" "));
    match(err, message);
  }
  ok(!folder.list().includes("out"));
});

Deno.test("check and verify write nothing, and verify goes on after a failure", async () => {
  using folder = scratch(FILES);
  match((await folder.task(["check", BAR])).out, /2 studies: compiles/);
  const good = await folder.task([
    "verify",
    "my models",
    "--backend=js",
    "--quiet",
  ]);
  deepEqual(good, { code: 0, out: "1 passed, 0 failed\n", err: "" });
  equal((await folder.task(["verify", "weak.mat"])).code, 1);
  const all = await folder.task(["verify", ".", "--backend=js"]);
  equal(all.code, 2);
  match(all.out, /1 passed, 2 failed/);
  ok(!folder.list().includes("out"));
});

Deno.test("--help lists the flags and the exit statuses", async () => {
  using folder = scratch();
  const { code, out } = await folder.task(["simulate", "--help"]);
  equal(code, 0);
  for (
    const flag of [
      "study",
      "out",
      "set",
      "threads",
      "backend",
      "no-fields",
      "quiet",
    ]
  ) {
    ok(out.includes(`--${flag}`), flag);
  }
  match(out, /Exit status/);
});

Deno.test(
  "a missing native part fails 'native' by name, and 'auto' does without it",
  { ignore: !hasNative },
  async () => {
    using folder = scratch(FILES);
    for (
      const [variable, missing, used] of [
        ["LAMINA_CC", /needs a C compiler/, /\(js, FFTW/],
        ["LAMINA_FFTW", /needs FFTW 3/, /\(native, fft\.js/],
      ]
    ) {
      const [args, env] = [["simulate", BAR, "--study=many"], {
        [variable]: folder.at("absent"),
      }];
      const refused = await folder.task([...args, "--backend=native"], env);
      equal(refused.code, 2);
      match(refused.err, missing);
      const { code, out } = await folder.task(args, env);
      equal(code, 0);
      match(out, used);
    }
  },
);

Deno.test(
  "a damaged cache entry is compiled again",
  { ignore: !hasNative },
  async () => {
    using folder = scratch(FILES);
    const simulate = async () => {
      const { code, err } = await folder.task(
        ["simulate", BAR, "--study=one", "--backend=native"],
        { LAMINA_CACHE: folder.at("cache") },
      );
      equal(code, 0, err);
      assertClose(
        JSON.parse(folder.read("out/bar/one/summary.json")).expectations[0]
          .actual,
        1,
        1e-12,
      );
    };
    await simulate();
    const library = folder.at(
      `cache/${
        folder.list("cache").find((name) => /\.(so|dylib|dll)$/.test(name))
      }`,
    );
    const { ino } = Deno.statSync(library);
    await simulate();
    equal(Deno.statSync(library).ino, ino);
    // The loader accepts a file that ends after its header, and then crashes.
    for (const length of [2000, 0]) {
      Deno.truncateSync(library, length);
      await simulate();
    }
  },
);
