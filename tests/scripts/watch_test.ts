import { deepEqual, equal, match } from "node:assert/strict";
import { once } from "node:events";
import { watchedFiles } from "../../scripts/cli/watched_files.ts";
import { assertClose } from "../support/models.ts";
import { startLamina, until } from "../support/running_cli.ts";
import { scratch } from "../support/scratch.ts";

const spring = (k: string): string =>
  `material M { energy ${k} * eps : eps / 2 }`;
const model = (used: string, strain: number): string =>
  `use "${used}"\nstudy s: point { material M; load { eps_11 -> ${strain}; others fixed } }`;

Deno.test("simulate --watch runs again after each kind of save, and outlives errors", async () => {
  using folder = scratch({ "a.mat": model("m.mat", 1), "m.mat": spring("2") });
  const child = startLamina(folder.path, [
    "simulate",
    "a.mat",
    "--watch",
    "--backend=js",
  ]);
  const closed = once(child, "close");
  let [out, err, runs] = ["", "", 0];
  child.stdout.on("data", (data) => out += data);
  child.stderr.on("data", (data) => err += data);
  const ran = (): Promise<boolean> => {
    const wanted = ++runs;
    return until(() => out.split("watching").length > wanted, () => out + err);
  };
  const gives = async (stress: number): Promise<void> => {
    await ran();
    const rows = folder.read("out/a/s/history.csv").trim().split("\n")
      .map((row) => row.split(","));
    assertClose(Number(rows.at(-1)![rows[0].indexOf("sig_11")]), stress, 1e-12);
  };
  const save = (name: string, text: string): void => {
    Deno.writeTextFileSync(folder.at("draft"), text);
    Deno.renameSync(folder.at("draft"), folder.at(name));
  };
  try {
    await gives(2);
    Deno.writeTextFileSync(folder.at("a.mat"), model("m.mat", 3));
    await gives(6);
    save("m.mat", spring("5"));
    await gives(15);
    save("m.mat", spring("k"));
    await until(() => err.includes("unknown name 'k'"), () => err);
    await ran();
    save("a.mat", model("new/m.mat", 3));
    await ran();
    Deno.mkdirSync(folder.at("new"));
    save("new/m.mat", spring("7"));
    await gives(21);
    match(err, /new\/m\.mat: cannot read it/);
    // Neither its own results nor a file that it no longer reads start a run.
    save("m.mat", spring("9"));
    await new Promise((done) => setTimeout(done, 500));
    equal(out.split(" changed").length, runs);
  } finally {
    child.kill("SIGINT");
    await closed;
  }
});

Deno.test("tables, images, meshes and the files that a mesh includes are watched", async () => {
  using folder = scratch({
    "a.mat": `${spring("1")}
      study p: point { material M; load { table "t.csv"; others fixed } }
      study c: cell { grains image("g.vti"); phase M }
      study b: body { mesh "mesh/b.inp"; phase M }`,
    "mesh/b.inp": "*HEADING\n*INCLUDE, INPUT=nodes.inp\n",
  });
  deepEqual(
    [...(await watchedFiles(folder.at("a.mat"), {})).keys()],
    ["a.mat", "t.csv", "g.vti", "mesh/b.inp", "mesh/nodes.inp"].map(folder.at),
  );
});
