import { join } from "node:path";
import type { Study } from "../../dsl/study.ts";
import { writeAll } from "../formats/binary_file.ts";
import { formatPvd } from "../formats/pvd.ts";
import { InputError } from "../input_error.ts";
import type { Experiment, Pictures } from "../loading/experiment.ts";
import { type Keeper, keepFixed } from "../loading/keeper.ts";
import { ALONE, gather, type Ranks } from "../parallel/ranks.ts";
import { renderReport } from "../report/report.ts";
import { Checkpoints } from "./checkpoint/checkpoints.ts";
import { FIELD_FILE, makeWay, SUMMARY } from "./earlier_results.ts";
import { FITTED_FILE } from "../../dsl/fit.ts";
import { causeOf } from "../files/disk.ts";
import { lockFolder } from "./folder_lock.ts";
import type { LoadedModel } from "./load_model.ts";
import type { Outcome } from "./outcome.ts";
import { reportData } from "./report_data.ts";
import { formatSummary } from "./summary.ts";

export interface FolderOptions {
  /** Whether to go on from the folder's last checkpoint, if it has one. */
  readonly resume?: boolean;
  /** Whether to delete an earlier run's results, and not move them aside. */
  readonly replace?: boolean;
  /** The least seconds between checkpoints. By default they take a fiftieth of the time. */
  readonly checkpoint?: number;
  readonly ranks?: Ranks;
}

/** Tells the user what became of the folder. */
export type Remark = (text: string, warning?: boolean) => void;

function isSameFile(a: string, b: string): boolean {
  try {
    return Deno.realPathSync(a) === Deno.realPathSync(b);
  } catch {
    return false;
  }
}

function lineOf(cells: readonly (number | string)[]): string {
  return `${cells.join(",")}\n`;
}

/** The folder `DIR/<study>/` of one run. Every rank has one, and rank 0's writes all that is not in pieces. */
export class ResultsFolder implements Disposable {
  readonly path: string;
  /** The history so far, that of a resumed run included. */
  rows: number[][] = [];
  readonly #ranks: Ranks;
  readonly #checkpoints: Checkpoints;
  readonly #held = new DisposableStack();
  #history?: Deno.FsFile;
  #saved: { time: number; file: string }[] = [];

