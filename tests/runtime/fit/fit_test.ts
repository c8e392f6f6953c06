import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { runStudy } from "../../../runtime/run/run_study.ts";
import {
  assertClose,
  inProject,
  onBothBackends,
} from "../../support/models.ts";
import { scratch } from "../../support/scratch.ts";
import { sharedFile } from "../../support/shared_data.ts";

const [X, Y] = [[1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.1]];
const LINE = `eps_11,sig_11\n${X.map((x, k) => `${x},${Y[k]}`).join("\n")}\n`;
const sum = (values) => values.reduce((a, b) => a + b);
// Linear regression through the origin, in closed form.
const SLOPE = sum(X.map((x, k) => x * Y[k])) / sum(X.map((x) => x * x));
const ERROR = Math.sqrt(
  sum(X.map((x, k) => (Y[k] - SLOPE * x) ** 2)) / 4 / sum(X.map((x) => x * x)),
);

const CURVE = 'table "line.csv"; control eps_11; measured sig_11; others fixed';
const spring = (lines, curve = CURVE) =>
  `material Spring {
    param a = 1 in (0, inf); param b = 1 in [0, 1.5 * a]; param c = 1; param z = 0
    energy a * b * eps : eps / 2 + c * eps[2, 2]^2
  }
  study s: fit { material Spring; ${lines}; curve line { ${curve} } }`;

async function fit(text, table = LINE) {
  using folder = scratch({ "line.csv": table });
  const model = await loadModel({ file: folder.at("m.mat"), text });
  const outcome = await runStudy(model, model.studies[0]);
  return { ...outcome, of: (name) => outcome.results[name][0][0] };
}

const resultsIn = (folder, study) =>
  JSON.parse(folder.read(`out/${study}/summary.json`)).results;

onBothBackends(
  "a fit writes a material that other models can use",
  async (backend) => {
    using folder = scratch({
      "line.csv": LINE,
      "m.mat": spring("vary a"),
      "next.mat": `use "out/s/fitted.mat"
      study t: point { material Spring; load { eps_11 -> 1; others fixed }; expect sig_11 = ${SLOPE} }`,
    });
    const { code, out, err } = await folder.task([
      "simulate",
      "m.mat",
      "--out",
      "out",
      "--backend",
      backend,
    ]);
    equal(code, 0, err);
    match(out, /a = 2\.0036\d ± 0\.022/);
    const results = resultsIn(folder, "s");
    assertClose(results.a, SLOPE, 1e-6);
    assertClose(results.error_a, ERROR, 1e-6);
    match(folder.read("out/s/report.html"), /line: data and fit/);
    match(
      folder.read("out/s/curve_line.csv"),
      /^step,eps_11,sig_11,measured_sig_11\n0,0,0,\n1,1,2\.003\d+,2\.1\n/,
    );
    const model = await loadModel({
      file: folder.at("next.mat"),
      text: folder.read("next.mat"),
    });
    equal((await runStudy(model, model.studies[0])).status, "done");
  },
);

Deno.test("a fit that does not converge fails, and leaves no material", async () => {
  using folder = scratch({
    "line.csv": LINE,
    "m.mat": spring("vary a; iterations 1"),
    "out/s/fitted.mat": "# from an earlier run",
  });
  const { code, err } = await folder.task([
    "simulate",
    "m.mat",
    "--out",
    "out",
  ]);
  equal(code, 1);
  match(err, /not converged after 1 iteration/);
  ok(!folder.list("out/s").includes("fitted.mat"));
});

Deno.test("a fit does not replace a file that its model reads", async () => {
  using folder = scratch({
    "line.csv": LINE,
    "out/s/fitted.mat": "let mine = 1",
  });
  const model = await loadModel({
    file: folder.at("m.mat"),
    text: `use "out/s/fitted.mat"\n${spring("vary a")}`,
  });
  await rejects(
    runStudy(model, model.studies[0], { out: folder.at("out") }),
    /would replace this file/,
  );
  equal(folder.read("out/s/fitted.mat"), "let mine = 1");
});

Deno.test("the fitted file keeps the files that its material uses, and --set", async () => {
  using folder = scratch({
    "line.csv": LINE,
    "lib/half.mat": "let half = 0.5",
  });
  const model = await loadModel({
    file: folder.at("m.mat"),
    text: `use "lib/half.mat"\nuse "std/j2.mat"\nparam k = 1
      material M { param a = 1; energy k * a * half * eps : eps }
      ## Gone with its study.
      study s: fit { material M; vary a; curve line { ${CURVE} } }`,
  }, { set: ["k=4"] });
  await runStudy(model, model.studies[0], { out: folder.at("out") });
  const next = await loadModel({
    file: folder.at("next.mat"),
    text: `use "out/s/fitted.mat"
      study t: point { material M; load { eps_11 -> 1; others fixed }; expect sig_11 = ${SLOPE} }`,
  });
  equal((await runStudy(next, next.studies[0])).status, "done");
});

Deno.test("parameters that the data cannot tell apart are named", async () => {
  const { of, warnings } = await fit(spring("vary a, b, c"));
  assertClose(of("a") * of("b"), SLOPE, 1e-6);
  deepEqual([of("error_a"), of("error_c"), of("undetermined")], [
    Infinity,
    Infinity,
    3,
  ]);
  match(warnings[0], /cannot tell 'a' and 'b' apart/);
  match(warnings[1], /'c' has no effect/);
});

