import { compareResults } from "../../runtime/compare/results.ts";
import {
  Comparison,
  type Deviation,
  type Tolerances,
} from "../../runtime/compare/comparison.ts";
import { DONE, FAILED } from "./exit.ts";

export interface DiffFlags extends Tolerances {
  readonly fields: boolean;
  readonly quiet?: boolean;
}

const MOST_LINES = 10;

function describe({ file, name, place, a, b, allowed }: Deviation): string {
  const gap = Number.isFinite(a - b)
    ? `off by ${Math.abs(a - b).toPrecision(2)} where ${
      allowed.toPrecision(2)
    } is allowed`
    : "not finite";
  return `${file}: ${`${name} ${place}`.trim()}: ${a} and ${b}, ${gap}`;
}

function printSome(lines: readonly string[]): void {
  for (const line of lines.slice(0, MOST_LINES)) console.log(`  ${line}`);
  if (lines.length > MOST_LINES) {
    console.log(`  and ${lines.length - MOST_LINES} more`);
  }
}

export function diff(a: string, b: string, flags: DiffFlags): number {
  const comparison = new Comparison(flags);
  compareResults(comparison, a, b, flags.fields);
  const { mismatches, notes, compared, outside } = comparison;
  const deviations = comparison.deviations.toSorted((x, y) =>
    y.excess - x.excess || 0
  );
  const differ = outside > 0 || mismatches.length > 0;
  for (const name of comparison.unusedNames()) {
    console.error(`warning: no quantity is called '${name}'`);
  }
  if (flags.quiet && !differ) return DONE;
  console.log(
    !differ
      ? `same: ${compared} numbers agree within the tolerances`
      : outside > 0
      ? `different: ${outside} of ${compared} numbers are outside the tolerances`
      : "different: the results do not match in what they hold",
  );
  printSome(mismatches);
  if (deviations.length > 0 && (outside > 0 || !differ)) {
    console.log(`  worst: ${describe(deviations[0])}`);
  }
  printSome(
    deviations.slice(1).filter(({ excess }) => excess > 1).map(describe),
  );
  printSome(notes.map((note) => `note: ${note}`));
  return differ ? FAILED : DONE;
}
