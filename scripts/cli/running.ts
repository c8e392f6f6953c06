import type { Study } from "../../dsl/study.ts";
import {
  type Diagnostic,
  formatDiagnostic,
} from "../../dsl/syntax/diagnostic.ts";
import { ALONE } from "../../runtime/parallel/ranks.ts";
import type { LoadedModel } from "../../runtime/run/load_model.ts";
import type { Outcome, Verdict } from "../../runtime/run/outcome.ts";
import { describeBackend } from "../../runtime/run/report_data.ts";
import { type RunOptions, runStudy } from "../../runtime/run/run_study.ts";
import { Progress } from "./progress.ts";

export type Flags = RunOptions & { readonly quiet?: boolean };

export function count(n: number, one: string, many: string): string {
  return `${n} ${n === 1 ? one : many}`;
}

export function printWarnings(warnings: readonly Diagnostic[]): void {
  for (const warning of warnings) {
    console.error(`${formatDiagnostic(warning)}\n`);
  }
}

function describeVerdict(
  { text, line, expected, actual, passed, tolerance }: Verdict,
  file: string,
): string {
  const digits = (value: number): number => Number(value.toPrecision(12));
  if (passed) return `  pass  ${text}  (is ${digits(actual)})`;
  const found = Number.isNaN(actual)
    ? "the run did not get there"
    : `it is ${digits(actual)}, off by ${
      Math.abs(actual - expected).toPrecision(2)
    } where ${tolerance.toPrecision(2)} is allowed`;
  return `  FAIL  ${file}:${line}: ${text}: ${found}`;
}

/** Runs a study, and prints its progress, its failure and every `expect`. Ranks share a cell; any other study is rank 0's alone. */
export async function runAloud(
  model: LoadedModel,
  study: Study,
  flags: Flags,
): Promise<Outcome | undefined> {
  const { ranks = ALONE } = flags;
  if (study.kind !== "cell" && ranks.rank > 0) return undefined;
  const { file } = study.span.source;
  const encoder = new TextEncoder();
  let progress: Progress | undefined;
  const outcome = await runStudy(model, study, {
    ...flags,
    ranks: study.kind === "cell" ? ranks : ALONE,
    watcher: {
      remark(text, warning): void {
        if (warning) console.error(`warning: ${text}`);
        else if (!flags.quiet) console.log(`  ${text}`);
      },
      started(how, warnings): void {
        printWarnings(warnings);
        if (flags.quiet || ranks.rank > 0) return;
        const grid = study.kind === "cell" ? ` ${study.cells.join(" × ")}` : "";
        console.log(
          `${study.name}: ${study.kind}${grid} (${describeBackend(how)})`,
        );
        const write = (text: string): number =>
          Deno.stdout.writeSync(encoder.encode(text));
        // Open MPI gives a rank a terminal, even if the job writes to a file.
        progress = new Progress(
          write,
          Deno.stdout.isTerminal() && ranks.size === 1,
        );
      },
      advanced: (share, doing) => progress?.update(share, doing),
    },
  }).finally(() => progress?.clear());
  if (outcome.failure) {
    console.error(`${file}: error: study '${study.name}': ${outcome.failure}`);
  }
  for (const warning of outcome.warnings ?? []) {
    console.error(`${file}: warning: study '${study.name}': ${warning}`);
  }
  for (const verdict of outcome.expectations) {
    if (!verdict.passed || !flags.quiet) {
      console.log(describeVerdict(verdict, file));
    }
  }
  return outcome;
}