  constructor(
    out: string,
    private readonly model: LoadedModel,
    private readonly study: Study,
    private readonly experiment: Experiment,
    private readonly options: FolderOptions,
  ) {
    this.path = join(out, study.name);
    this.#ranks = options.ranks ?? ALONE;
    this.#checkpoints = new Checkpoints(
      this.path,
      model,
      study.name,
      this.#ranks,
      options.checkpoint,
    );
    const own = study.kind === "fit" &&
      model.sources.find(({ file }) =>
        isSameFile(file, join(this.path, FITTED_FILE))
      );
    if (own) {
      throw new InputError(
        "the fit would replace this file, which the model reads; copy it elsewhere, or choose another --out",
        own.file,
      );
    }
  }

  /** Takes the folder, and restores the experiment from it or makes way for a new run. */
  open(remark: Remark): void {
    const { path, study, experiment, options } = this;
    const leads = this.#ranks.rank === 0;
    try {
      if (leads) {
        Deno.mkdirSync(path, { recursive: true });
        this.#held.use(lockFolder(path));
      }
      const step = options.resume
        ? this.#checkpoints.restore(
          experiment.keep && this.#keep,
          (text) => remark(text, true),
        )
        : undefined;
      if (step !== undefined) remark(`going on after step ${step}`);
      else if (options.resume) {
        remark("there is no checkpoint, so the run starts at step 0");
      }
      if (leads && step === undefined) {
        const aside = makeWay(path, study, options.replace ?? false);
        if (aside) {
          remark(`earlier results are now in ${aside}; --replace deletes them`);
        }
      }
      if (leads) this.#begin(step);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(
        `cannot write results here: ${causeOf(error)}`,
        path,
      );
    }
    gather(this.#ranks, []);
  }

  /** Leaves the folder as the run had it after `step`. */
  #begin(step?: number): void {
    const { path, model, study } = this;
    this.#write(SUMMARY, formatSummary(model, study));
    this.#write(
      "history.csv",
      [study.columns.map(({ name }) => name), ...this.rows].map(lineOf).join(
        "",
      ),
    );
    this.#history = this.#held.use(
      Deno.openSync(join(path, "history.csv"), { append: true }),
    );
    if (step === undefined) return;
    for (const { name } of [...Deno.readDirSync(path)]) {
      const stale = Number(FIELD_FILE.exec(name)?.[1]) > step ||
        ["fields.pvd", "report.html"].includes(name);
      if (stale) Deno.removeSync(join(path, name), { recursive: true });
    }
    if (this.#saved.length > 0) {
      this.#write("fields.pvd", formatPvd(this.#saved));
    }
  }

  readonly #keep = (keeper: Keeper): void => {
    const { experiment, study: { columns } } = this;
    keepFixed(keeper, "columns", columns.map(({ name }) => name));
    this.#saved = keeper.value("fieldFiles", this.#saved);
    const count = keeper.value("rows", this.rows.length);
    const table = new Float64Array(count * columns.length);
    this.rows.forEach((row, k) => table.set(row, k * columns.length));
    if (keeper.restoring || this.#ranks.rank === 0) {
      keeper.array("history", table);
    }
    if (keeper.restoring) {
      this.rows = Array.from(
        { length: count },
        (
          _,
          k,
        ) => [...table.subarray(k * columns.length, (k + 1) * columns.length)],
      );
    }
    experiment.keep!(keeper);
    experiment.output?.keep?.(keeper);
  };

  /** Replaces a file in one step. */
  #write(name: string, text: string): void {
    if (this.#ranks.rank > 0) return;
    const draft = join(this.path, `.${name}.draft`);
    Deno.writeTextFileSync(draft, text);
    Deno.renameSync(draft, join(this.path, name));
  }

  #writing(what: string, write: () => void): void {
    try {
      write();
    } catch (error) {
      if (
        !(error instanceof Error && / \(os error \d+\)/.test(error.message))
      ) throw error;
      throw new Error(
        `cannot write ${what} in ${this.path}: ${
          causeOf(error)
        }; once that is mended, --resume goes on`,
      );
    }
  }

  /** Each row reaches the file at once, so that a run that is killed keeps its history. */
  addRow(row: number[]): void {
    this.rows.push(row);
    this.#writing(
      "the history",
      () =>
        this.#history &&
        writeAll(this.#history, new TextEncoder().encode(lineOf(row))),
    );
  }

  addFields(step: number, time: number, last: boolean): void {
    const output = this.experiment.output!;
    const file = `fields_${String(step).padStart(4, "0")}.${output.extension}`;
    this.#writing(file, () => {
      output.save(join(this.path, file), step, time, last);
      this.#saved.push({ time, file });
      this.#write("fields.pvd", formatPvd(this.#saved));
    });
  }

  /** Follows a step's row and fields. */
  offerCheckpoint(step: number): void {
    if (!this.experiment.keep) return;
    this.#writing(
      "a checkpoint",
      () => this.#checkpoints.offer(step, this.#keep),
    );
  }

  /** Checkpoints stay if the run stopped early, or if its fields are `awaited` by a later study. */
  finish(outcome: Outcome, awaited: boolean, more?: Partial<Pictures>): void {
    const { model, study, experiment } = this;
    this.#writing("the report", () => {
      const pictures = experiment.output?.finish(this.path, !outcome.failure) ??
        { cuts: [], poleFigures: [] };
      if (this.#ranks.rank > 0) return;
      this.#write(
        "report.html",
        renderReport(
          reportData(model, study, outcome, { ...pictures, ...more }),
        ),
      );
      // Last, since it says that the run is over.
      this.#write(SUMMARY, formatSummary(model, study, outcome));
      if (!outcome.failure && !awaited) this.#checkpoints.clear();
    });
  }

  [Symbol.dispose](): void {
    this.#held.dispose();
  }
}
