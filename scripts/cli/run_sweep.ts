import { existsSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { suggestOrList } from "../../dsl/syntax/diagnostic.ts";
import { InputError } from "../../runtime/input_error.ts";
import { readAxes } from "../../runtime/sweep/grid.ts";
import {
  type Job,
  planSweep,
  type SweepOptions,
} from "../../runtime/sweep/plan.ts";
import { type Launch, runInProcesses } from "../../runtime/sweep/processes.ts";
import { publish } from "../../runtime/sweep/publish.ts";
import type { Mishap } from "../../runtime/sweep/run_job.ts";
import { FORMAT, type RunRecord, Store } from "../../runtime/sweep/store.ts";
import { failureOf, gather } from "../../runtime/sweep/table.ts";
import { BAD_INPUT, DONE, FAILED } from "./exit.ts";
import { count, printWarnings } from "./running.ts";

/** Part `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface SweepFlags extends SweepOptions {
  readonly vary?: readonly string[];
  readonly seeds?: string;
  readonly out?: string;
  readonly jobs?: number;
  readonly threads?: number;
  readonly plot?: readonly string[];
  readonly expect: boolean;
  readonly retry?: boolean;
  readonly shard?: Shard;
  readonly quiet?: boolean;
}

/** This program again, be it a compiled binary or a script under Deno. */
function workerLaunch(): Launch {
  if (Deno.build.standalone) return [Deno.execPath(), "sweep-worker"];
  const config = fileURLToPath(new URL("../../deno.json", import.meta.url));
  return [
    Deno.execPath(),
    ...["run", "--quiet", "--no-prompt", "--no-check"],
    ...["read", "write", "env", "run", "ffi", "sys=systemMemoryInfo"]
      .map((permission) => `--allow-${permission}`),
    ...existsSync(config) ? ["--config", config] : [],
    fileURLToPath(new URL("../lamina.ts", import.meta.url)),
    "sweep-worker",
  ];
}

/** Makes the runs, and tells `finished` of each. Stops if the model changes. */
async function makeRuns(
  jobs: readonly Job[],
  store: Store,
  flags: SweepFlags,
  finished: (job: Job, mishap?: Mishap) => void,
): Promise<void> {
  const fitting = navigator.hardwareConcurrency / (flags.threads ?? 1);
  const processes = Math.min(
    jobs.length,
    flags.jobs ?? Math.max(1, Math.floor(fitting)),
  );
  const threads = flags.threads ?? (processes > 1 ? 1 : undefined);
  const folder = resolve(store.path);
  await runInProcesses(
    jobs.map((job) => ({ job, folder, threads })),
    processes,
    workerLaunch(),
    ({ job }, mishap) => {
      finished(job, mishap);
      return mishap?.kind !== "changed";
    },
  );
}

function checkPlotted(plotted: readonly string[], known: string[]): void {
  const unknown = plotted.find((name) => !known.includes(name));
  if (unknown === undefined || known.length === 0) return;
  throw new InputError(
    `--plot: there is no column '${unknown}'; ${
      suggestOrList(unknown, known) ?? "see table.csv"
    } (the runs are kept)`,
  );
}

export async function sweep(path: string, flags: SweepFlags): Promise<number> {
  const { expect, quiet, shard = { index: 1, count: 1 } } = flags;
  const axes = await readAxes(flags.vary ?? [], flags.seeds, flags.set ?? []);
  const plan = await planSweep(path, axes, flags);
  printWarnings(plan.warnings);
  const out = flags.out ?? join("out", `${parse(path).name}-sweep`);
  const store = new Store(join(out, plan.study));
  const all = plan.runs.map(({ job }) => job);
  const records = new Map(all.map(({ id }) => [id, store.read(id)]));
  // At once, so that a kill does not leave the table of an earlier model.
  publish(store, gather(plan, records, expect), flags.plot);

  const failure = ({ id }: Job): string | undefined => {
    const record = records.get(id);
    return record && failureOf(record, expect);
  };
  const label = ({ set }: Job): string =>
    set.slice(plan.fixed.length).join(" ");
  const own = all.filter((_, k) => k % shard.count === shard.index - 1);
  const missing = own.filter((job) =>
    !records.get(job.id) || flags.retry && failure(job) !== undefined
  );
  if (!quiet) {
    console.log(
      `${plan.study}: ${count(own.length, "run", "runs")}, ${
        own.length - missing.length
      } kept, ${missing.length} to do`,
    );
  }

  const mishaps: Mishap[] = [];
  let finished = 0;
  await makeRuns(missing, store, flags, (job, mishap) => {
    if (mishap) mishaps.push(mishap);
    if (mishap?.kind === "changed") return;
    const unstored: RunRecord = {
      format: FORMAT,
      set: job.set,
      failure: mishap?.message ?? "its results cannot be read",
      unmet: [],
      values: [],
    };
    records.set(job.id, store.read(job.id) ?? unstored);
    if (quiet) return;
    const status = failure(job) === undefined ? "done" : "failed";
    console.log(`  ${++finished}/${missing.length}  ${label(job)}: ${status}`);
  });
  // Other shards may have ended meanwhile.
  for (const { id } of all) records.set(id, records.get(id) ?? store.read(id));
  const table = gather(plan, records, expect);
  publish(store, table, flags.plot);

  const changed = mishaps.find(({ kind }) => kind === "changed");
  if (changed) throw new InputError(`${changed.message}; sweep again`, path);
  const doubts = own.flatMap((job) =>
    (records.get(job.id)?.warnings ?? []).map((text) => ({ job, text }))
  );
  for (const [text, alike] of Map.groupBy(doubts, ({ text }) => text)) {
    const more = alike.length > 1 ? ` and ${alike.length - 1} more` : "";
    console.error(`warning: ${label(alike[0].job)}${more}: ${text}`);
  }
  const failed = own.filter((job) => failure(job) !== undefined);
  for (const job of failed) {
    console.error(`  FAIL  ${label(job)}: ${failure(job)}`);
  }
  if (!quiet) {
    const totals = Map.groupBy(table.rows, ({ status }) => status);
    console.log(
      `  ${
        [...totals].map(([status, rows]) => `${rows.length} ${status}`)
          .join(", ")
      }: ${join(store.path, "table.csv")}, ${join(store.path, "sweep.html")}`,
    );
  }
  checkPlotted(flags.plot ?? [], table.columns.map(({ name }) => name));
  if (failed.length === 0) return DONE;
  const refused = mishaps.filter(({ kind }) => kind === "refused");
  return refused.length === own.length ? BAD_INPUT : FAILED;
}
