import { basename, join } from "node:path";
import { InputError } from "../input_error.ts";
import type { Comparison } from "./comparison.ts";
import { compareFields } from "./fields.ts";
import { compareHistories } from "./history.ts";
import { isFolder, reading } from "../files/disk.ts";
import { Scales } from "./scales.ts";
import { compareSummaries } from "./summary.ts";

const HISTORY = "history.csv";
const SUMMARY = "summary.json";
const FIELDS = /^fields_\d+\.p?vt[iu]$/;

function namesIn(folder: string): string[] {
  return reading(folder, (path) => [...Deno.readDirSync(path)])
    .map(({ name }) => name).sort();
}

/** The folders of studies at or under `root`, relative to it. */
function studiesIn(root: string): string[] {
  const seen = new Set<string>();
  const search = (relative: string): string[] => {
    const folder = join(root, relative);
    const real = reading(folder, Deno.realPathSync);
    if (seen.has(real)) return [];
    seen.add(real);
    const names = namesIn(folder);
    if (names.includes(HISTORY) || names.includes(SUMMARY)) return [relative];
    return names
      .filter((name) => name !== "drafts" || !names.includes("sweep.json"))
      .filter((name) => isFolder(join(folder, name)))
      .flatMap((name) => search(join(relative, name)));
  };
  const found = search(".");
  if (found.length > 0) return found;
  throw new InputError(
    `there are no results here: no ${HISTORY} and no ${SUMMARY}`,
    root,
  );
}

function compareStudies(
  comparison: Comparison,
  study: string,
  roots: readonly string[],
  fields: boolean,
): void {
  const listings = roots.map((root) => namesIn(join(root, study)));
  const pair = (name: string): [string, string[]] => [
    join(study, name),
    roots.map((root) => join(root, study, name)),
  ];
  const where = study === "." ? "the folders" : study;
  const [a, b] = listings.map((names) =>
    names.filter((name) => name === HISTORY || name === SUMMARY)
  );
  const both = comparison.shared(where, a, b);
  if (both.includes(SUMMARY)) compareSummaries(comparison, ...pair(SUMMARY));
  const scales = both.includes(HISTORY)
    ? compareHistories(comparison, ...pair(HISTORY))
    : new Scales();
  const [x, y] = listings.map((names) =>
    // An image is the same image in pieces.
    new Map(
      names.filter((name) => fields && FIELDS.test(name)).map((
        name,
      ) => [name.replace(".p", "."), name]),
    )
  );
  if (x.size > 0 && y.size > 0) {
    for (const name of comparison.shared(where, [...x.keys()], [...y.keys()])) {
      const paths = [x, y].map((files, k) =>
        join(roots[k], study, files.get(name)!)
      );
      compareFields(comparison, join(study, name), paths, scales);
    }
  } else if (x.size + y.size > 0) {
    const side = x.size > 0 ? "first" : "second";
    comparison.notes.push(
      `${where}: only the ${side} has fields, so they are not compared`,
    );
  }
}

function compareFolders(
  comparison: Comparison,
  roots: readonly string[],
  fields: boolean,
): void {
  const [a, b] = roots.map(studiesIn);
  if ((a[0] === ".") !== (b[0] === ".")) {
    const [outer, [inner]] = a[0] === "." ? [roots[1], b] : [roots[0], a];
    throw new InputError(
      `this holds studies, and the other is one study; name one, such as ${
        join(outer, inner)
      }`,
      outer,
    );
  }
  for (const study of comparison.shared("the folders", a, b)) {
    compareStudies(comparison, study, roots, fields);
  }
}

function kindOf(path: string): "fields" | "summary" | "history" {
  if (/\.p?vt[iu]$/i.test(path)) return "fields";
  return /\.json$/i.test(path) ? "summary" : "history";
}

/** A file beside a study's folder is compared with its counterpart there. */
function compareFiles(comparison: Comparison, given: readonly string[]): void {
  const file = given.find((path) => !isFolder(path))!;
  const kind = kindOf(file);
  const name = { fields: basename(file), summary: SUMMARY, history: HISTORY };
  const paths = given.map((path) =>
    isFolder(path) ? join(path, name[kind]) : path
  );
  if (kindOf(paths[0]) !== kindOf(paths[1])) {
    throw new InputError(`${paths.join(" and ")} are not files of one kind`);
  }
  const label = basename(paths[0]);
  if (kind === "history") compareHistories(comparison, label, paths);
  else if (kind === "summary") compareSummaries(comparison, label, paths);
  else compareFields(comparison, label, paths, new Scales());
}

/** Compares two files, study folders or folders of studies. Throws on bad input. */
export function compareResults(
  comparison: Comparison,
  a: string,
  b: string,
  fields: boolean,
): void {
  const paths = [a, b];
  for (const path of paths) reading(path, Deno.statSync);
  if (paths.every(isFolder)) compareFolders(comparison, paths, fields);
  else compareFiles(comparison, paths);
  if (comparison.compared === 0 && comparison.mismatches.length === 0) {
    throw new InputError(`${a} and ${b} have no numbers to compare`);
  }
}
