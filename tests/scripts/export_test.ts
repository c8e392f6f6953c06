import {
  deepEqual,
  equal,
  match,
  ok,
  rejects,
  throws,
} from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { exportMaterial } from "../../dsl/export/mod.ts";
import { loadModel } from "../../runtime/run/load_model.ts";
import { exported, isInstalled, tool } from "../support/exports.ts";
import { assertClose, inProject, lawOf } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

const STRAIN = [[0.01, 0.004, -0.002], [0.004, -0.003, 0.001], [
  -0.002,
  0.001,
  0,
]];
const SPRING = "material Spring { param k = 2; energy k * eps : eps / 2 }";
const modelOf = (text) =>
  loadModel({ file: inProject("models/test.mat"), text }, {});

async function moduleOf(text, material) {
  const { files, fixed } = await exportMaterial(
    material,
    await modelOf(text),
    "js",
  );
  using folder = scratch({ "m.js": [...files.values()][0] });
  return { ...await import(pathToFileURL(folder.at("m.js")).href), fixed };
}

Deno.test("an export takes other parameters, even if it was made for special ones", async () => {
  for (
    const [file, special, general, parameters] of [
      [
        "hill",
        "Hill(r2 = 1, r3 = 1, r23 = 1, r13 = 1, r12 = 1)",
        "Hill(r2 = 1.2, r3 = 1, r23 = 1, r13 = 1, r12 = 0.8)",
        { r2: 1.2, r12: 0.8 },
      ],
      ["viscoplastic", "Norton(n = 1)", "Norton(n = 4)", { n: 4 }],
      ["j2", "J2(H = 0)", "J2(H = 5 GPa)", { H: 5e9 }],
      ["j2", "J2(sy = 0)", "J2(sy = 300 MPa)", { sy: 300e6 }],
      ["j2", "Voce", "Voce(E = 70 GPa)", { E: 70e9 }],
    ]
  ) {
    const text = `use "materials/${file}.mat"`;
    const { evaluate } = await moduleOf(text, special);
    const expected = (await lawOf(text, general)).evaluate(STRAIN);
    const found = evaluate(STRAIN, { parameters });
    assertClose(found.stress, expected.stress, 1e-12);
    assertClose(found.tangent, expected.tangent, 1e-12);
  }
});

Deno.test("a parameter that shapes the code is fixed, and other values are refused", async () => {
  const { evaluate, fixed } = await moduleOf(
    "material M { param k = 1; param n = 2; energy k * n * sum(eps[a, a]^2 for a in 1..n) }",
    "M",
  );
  deepEqual(fixed, ["n"]);
  assertClose(
    evaluate(STRAIN, { parameters: { k: 3 } }).stress[0][0],
    0.12,
    1e-15,
  );
  throws(() => evaluate(STRAIN, { parameters: { n: 3 } }), /fixed value/);
  throws(() => evaluate(STRAIN, { parameters: { K: 3 } }), /no parameter 'K'/);
  throws(() => evaluate([[1, 0], [0, 1]]), /9 numbers/);
  throws(() => evaluate(STRAIN.with(0, [NaN, 0, 0])), RangeError);
});

Deno.test("what a target cannot express is refused with the reason", async () => {
  for (
    const [body, target, reason] of [
      [
        "energy F : F; require det(F) == 1",
        "umat",
        /test.mat:1:10.*incompressible/,
      ],
      ["field c: scalar; energy eps : eps + norm(grad(c))^2", "c", /field 'c'/],
      ["state z: scalar; energy z^2", "js", /no stress/],
      ["energy (1 + x[1]) * F : F", "umat", /COORDS/],
    ]
  ) {
    await rejects(
      exportMaterial("M", await modelOf(`material M { ${body} }`), target),
      reason,
    );
  }
});

Deno.test("an export replaces an earlier one of format 1, and nothing else", async () => {
  const earlier = Deno.readTextFileSync(
    inProject("tests/fixtures/export/format1/Spring.js"),
  );
  using folder = scratch({
    "a.mat": SPRING,
    "out/a/Spring.js": earlier,
    "edited/Spring.js": `${earlier}// mine\n`,
    "own/Spring.c": "mine",
  });
  const run = (...more) => folder.task(["export", "a.mat", ...more]);
  equal((await run("--to", "js", "--set", "Spring.k=5")).code, 0);
  for (
    const [file, k] of [[folder.at("out/a/Spring.js"), 5], [
      inProject("tests/fixtures/export/format1/Spring.js"),
      2,
    ]]
  ) {
    const { evaluate } = await import(pathToFileURL(file).href);
    assertClose(evaluate(STRAIN).stress[0][1], k * 0.004, 1e-15);
  }
  for (
    const [args, reason] of [
      [["--to", "js", "--out", "edited"], /has been edited/],
      [["--to", "c", "--out", "own"], /not an export/],
      [["--to", "c", "--out", "a.mat"], /cannot write/],
      [["--to", "c", "--material", "Sprung"], /Spring/],
      [["--to", "fortran"], /c, umat, js/],
    ]
  ) {
    const { code, err } = await run(...args);
    equal(code, 2);
    match(err, reason);
  }
  deepEqual(folder.list("own"), ["Spring.c"]);
  ok(folder.read("edited/Spring.js").endsWith("// mine\n"));
});

Deno.test(
  "exports in C link together, whatever their names, and run on several threads",
  { ignore: !isInstalled("cc") },
  async () => {
    using folder = scratch({
      "m.mat": `use "std/j2.mat"
      ## */ ??/
      material μ { param int = 1 Pa; param λ = 2 Pa; energy (int + λ) * eps : eps }`,
      "main.c": `#include <pthread.h>
      #include <stdio.h>
      #include "Voce.h"
      #include "u3bc.h"
      static void *run(void *data) {
        double *sum = data, state[lamina_Voce_STATES], strain[9] = {0}, stress[9];
        lamina_Voce_start(NULL, NULL, state);
        for (int k = 1; k <= 3000; k++) {
          strain[0] = 1e-5 * k * sum[1];
          if (lamina_Voce_update(NULL, NULL, k, 1, strain, state, state, stress, NULL, NULL)) break;
          *sum += stress[0];
        }
        return NULL;
      }
      int main(void) {
        double alone[2][2] = {{0, 1}, {0, -2}}, both[2][2] = {{0, 1}, {0, -2}}, strain[9] = {1}, stress[9];
        pthread_t threads[2];
        for (int k = 0; k < 2; k++) run(alone[k]);
        for (int k = 0; k < 2; k++) pthread_create(threads + k, NULL, run, both[k]);
        for (int k = 0; k < 2; k++) pthread_join(threads[k], NULL);
        lamina_u3bc_update((double[]){3, 4}, NULL, 1, 1, strain, NULL, NULL, stress, NULL, NULL);
        printf("[%.17g, %.17g, %.17g, %.17g, %g]", *alone[0], *alone[1], *both[0], *both[1], *stress);
      }`,
    });
    await exported(folder, "m.mat", "Voce", "c");
    await exported(folder, "m.mat", "μ", "c");
    await tool(folder, [
      "cc",
      "-O2",
      "-Wall",
      "-Werror",
      "-pthread",
      "main.c",
      "Voce.c",
      "u3bc.c",
      "-lm",
    ]);
    const [a, b, ...rest] = JSON.parse(
      (await tool(folder, [folder.at("a.out")])).out,
    );
    ok(a > 0 && b < 0);
    deepEqual(rest, [a, b, 14]);
  },
);
