import { decodeText } from "../formats/text.ts";
import { InputError } from "../input_error.ts";
import { type Comparison, sizeOf } from "./comparison.ts";
import { readBytes } from "../files/disk.ts";
import { Scales } from "./scales.ts";

interface Summary {
  readonly format: number;
  readonly status: string;
  readonly parameters?: Readonly<Record<string, unknown>>;
  readonly results?: Readonly<Record<string, unknown>>;
  readonly convergence?: Readonly<Record<string, unknown>>;
}

const MOST_DEPTH = 32;

function isShallow(value: unknown, depth: number): boolean {
  return typeof value !== "object" || value === null ||
    (depth > 0 &&
      Object.values(value).every((part) => isShallow(part, depth - 1)));
}

function readSummary(path: string): Summary {
  const text = decodeText(readBytes(path), path);
  let summary: Summary | null;
  try {
    summary = JSON.parse(text);
  } catch (error) {
    throw new InputError(
      `this is not JSON: ${
        (error as Error).message.replace(/[\s\p{C}]+/gu, " ")
      }`,
      path,
    );
  }
  if (
    summary?.format === 1 && typeof summary.status === "string" &&
    isShallow(summary, MOST_DEPTH) &&
    [summary.parameters, summary.results, summary.convergence]
      .every((part) => typeof (part ?? {}) === "object")
  ) return summary;
  throw new InputError(
    typeof summary?.format === "number" && summary.format > 1
      ? `this has format ${summary!.format}, from a later Lamina; update`
      : "this is not the summary of a study",
    path,
  );
}

/** Each number under `value`, by its place, such as `[1][2]`. Null is for one that was not found. */
function numbersIn(value: unknown, place: string = ""): [string, number][] {
  if (typeof value === "number") return [[place, value]];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) =>
    numbersIn(part, `${place}[${Array.isArray(value) ? Number(key) + 1 : key}]`)
  );
}

function resultsOf(summary: Summary): Map<string, Map<string, number>> {
  return new Map(
    Object.entries({ ...summary.convergence, ...summary.results })
      .map(([name, value]) => [name, new Map(numbersIn(value))]),
  );
}

/** Compares status and results. Times, counts of iterations and the backend are no results. */
export function compareSummaries(
  comparison: Comparison,
  file: string,
  paths: readonly string[],
): void {
  const [a, b] = paths.map(readSummary);
  if (a.status !== b.status || a.status === "running") {
    comparison.mismatches.push(
      `${file}: the status is ${a.status} and ${b.status}`,
    );
  } else if (a.status !== "done") {
    comparison.notes.push(`${file}: both runs have ${a.status}`);
  }
  for (const [name, value] of Object.entries(a.parameters ?? {})) {
    const [x, y] = [value, b.parameters?.[name]].map((v) => JSON.stringify(v));
    if (y === undefined || x === y) continue;
    comparison.notes.push(`${file}: the parameter ${name} is ${x} and ${y}`);
  }
  const [first, second] = [a, b].map(resultsOf);
  const scales = new Scales();
  for (const [name, numbers] of [...first, ...second]) {
    scales.include(name, sizeOf([...numbers.values()]));
  }
  for (const name of comparison.shared(file, first.keys(), second.keys())) {
    const [x, y] = [first.get(name)!, second.get(name)!];
    const places = [...x.keys()];
    if (x.size !== y.size || places.some((place) => !y.has(place))) {
      comparison.mismatches.push(`${file}: ${name} has two different shapes`);
      continue;
    }
    comparison.add({
      file,
      name,
      a: [...x.values()],
      b: places.map((place) => y.get(place)!),
      scale: scales.of(name),
      place: (index) => places[index],
    });
  }
}