Deno.test("ranges and bounds hold a value", async () => {
  for (
    const [line, name, bound] of [["vary b", "b", 1.5], [
      "vary a between 0.5, 1.75",
      "a",
      1.75,
    ]]
  ) {
    const { of, warnings } = await fit(spring(line));
    equal(of(name), bound);
    match(warnings[0], /held by a bound/);
  }
});

Deno.test("values that leave another parameter out of its range are a failure", async () => {
  const { failure } = await fit(
    spring("vary a", CURVE.replace("sig_11", "sig_11 = sig_11 / 10")),
  );
  match(failure, /'b' is 1, outside its range/);
});

Deno.test("scatter weighs the rows, and gaps are not compared", async () => {
  const { of } = await fit(
    spring("vary a", CURVE.replace("sig_11", "sig_11 scatter eps_11")),
    "eps_11,sig_11\n1,2\n2,\n3,9\n4,16\nNaN,NaN\n",
  );
  assertClose(of("a"), (2 / 1 + 9 / 3 + 16 / 4) / 3, 1e-5);
});

Deno.test("mistakes in a fit are reported at their line", async () => {
  for (
    const [text, message, table] of [
      [spring("vary nothing"), /m\.mat:5:\d+: error: .*'nothing'/],
      [spring("vary 2 * a"), /not a parameter of 'Spring'/],
      [spring("vary a, a"), /varied twice/],
      [spring("vary z"), /'z' starts at 0/],
      [spring("vary a between 2, 3"), /outside these bounds/],
      [
        spring("vary a", CURVE.replace("sig_11", "sig_22")),
        /no column 'sig_22'/,
      ],
      [
        spring("vary a", CURVE.replace("sig_11", "eps_11")),
        /already controlled/,
      ],
      [
        spring("vary a", CURVE.replace("sig_11", "sig_11 scatter 0")),
        /line\.csv:2: 'scatter' must be positive/,
      ],
      [
        spring("vary a", 'table "line.csv"; control eps_11'),
        /needs a 'measured' line/,
      ],
      [
        spring("vary a"),
        /line\.csv:3: there is no number for 'eps_11'/,
        "eps_11,sig_11\n1,2.5\n,4\n3,6\n",
      ],
      [spring("vary a, b"), /has 2 for 2/, "eps_11,sig_11\n1,2.5\n2,4\n"],
    ]
  ) await rejects(fit(text, table), message);
});

Deno.test("Chaboche's parameters come back from noisy cycles", async () => {
  using folder = scratch();
  const { code, out, err } = await folder.task([
    "simulate",
    inProject("models/fits/chaboche.mat"),
    "--out",
    "out",
  ]);
  equal(code, 0, out + err);
  const results = resultsIn(folder, "cycles");
  const truth = {
    E: 200e9,
    sy: 200e6,
    C1: 60e9,
    g1: 600,
    C2: 5e9,
    g2: 25,
    Q: 50e6,
    b: 10,
  };
  for (const [name, value] of Object.entries(truth)) {
    assertClose(results[name], value, 0, 3 * results[`error_${name}`]);
  }
});

const TRELOAR = sharedFile("data/Treloar.txt");

Deno.test(
  "Ogden's law fits all three of Treloar's tests",
  { ignore: !TRELOAR },
  async () => {
    using folder = scratch();
    Deno.copyFileSync(TRELOAR, folder.at("Treloar.txt"));
    Deno.copyFileSync(inProject("docs/howto/treloar.mat"), folder.at("m.mat"));
    const { code, err } = await folder.task([
      "simulate",
      "m.mat",
      "--out",
      "out",
      "--set",
      "Ogden.kappa=200GPa",
    ]);
    equal(code, 0, err);
    // SciPy 1.17's least_squares, on the closed forms for an incompressible material.
    const expected = {
      mu_1: [400896.29, 18142.16],
      mu_2: [3.7395515, 2.590016],
      mu_3: [-4141.816, 1830.161],
      alpha_1: [1.8170203, 0.03852418],
      alpha_2: [7.8261914, 0.336982],
      alpha_3: [-2.3273597, 0.1510207],
    };
    const results = resultsIn(folder, "treloar");
    for (const [name, [value, error]] of Object.entries(expected)) {
      assertClose(results[name], value, 0, 0.01 * error);
      assertClose(results[`error_${name}`], error, 0.01);
    }
    assertClose(results.misfit, 0.02912559, 1e-3);
  },
);

Deno.test("a fitted file of format 1 still opens", async () => {
  const model = await loadModel({
    file: inProject("tests/fixtures/fit/test.mat"),
    text: `use "fitted-1.mat"
      study t: point { material Voce; load { eps_11 -> 0.1 %; others free }; expect sig_11 = 199.399087 MPa }`,
  });
  equal((await runStudy(model, model.studies[0])).status, "done");
});

Deno.test("a relaxation time comes back from a table with times", async () => {
  // A Maxwell element under a ramp, by backward Euler, with k = 3 and tau = 2.
  let stress = 0;
  const rows = [1, 2, 3, 4, 5, 6].map((t) =>
    `${t},${t / 10},${stress = (stress + 0.3) / 1.5}`
  );
  const { of } = await fit(
    `material M {
      param k = 1 in (0, inf); param tau = 1 in (0, inf)
      state v: scalar
      energy k / 2 * (eps[1, 1] - v)^2
      dissipation k * tau / 2 * rate(v)^2
    }
    study s: fit {
      material M; vary k, tau
      curve c { table "line.csv"; control eps_11 = I; control t; measured sig_11 = F; others fixed }
    }`,
    `t,I,F\n0,0,0\n${rows.join("\n")}\n`,
  );
  assertClose([of("k"), of("tau")], [3, 2], 1e-9);
});
