import { deepEqual, equal, match, throws } from "node:assert/strict";
import { compile } from "../../mod.ts";
import {
  Comparison,
  type Tolerances,
} from "../../runtime/compare/comparison.ts";
import { compareResults } from "../../runtime/compare/results.ts";
import { writeVti } from "../../runtime/formats/vti_writer.ts";
import { hasNative } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

type Folder = ReturnType<typeof scratch>;

const MODEL =
  `material M { param E = 200 GPa; energy eps : isotropic(E, 0.3) : eps / 2 }
  study p: point { material M; load { eps_11 -> 1 %; others free } }
  study c: cell {
    grid 6, 5, 4; phase M; phase M(E = 50 GPa) where x[1] < 0.5
    load { eps_11 -> 1 %; others free }; measure stiffness
  }
  study b: body {
    mesh box(1 m, 1 m) cells 2, 2 quad; phase M
    load { u = 0 on "xmin"; u_1 -> 1 mm on "xmax" }
  }`;

function compare(folder: Folder, more: Partial<Tolerances> = {}): Comparison {
  const comparison = new Comparison({ rtol: 1e-6, floor: 1e-8, ...more });
  compareResults(comparison, folder.at("a"), folder.at("b"), true);
  return comparison;
}

Deno.test("diff finds that the backends agree, and that a changed modulus does not", async () => {
  using folder = scratch({ "m.mat": MODEL });
  const runs = [
    ["a", "js", []],
    ["b", hasNative ? "native" : "js", []],
    ["c", "js", ["M.E=202GPa"]],
  ] as const;
  for (const [out, backend, set] of runs) {
    const model = await compile(folder.at("m.mat"), { set });
    for (const study of model.studies) {
      await model.run(study, { out: folder.at(out), backend, threads: 1 });
    }
  }
  const diff = (args: string): ReturnType<Folder["task"]> =>
    folder.task(["lamina", "diff", ...args.split(" ")]);
  deepEqual(await diff("a b --quiet"), { code: 0, out: "", err: "" });
  const point = await diff("a/p c/p");
  equal(point.code, 1);
  match(point.out, /history.csv: sig_11 at step 1: .* off by 2.0e\+7/);
  match(point.out, /M.E is 200000000000 and 202000000000/);
  equal((await diff("a/p/history.csv c/p --rtol 0.011")).code, 0);
  match(
    (await diff("a/b c/b --ignore sig,energy")).out,
    /worst: fields_0001.vtu: von_mises at point \d/,
  );
  match(
    (await diff("a/c/summary.json c/c")).out,
    /summary.json: stiffness \[\d\]\[\d\]/,
  );
  const missing = await diff("a nowhere");
  equal(missing.code, 2);
  match(missing.err, /nowhere: error: cannot read it/);
});

Deno.test("noise is judged beside its tensor, and a small true change still shows", () => {
  using folder = scratch({
    a: "step,sig_11,sig_22,p\n0,0,0,0\n1,3e8,1e-7,1e-9\n2,1e-6,0,1e-9\n",
    b: "step,sig_22,sig_11,p\n0,0,0,0\n1,-2e-7,3e8,1e-9\n2,0,-1e-6,2e-9\n",
  });
  const { outside, deviations } = compare(folder);
  equal(outside, 1);
  const { name, place } = deviations.find(({ excess }) => excess > 1)!;
  deepEqual([name, place], ["p", "at step 2"]);
  equal(compare(folder, { floor: 0 }).outside, 3);
  equal(compare(folder, { atol: [["p", 1.1e-9]] }).outside, 0);
  equal(compare(folder, { atol: [["sig", 1]] }).outside, 1);
  equal(compare(folder, { ignore: ["p"] }).outside, 0);
});

Deno.test("what one side lacks, a NaN and an unfinished run all differ", () => {
  const running = '{ "format": 1, "status": "running" }';
  using folder = scratch({
    "a/s/history.csv": "step,t,q\n0,NaN,1\n1,1,1\n",
    "b/s/history.csv": "step,t\n0,NaN\n",
    "a/s/summary.json": running,
    "b/s/summary.json": running,
    "b/more/history.csv": "step,t\n0,0\n",
  });
  const { mismatches, outside } = compare(folder);
  equal(outside, 1);
  match(
    mismatches.join("\n"),
    /second has more.*running.*2 and 1 rows.*first has q/s,
  );
});

Deno.test("the one voxel that differs is named, and a cut file is refused", () => {
  const history = "step,t\n0,0\n";
  using folder = scratch({
    "a/history.csv": history,
    "b/history.csv": history,
  });
  for (const side of ["a", "b"]) {
    const values = new Float64Array(2 * 24).fill(1);
    // The second component of voxel (3, 1, 2): 2 + 4 × (0 + 3 × 1) = 14.
    if (side === "b") values[2 * 14 + 1] = 1.001;
    writeVti(folder.at(`${side}/fields_0000.vti`), {
      cells: [4, 3, 2],
      spacing: [1, 1, 1],
      time: 0,
      arrays: [{ name: "v", components: ["1", "2"], values, on: "cells" }],
    });
  }
  const { outside, deviations: [{ name, place }] } = compare(folder);
  deepEqual([outside, name, place], [1, "v_2", "at voxel (3, 1, 2)"]);
  const file = folder.at("b/fields_0000.vti");
  Deno.truncateSync(file, Deno.statSync(file).size - 100);
  throws(() => compare(folder), /cut short/);
  Deno.removeSync(file);
  match(compare(folder).notes[0], /only the first has fields/);
});
