import { measuredResults } from "../../dsl/body_measures.ts";
import { fitResults } from "../../dsl/fit.ts";
import type { Expectation, Study } from "../../dsl/study.ts";
import { positionOf, textOf } from "../../dsl/syntax/source.ts";
import type { Matrix } from "../numerics/dense.ts";
import type { CheckedExpectation, Convergence } from "../report/report_data.ts";

export interface Verdict extends CheckedExpectation {
  readonly line: number;
  /** The largest difference that passes. */
  readonly tolerance: number;
}

/** What came of a study. `summary.json` is this, less the history. */
export interface Outcome {
  readonly study: string;
  /** "failed" if the run stopped early or an `expect` does not hold. */
  readonly status: "done" | "failed";
  /** Why the run stopped early. */
  readonly failure?: string;
  /** "native" if the kernels ran as C. */
  readonly backend: "js" | "native";
  /** For a cell. */
  readonly transforms?: "fftw" | "fft.js";
  readonly threads: number;
  /** For a cell that was shared among MPI ranks. */
  readonly ranks?: number;
  readonly seconds: number;
  /** Krylov iterations for a cell, Newton iterations for a point or a body. */
  readonly iterations: number;
  readonly newtonIterations: number;
  /** How often a step was taken again, shorter. */
  readonly cuts: number;
  /** With fields: the time steps that the load steps were divided into. */
  readonly timeSteps?: number;
  /** Of the scheme `regularised`. */
  readonly regularisationModulus?: number;
  /** A single number has one row of one. */
  readonly results: Readonly<Record<string, Matrix>>;
  /** For a body, on its last mesh. `iterations` are those of multigrid, on all. */
  readonly mesh?: Readonly<
    { cells: number; unknowns: number; solver: string; iterations: number }
  >;
  /** For a body that was solved on a sequence of meshes. */
  readonly convergence?: Convergence;
  /** For a fit: what the data leave in doubt. */
  readonly warnings?: readonly string[];
  readonly expectations: readonly Verdict[];
  readonly columns: readonly string[];
  /** Step 0 and every load step that was reached. */
  readonly rows: readonly (readonly number[])[];
}

/** `rate_l2` for the series `error_l2`, and so on. */
export function ratesIn(convergence?: Convergence): Record<string, number> {
  return Object.fromEntries(
    convergence?.series.map((
      { name, rate },
    ) => [`rate_${name.replace("error_", "")}`, rate]) ?? [],
  );
}

/** Compares each `expect` with what the run gave. What was never reached is NaN, and fails. */
export function judge(
  study: Study,
  { rows, results, failure, convergence }: Pick<
    Outcome,
    "rows" | "results" | "failure" | "convergence"
  >,
): Verdict[] {
  const actualOf = (
    { name, step }: Expectation,
  ): [number | undefined, string] => {
    const column = study.columns.findIndex((one) => one.name === name);
    const row = step !== undefined
      ? rows[step]
      : failure
      ? undefined
      : rows.at(-1);
    if (column >= 0) return [row?.[column], study.columns[column].unit];
    if (study.kind === "fit") {
      const { unit } = fitResults(study).find((one) => one.name === name)!;
      return [results[name]?.[0][0], unit];
    }
    if (study.kind === "body") {
      const measured = measuredResults(study).find((one) => one.name === name);
      return measured
        ? [results[name]?.[0][0], measured.unit]
        : [failure ? undefined : ratesIn(convergence)[name], ""];
    }
    const [, result, i, j] = /^(.*)_(\d)(\d)$/.exec(name)!;
    return [
      results[result]?.[Number(i) - 1][Number(j) - 1],
      result === "stiffness" ? study.stressUnit : "",
    ];
  };
  return study.expectations.map((expectation) => {
    const { value: expected, tolerance, span } = expectation;
    const [actual = NaN, unit] = actualOf(expectation);
    const passed = Math.abs(actual - expected) <= tolerance;
    const stable = study.kind === "body" && study.stability && !failure &&
      Number.isNaN(actual) && expectation.name.startsWith("critical_");
    return {
      text: textOf(span) + (stable ? " (every step is stable)" : ""),
      line: positionOf(span).line,
      expected,
      actual,
      tolerance,
      passed,
      unit,
    };
  });
}

/** The results of a body or a fit that are single numbers. */
export function numbersIn(
  study: Study,
  { results }: Pick<Outcome, "results">,
): Record<string, number> {
  const names = study.kind === "body"
    ? measuredResults(study).map(({ name }) => name)
    : study.kind === "fit"
    ? [...study.columns, ...fitResults(study)].map(({ name }) => name)
    : [];
  return Object.fromEntries(
    names.filter((name) => name in results).map((
      name,
    ) => [name, results[name][0][0]]),
  );
}
