import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { csvParse } from "d3-dsv";
import { readAxes } from "../../runtime/sweep/grid.ts";
import { planSweep } from "../../runtime/sweep/plan.ts";
import { runInProcesses } from "../../runtime/sweep/processes.ts";
import { runJob } from "../../runtime/sweep/run_job.ts";
import { Store } from "../../runtime/sweep/store.ts";
import { hasNative, inProject } from "../support/models.ts";
import { scratch } from "../support/scratch.ts";

type Folder = ReturnType<typeof scratch>;

const BAR = `use "std/j2.mat"
  study s: point { material J2; load { steps 4; eps_11 -> 1 %; others free } }`;
const SPRING = "material M { param k = 1 in (0, 9); energy k * eps : eps / 2 }";
const STUDY = `use "spring.mat"
  study s: point { material M; load { eps_11 -> 2; others fixed } }`;
const OUT = "out/m-sweep/s";

function sweep(folder: Folder, args: string): ReturnType<Folder["task"]> {
  return folder.task(["sweep", "m.mat", ...args.split(" ")]);
}

function rowsOf(folder: Folder): Record<string, string>[] {
  return [...csvParse(folder.read(`${OUT}/table.csv`))];
}

function near(actual: string, expected: number): void {
  ok(Math.abs(Number(actual) / expected - 1) < 1e-9, `${actual}, ${expected}`);
}

async function idsOf(folder: Folder, ...vary: string[]): Promise<string[]> {
  const axes = await readAxes(vary, undefined, []);
  const { runs } = await planSweep(folder.at("m.mat"), axes, {});
  return runs.map(({ job }) => job.id);
}

Deno.test("a grid gives the closed form, and a larger one makes only the new runs", async () => {
  using folder = scratch({ "m.mat": BAR });
  const grid = "--jobs 2 --vary J2.H=100MPa..10GPa:3:log --vary J2.sy=";
  const first = await sweep(folder, `${grid}200MPa,0.3GPa`);
  deepEqual([first.code, first.err], [0, ""]);
  const record = folder.at(`${OUT}/runs/${rowsOf(folder)[0].run}/run.json`);
  const { mtime } = Deno.statSync(record);
  match((await sweep(folder, `${grid}200MPa..300MPa:3`)).out, /6 kept, 3 to/);
  deepEqual(Deno.statSync(record).mtime, mtime);
  const rows = rowsOf(folder);
  equal(rows.length, 9);
  for (const H of [1e8, 1e9, 1e10]) {
    for (const sy of [2e8, 2.5e8, 3e8]) {
      const row = rows.shift()!;
      deepEqual([row.status, +row["J2.H"], +row["J2.sy"]], ["done", H, sy]);
      near(row.sig_11, (sy + H * 0.01) / (1 + H / 210e9));
    }
  }
  const page = folder.read(`${OUT}/sweep.html`);
  const [chart] = /aria-label="sig_11 against J2.H".*?<\/svg>/s.exec(page)!;
  equal(chart.match(/class="curve"/g)!.length, 3);
  match(page, /J2.sy = 250MPa/);
});

Deno.test("seeds give different cells, each within its exact bounds", async () => {
  using folder = scratch({
    "m.mat": `param seed = 1
      ${SPRING}
      study s: cell {
        grid 8, 8; phase M; phase M(k = 4) where noise(seed) > 0
        load { eps_11 -> 1; others fixed }; measure stiffness
      }`,
  });
  const backend = hasNative ? "native" : "js";
  const run = await sweep(folder, `--seeds 1..3 --backend ${backend}`);
  deepEqual([run.code, run.err], [0, ""]);
  const moduli = rowsOf(folder).map((row) => Number(row.stiffness_11));
  equal(new Set(moduli).size, 3);
  ok(moduli.every((modulus) => modulus > 1 && modulus < 4));
});

