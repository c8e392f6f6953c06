import { readTable } from "../formats/table.ts";
import { decodeText } from "../formats/text.ts";
import { InputError } from "../input_error.ts";
import { type Comparison, sizeOf } from "./comparison.ts";
import { readBytes } from "../files/disk.ts";
import { Scales } from "./scales.ts";

interface History {
  readonly length: number;
  readonly columns: ReadonlyMap<string, { unit: string; values: number[] }>;
}

function readHistory(path: string): History {
  const bytes = readBytes(path);
  const text = decodeText(bytes, path).trim();
  // A run that fails at step 0 leaves only its header.
  const { names, units, rows } = /^step,t,[^\n]*$/.test(text)
    ? { names: text.split(","), units: [], rows: [] }
    : readTable(bytes, path);
  if (!names) {
    throw new InputError("there is no header to name the columns", path, 1);
  }
  const columns = new Map(names.map((name, k) => [name, {
    unit: units[k] ?? "",
    values: rows.map((row) => row[k]),
  }]));
  return { length: rows.length, columns };
}

/** Compares columns by name and rows in order. Returns the sizes of the quantities. */
export function compareHistories(
  comparison: Comparison,
  file: string,
  paths: readonly string[],
): Scales {
  const [a, b] = paths.map(readHistory);
  const length = Math.min(a.length, b.length);
  if (a.length !== b.length) {
    comparison.mismatches.push(`${file}: ${a.length} and ${b.length} rows`);
  }
  const scales = new Scales();
  for (const [name, { values }] of [...a.columns, ...b.columns]) {
    scales.include(name, sizeOf(values));
  }
  const steps = a.columns.get("step")?.values;
  const names = comparison.shared(file, a.columns.keys(), b.columns.keys());
  for (const name of names) {
    const [first, second] = [a, b].map(({ columns }) => columns.get(name)!);
    if (first.unit !== second.unit) {
      comparison.mismatches.push(
        `${file}: ${name} has the units '${first.unit}' and '${second.unit}'`,
      );
      continue;
    }
    comparison.add({
      file,
      name,
      a: first.values.slice(0, length),
      b: second.values.slice(0, length),
      scale: scales.of(name),
      exact: name === "step",
      place: (row) => steps ? `at step ${steps[row]}` : `in row ${row + 1}`,
    });
  }
  return scales;
}
