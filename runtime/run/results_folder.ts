import { join } from "node:path";
import type { Study } from "../../dsl/study.ts";
import { formatPvd } from "../formats/pvd.ts";

import { InputError } from "../input_error.ts";
import { renderReport } from "../report/report.ts";
import type { Output, Pictures } from "../loading/experiment.ts";

import { causeOf } from "./files.ts";
import type { LoadedModel } from "./load_model.ts";
import type { Outcome } from "./outcome.ts";
import { reportData } from "./report_data.ts";

import { formatSummary } from "./summary.ts";

/** What an earlier run may have left, and this one might not overwrite. */
const STALE = /^(fields_\d{4,}\.vt[iu]|fields\.pvd|solid\.stl|report\.html)$/;

/** The material that a fit arrives at. */
export const FITTED_FILE = "fitted.mat";

function isSameFile(a: string, b: string): boolean {
  try {
    return Deno.realPathSync(a) === Deno.realPathSync(b);
  } catch {
    return false;
  }
}

/** The folder `DIR/<study>/` of one run. */
export class ResultsFolder implements Disposable {
  readonly path: string;
  readonly #history: Deno.FsFile;
  readonly #saved: { time: number; file: string }[] = [];

  constructor(
    out: string,
    private readonly model: LoadedModel,
    private readonly study: Study,
    private readonly output?: Output,
  ) {
    this.path = join(out, study.name);
    const fitted = study.kind === "fit" ? FITTED_FILE : undefined;
    const own = fitted &&
      model.sources.find(({ file }) =>
        isSameFile(file, join(this.path, fitted))
      );
    if (own) {
      throw new InputError(
        "the fit would replace this file, which the model reads; copy it elsewhere, or choose another --out",
        own.file,
      );
    }
    try {
      Deno.mkdirSync(this.path, { recursive: true });
      for (const { name } of [...Deno.readDirSync(this.path)]) {
        if (STALE.test(name) || name === fitted) {
          Deno.removeSync(join(this.path, name));
        }
      }
      this.#write("summary.json", formatSummary(model, study));
      this.#history = Deno.createSync(join(this.path, "history.csv"));
    } catch (error) {
      throw new InputError(
        `cannot write results here: ${causeOf(error)}`,
        this.path,
      );
    }
    this.addRow(study.columns.map(({ name }) => name));
  }

  #write(name: string, text: string): void {
    Deno.writeTextFileSync(join(this.path, name), text);
  }

  /** Each row reaches the file at once, so that a run that is killed keeps its history. */
  addRow(cells: readonly (number | string)[]): void {
    const bytes = new TextEncoder().encode(`${cells.join(",")}\n`);
    for (let done = 0; done < bytes.length;) {
      done += this.#history.writeSync(bytes.subarray(done));
    }
  }

  addFields(step: number, time: number, last: boolean): void {
    const file = `fields_${String(step).padStart(4, "0")}.${
      this.output!.extension
    }`;
    this.output!.save(join(this.path, file), step, time, last);
    this.#saved.push({ time, file });
    this.#write("fields.pvd", formatPvd(this.#saved));
  }

  finish(outcome: Outcome, more?: Partial<Pictures>): void {
    const { model, study } = this;
    this.#write("summary.json", formatSummary(model, study, outcome));
    const pictures = this.output?.finish(this.path, !outcome.failure) ??
      { cuts: [], poleFigures: [] };
    this.#write(
      "report.html",
      renderReport(reportData(model, study, outcome, { ...pictures, ...more })),
    );
  }

  [Symbol.dispose](): void {
    this.#history.close();
  }
}