Deno.test("failed runs are marked and kept, and give status 1", async () => {
  using folder = scratch({
    "m.mat": `param pull = 0.6
      material M { energy sqrt(1 + eps : eps) }
      study s: point {
        material M; load { sig_11 -> pull; others free }; expect eps_11 = 0.75
      }`,
  });
  const grid = "--jobs 1 --vary pull=0.6,1.6,0.8";
  equal((await sweep(folder, grid)).code, 1);
  const [done, stopped, unmet] = rowsOf(folder);
  deepEqual([done.status, stopped.status, stopped.eps_11], [
    "done",
    "failed",
    "",
  ]);
  match(unmet.failure, /not met: expect eps_11/);
  near(unmet.eps_11, 4 / 3);
  const again = await sweep(folder, `${grid} --no-expect --retry`);
  equal(again.code, 1);
  match(again.out, /2 kept, 1 to do.*2 done, 1 failed/s);
});

Deno.test("after a kill, a rerun keeps what had ended and completes the table", async () => {
  using folder = scratch({ "m.mat": STUDY, "spring.mat": SPRING });
  const grid = "--jobs 1 --vary M.k=1..4.9:40";
  const child = new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "-A", inProject("scripts/lamina.ts"), "sweep", "m.mat"],
      ...grid.split(" "),
    ],
    cwd: folder.path,
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  let out = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if (!out.includes("2/40") && (out += text).includes("2/40")) {
      child.kill("SIGKILL");
    }
  }
  // The worker shares this pipe, so its end shows that no orphan is left.
  await new Response(child.stderr).text();
  await child.status;
  const kept = folder.list(`${OUT}/runs`).length;
  ok(kept >= 2 && kept < 40);
  match(
    (await sweep(folder, grid)).out,
    new RegExp(` ${kept} kept.*40 done`, "s"),
  );
  rowsOf(folder).forEach((row, k) => near(row.sig_11, 2 * (1 + k / 10)));
});

Deno.test("shards add up, and a changed model shares no run with the old one", async () => {
  using folder = scratch({ "m.mat": STUDY, "spring.mat": SPRING });
  const grid = "--jobs 1 --vary M.k=1,2,3 --shard";
  const cells = (): string[] => rowsOf(folder).map((row) => row.sig_11);
  equal((await sweep(folder, `${grid} 1/2`)).code, 0);
  await sweep(folder, `${grid} 2/2`);
  deepEqual(cells(), ["2", "4", "6"]);
  Deno.writeTextFileSync(folder.at("spring.mat"), SPRING.replace(" / 2", ""));
  await sweep(folder, `${grid} 2/2`);
  deepEqual(cells(), ["", "8", ""]);
  equal(rowsOf(folder)[0].status, "missing");
});

Deno.test("a run's name follows a file that its mesh includes, but not its folder", async () => {
  const nodes = "1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n";
  const files = {
    "m.mat": `${SPRING}
      study s: body { mesh "a.inp"; phase M; load { u = 0 on "boundary" } }`,
    "a.inp":
      "*NODE\n*INCLUDE, INPUT=nodes.inp\n*ELEMENT, TYPE=CPE4\n1, 1, 2, 3, 4\n",
    "nodes.inp": nodes,
  };
  using here = scratch(files);
  using there = scratch(files);
  const ids = await idsOf(here, "M.k=1,2");
  deepEqual(await idsOf(there, "M.k=2,1"), ids.toReversed());
  Deno.writeTextFileSync(there.at("nodes.inp"), nodes.replace("1, 1", "1, 2"));
  ok((await idsOf(there, "M.k=1,2")).every((id) => !ids.includes(id)));
});

