import { join, parse, resolve } from "node:path";

import { suggestOrList } from "../../dsl/syntax/diagnostic.ts";
import { InputError } from "../../runtime/input_error.ts";
import {
  ALONE,
  collectValues,
  fromFirst,
  type Ranks,
} from "../../runtime/parallel/ranks.ts";
import { readAxes } from "../../runtime/sweep/grid.ts";
import {
  type Job,
  planSweep,
  type SweepOptions,
} from "../../runtime/sweep/plan.ts";
import { runInProcesses } from "../../runtime/sweep/processes.ts";
import { publish } from "../../runtime/sweep/publish.ts";
import type { Mishap } from "../../runtime/sweep/run_job.ts";
import { FORMAT, type RunRecord, Store } from "../../runtime/sweep/store.ts";
import { failureOf, gather } from "../../runtime/sweep/table.ts";
import { BAD_INPUT, DONE, FAILED } from "./exit.ts";
import { count, printWarnings } from "./running.ts";
import { writeJobArray } from "./slurm.ts";
import { thisProgram } from "./this_program.ts";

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
  readonly ranks?: Ranks;
  /** The number of tasks of a Slurm job array to write, in place of running. */
  readonly slurm?: number;
  readonly quiet?: boolean;
}

/** Makes the runs, and tells `finished` of each. Stops if the model changes. */
async function makeRuns(
  jobs: readonly Job[],
  store: Store,
  flags: SweepFlags,
  finished: (job: Job, mishap?: Mishap) => void,
): Promise<void> {
  // A rank has been given its cores by the launcher.
  const shared = (flags.ranks?.size ?? 1) > 1;
  const fitting = shared
    ? 1
    : navigator.hardwareConcurrency / (flags.threads ?? 1);
  const processes = Math.min(
    jobs.length,
    flags.jobs ?? Math.max(1, Math.floor(fitting)),
  );
  const threads = flags.threads ?? (shared || processes > 1 ? 1 : undefined);
  const folder = resolve(store.path);
  await runInProcesses(
    jobs.map((job) => ({ job, folder, threads })),
    processes,
    [...thisProgram(), "sweep-worker"],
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
  const { expect, quiet, ranks = ALONE, shard = { index: 1, count: 1 } } =
    flags;
  const axes = await readAxes(flags.vary ?? [], flags.seeds, flags.set ?? []);
  const plan = await planSweep(path, axes, flags);
  printWarnings(plan.warnings);
  const out = flags.out ?? join("out", `${parse(path).name}-sweep`);
  const store = new Store(join(out, plan.study));
  const all = plan.runs.map(({ job }) => job);
  const records = new Map(all.map(({ id }) => [id, store.read(id)]));
  if (flags.slurm !== undefined) {
    return ranks.rank > 0 ? DONE : writeJobArray(
      store,
      plan.study,
      Math.min(flags.slurm, all.length),
      flags,
    );
  }
  // At once, so that a kill does not leave the table of an earlier model.
  if (ranks.rank === 0) {
    publish(store, gather(plan, records, expect), flags.plot);
  }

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

  // The ranks deal out what rank 0 finds missing, before any of them adds a run.
  const ids = new Set(fromFirst(ranks, () => missing.map(({ id }) => id)));
  const dealt = own.filter(({ id }) => ids.has(id)).filter((_, k) =>
    k % ranks.size === ranks.rank
  );
  const ends: { id: string; mishap?: Mishap; record?: RunRecord }[] = [];
  await makeRuns(dealt, store, flags, (job, mishap) => {
    const record = mishap?.kind === "changed"
      ? undefined
      : store.read(job.id) ?? {
        format: FORMAT,
        set: job.set,
        failure: mishap?.message ?? "its results cannot be read",
        unmet: [],
        values: [],
      };
    ends.push({ id: job.id, mishap, record });
    if (quiet || !record) return;
    const status = failureOf(record, expect) === undefined ? "done" : "failed";
    const where = ranks.size > 1 ? ` on rank ${ranks.rank}` : "";
    console.info(
      `  ${ends.length}/${dealt.length}${where}  ${label(job)}: ${status}`,
    );
  });
  const everyEnd = collectValues(ranks, ends).flat();
  if (ranks.rank > 0) return DONE;
  const mishaps = everyEnd.flatMap(({ mishap }) => mishap ?? []);
  for (const { id, record } of everyEnd) if (record) records.set(id, record);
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
