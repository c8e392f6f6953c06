import { join, parse } from "node:path";
import type { BodyStudy } from "../../dsl/body.ts";
import { measuredResults } from "../../dsl/body_measures.ts";
import type { FitStudy } from "../../dsl/fit.ts";
import { ALONE, fromFirst } from "../../runtime/parallel/ranks.ts";
import { digestOf } from "../../runtime/files/digest.ts";
import { finishedEarlier } from "../../runtime/run/finished_earlier.ts";
import { FITTED_FILE } from "../../dsl/fit.ts";
import { InputError } from "../../runtime/input_error.ts";
import { largest, type Matrix } from "../../runtime/numerics/dense.ts";
import { loadModel, type LoadOptions } from "../../runtime/run/load_model.ts";
import { numbersIn, type Outcome } from "../../runtime/run/outcome.ts";
import { DONE, FAILED } from "./exit.ts";
import { formatDuration } from "./progress.ts";
import { count, type Flags, printWarnings, runAloud } from "./running.ts";
import type { Convergence } from "../../runtime/report/report_data.ts";

function printStiffness(stiffness: Matrix, unit: string): void {
  const most = largest(stiffness.flat());
  const thousands = unit
    ? Math.max(0, Math.min(3, Math.floor(Math.log10(most) / 3)))
    : 0;
  const decimals = Math.max(
    0,
    Math.min(12, 4 - Math.floor(Math.log10(most || 1) - 3 * thousands)),
  );
  const inUnit = unit && ` in ${["", "k", "M", "G"][thousands]}${unit}`;
  console.log(`  stiffness${inUnit}, in the order 11 22 33 23 13 12:`);
  for (const row of stiffness) {
    const cells = row.map((entry) =>
      Number((entry / 1000 ** thousands).toFixed(decimals)) + 0
    );
    console.log(
      `  ${
        cells.map((cell) => ` ${cell.toFixed(decimals)}`.padStart(10)).join("")
      }`,
    );
  }
}

function printConvergence({ unknowns, series }: Convergence): void {
  const print = (...cells: (string | number)[]): void =>
    console.log(cells.map((cell) => String(cell).padStart(14)).join(""));
  print("unknowns", ...series.map(({ name }) => name));
  unknowns.forEach((count, k) =>
    print(count, ...series.map(({ values }) => values[k].toExponential(4)))
  );
  print("rate", ...series.map(({ rate }) => rate.toFixed(2)));
}

function printNumbers(study: BodyStudy, outcome: Outcome): void {
  const numbers = numbersIn(study, outcome);
  for (
    const { name, unit } of measuredResults(study).filter(({ name }) =>
      name in numbers
    )
  ) {
    console.log(
      `  ${name} = ${Number(numbers[name].toPrecision(7))} ${unit}`.trimEnd(),
    );
  }
  if (study.stability && !outcome.failure && !("critical_t" in numbers)) {
    console.log("  no step loses stability");
  }
}

function printFit({ varied }: FitStudy, outcome: Outcome, file: string): void {
  const shown = (name: string, digits: number): number =>
    Number(outcome.results[name][0][0].toPrecision(digits));
  for (const { name, unit } of varied) {
    const error = shown(`error_${name}`, 2);
    const doubt = Number.isFinite(error) ? ` ± ${error}` : "";
    console.log(`  ${name} = ${shown(name, 6)}${doubt} ${unit}`.trimEnd());
  }
  console.log(`  misfit = ${shown("misfit", 4)}\n  material: ${file}`);
}

export type SimulateFlags = Flags & LoadOptions & { readonly watch?: boolean };

export async function simulate(
  path: string,
  flags: SimulateFlags,
): Promise<number> {
  const model = await loadModel(path, flags);
  printWarnings(model.warnings);
  if (model.studies.length === 0) {
    throw new InputError(
      "there is no study to run; add one, as in: study tension: point { ... }",
      path,
    );
  }
  const out = flags.out ?? join("out", parse(path).name);
  const { ranks = ALONE } = flags;
  const digest = ranks.size > 1 ? digestOf(model.inputs()) : "";
  if (fromFirst(ranks, () => digest) !== digest) {
    throw new InputError(
      "this rank reads another model than rank 0; to have each process run by itself, set LAMINA_MPI=off",
      path,
    );
  }
  let status = DONE;
  for (const study of model.studies) {
    const earlier = flags.resume &&
      fromFirst(ranks, () => finishedEarlier(out, model, study));
    if (earlier) {
      if (earlier !== "done") status = FAILED;
      if (earlier !== "done" || !flags.quiet) {
        console.log(
          `${study.name}: ${earlier} in an earlier run: ${
            join(out, study.name, "report.html")
          }`,
        );
      }
      continue;
    }
    const outcome = await runAloud(model, study, { ...flags, out });
    if (!outcome) continue;
    if (outcome.status !== "done") status = FAILED;
    if (flags.quiet) continue;
    if (outcome.results.stiffness) {
      printStiffness(outcome.results.stiffness, study.stressUnit);
    }
    if (outcome.convergence) printConvergence(outcome.convergence);
    if (study.kind === "body") printNumbers(study, outcome);
    if (study.kind === "fit" && !outcome.failure) {
      printFit(study, outcome, join(out, study.name, FITTED_FILE));
    }
    const cuts = outcome.cuts > 0
      ? `, ${count(outcome.cuts, "step cut", "step cuts")}`
      : "";
    const work = `${formatDuration(outcome.seconds)}, ${
      outcome.timeSteps === undefined
        ? count(outcome.iterations, "iteration", "iterations")
        : count(outcome.timeSteps, "time step", "time steps")
    }${cuts}${
      outcome.mesh
        ? `, ${outcome.mesh.unknowns} unknowns by ${outcome.mesh.solver}`
        : ""
    }`;
    console.log(
      `  ${outcome.status} in ${work}: ${join(out, study.name, "report.html")}`,
    );
  }
  return status;
}