Deno.test("bad grids are refused with their cause", async () => {
  using folder = scratch({ "m.mat": `param unused = 1\n${BAR}` });
  const cases: [string, RegExp][] = [
    ["J2.sy", /expected NAME=VALUES/],
    ["J2.sy=1MPa,,2MPa", /a value is missing/],
    ["J2.sy=1MPa..2MPa", /FROM\.\.TO:COUNT/],
    ["J2.sy=1..2MPa:3", /differ in dimension/],
    ["J2.sy=0..2MPa:3:log", /cannot be 0/],
    ["J2.sy=1MPa..2MPa:999999", /at most 100000/],
    ["J2.sy=1MPa,2mm", /'sy'/],
    ["J2.sy=[1,2]", /only scalars/],
    ["J2.nu=0.1..0.5:3", /outside its range/],
    ["J2.sz=1MPa", /no parameter 'sz'/],
    ["Voce.b=1,2", /has no effect/],
    ["unused=1,2", /has no effect/],
  ];
  for (const [vary, cause] of cases) await rejects(idsOf(folder, vary), cause);
  await rejects(idsOf(folder, "J2.nu=0", "J2.nu=0.1"), /given twice/);
  const { code, err } = await sweep(folder, "--seeds 1..2");
  deepEqual([code, existsSync(folder.at("out"))], [2, false]);
  match(err, /param seed = 1/);
});

Deno.test("a table of the user's is not overwritten", async () => {
  using folder = scratch({ "m.mat": BAR, [`${OUT}/table.csv`]: "mine" });
  equal((await sweep(folder, "--vary J2.nu=0.1")).code, 2);
  equal(folder.read(`${OUT}/table.csv`), "mine");
});

Deno.test("a sweep of format 1 opens, a damaged run is missing, and a later format is refused", async () => {
  using folder = scratch();
  cpSync(inProject("tests/fixtures/sweep/format1"), folder.path, {
    recursive: true,
  });
  const store = new Store(folder.path);
  store.claim(["sweep.json"]);
  const [id] = folder.list("runs");
  equal(store.read(id)!.values.find(({ name }) => name === "sig_11")!.value, 6);
  const record = folder.at(`runs/${id}/run.json`);
  Deno.writeTextFileSync(record, '{ "format": 1, "val');
  equal(store.read(id), undefined);
  Deno.writeTextFileSync(record, '{ "format": 2 }');
  await rejects(async () => await store.read(id), /later Lamina/);
});

Deno.test("a fit is swept like any study, and a change of its data midway stores nothing", async () => {
  using folder = scratch({
    "data.csv": "eps_11,sig_11\n1,6\n2,12\n3,18\n",
    "m.mat":
      `material M { param k = 1; param c = 1; energy c * k * eps : eps / 2 }
      study s: fit {
        material M; vary k
        curve one { table "data.csv"; control eps_11; measured sig_11; others fixed }
      }`,
  });
  equal((await sweep(folder, "--jobs 1 --vary M.c=2,3")).code, 0);
  rowsOf(folder).forEach((row) => near(row.k, 6 / Number(row["M.c"])));
  const axes = await readAxes(["M.c=4"], undefined, []);
  const { runs: [{ job }] } = await planSweep(folder.at("m.mat"), axes, {});
  Deno.writeTextFileSync(folder.at("data.csv"), "4,25\n", { append: true });
  equal((await runJob({ job, folder: folder.at(OUT) }))?.kind, "changed");
  equal(folder.list(`${OUT}/runs`).length, 2);
});

Deno.test("a process that dies is reported, and the next run gets a new one", async () => {
  using folder = scratch({ "m.mat": BAR });
  const axes = await readAxes(["J2.nu=0,0.1"], undefined, []);
  const { runs } = await planSweep(folder.at("m.mat"), axes, {});
  const messages: unknown[] = [];
  await runInProcesses(
    runs.map(({ job }) => ({ job, folder: folder.path })),
    1,
    [Deno.execPath(), "eval", "--no-config", "Deno.exit(7)"],
    (_, mishap) => messages.push(mishap?.message) > 0,
  );
  deepEqual(messages, Array(2).fill("its process ended with status 7"));
});
