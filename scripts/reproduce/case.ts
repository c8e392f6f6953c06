import { join, parse } from "node:path";
import { compile, type Outcome } from "../../mod.ts";
import { inProject } from "../project.ts";

/** One comparison with a source. */
export interface Row {
  readonly quantity: string;
  /** What the source gives. Where that is only a trend, this starts with "trend: ". */
  readonly source: string;
  readonly lamina: string;
  readonly passed: boolean;
  /** Whether Lamina is known to differ from the source. `passed` then says that its own value has not moved. */
  readonly differs?: boolean;
}

/** A published case. */
export interface Case {
  readonly name: string;
  /** Author and year. */
  readonly citation: string;
  rows(): AsyncGenerator<Row>;
}

export function digits(value: number, count: number = 6): string {
  return String(Number(value.toPrecision(count)));
}

/** A value that must match to the relative tolerance `within`. */
export function compared(
  quantity: string,
  source: number,
  lamina: number,
  within: number,
): Row {
  const passed = Math.abs(lamina - source) <= within * Math.abs(source);
  return {
    quantity,
    source: `${digits(source, 7)} within ${within}`,
    lamina: digits(lamina, 7),
    passed,
  };
}

/** How far a value that differs from its source may move, relatively. A pattern depends on rounding. */
const DRIFT = 0.15;

/**
 * A value that the source's `claim` puts within limits. One that is known to lie
 * outside them has a `regression` value, which Lamina itself has produced.
 */
export function bounded(
  quantity: string,
  claim: string,
  value: number,
  { least, most, regression }: {
    least?: number;
    most?: number;
    regression?: number;
  },
): Row {
  const agrees = value >= (least ?? -Infinity) && value <= (most ?? Infinity);
  const limits = most === undefined
    ? `at least ${least}`
    : least === undefined
    ? `at most ${most}`
    : `${least} to ${most}`;
  return {
    quantity,
    source: `${claim}: ${limits}`,
    lamina: digits(value, 4),
    passed: agrees ||
      regression !== undefined && Math.abs(value / regression - 1) <= DRIFT,
    differs: !agrees,
  };
}

export function trend(
  quantity: string,
  claim: string,
  lamina: string,
  passed: boolean,
): Row {
  return { quantity, source: `trend: ${claim}`, lamina, passed };
}

export interface Run extends Outcome {
  column(name: string): number[];
  /** Where its report and fields are. */
  readonly folder: string;
}

/** Runs a study of a file in `models/`, and throws if it does not reach its end. */
export async function runModel(
  file: string,
  study: string,
  ...set: string[]
): Promise<Run> {
  const model = await compile(inProject(join("models", file)), { set });
  const variant = [parse(file).name, ...set].join("-").replace(/[^\w.=-]/g, "");
  const out = inProject(join("out", "reproduce", variant));
  const outcome = await model.run(study, { out });
  if (outcome.failure) throw new Error(`${file}, ${study}: ${outcome.failure}`);
  const column = (name: string): number[] => {
    const at = outcome.columns.indexOf(name);
    if (at < 0) {
      throw new Error(`${file}, ${study}: there is no column '${name}'`);
    }
    return outcome.rows.map((row) => row[at]);
  };
  return { ...outcome, column, folder: join(out, study) };
}

/** A model's `expect` lines, under these names. */
export async function* expectedRows(
  file: string,
  study: string,
  ...quantities: string[]
): AsyncGenerator<Row> {
  for (
    const [k, { expected, actual, tolerance }] of (await runModel(file, study))
      .expectations.entries()
  ) {
    yield compared(
      quantities[k],
      expected,
      actual,
      Number(digits(tolerance / Math.abs(expected), 2)),
    );
  }
}
