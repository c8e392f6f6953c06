import { FITTED_FILE } from "../../dsl/fit.ts";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Study } from "../../dsl/study.ts";
import { CHECKPOINTS } from "./checkpoint/checkpoints.ts";

export const SUMMARY = "summary.json";
export const FIELD_FILE = /^fields_(\d{4,})(\.p?vt[iu])?$/;

const WRITTEN = [
  SUMMARY,
  "history.csv",
  "report.html",
  "fields.pvd",
  "solid.stl",
  "critical_mode.vtu",
  CHECKPOINTS,
];

/** What the summary in a folder says, if a run of Lamina wrote it. */
export function summaryIn(folder: string): {
  readonly status: string;
  readonly failure?: string;
  readonly hash: string;
  readonly inputs?: Readonly<Record<string, string>>;
} | undefined {
  try {
    const summary = JSON.parse(Deno.readTextFileSync(join(folder, SUMMARY)));
    return summary.format >= 1 && summary.study && summary.hash
      ? summary
      : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Makes way for a new run. Whatever has a name that it writes is moved to a new
 * folder `earlier/N`, which is returned. With `replace`, an earlier run's is deleted.
 */
export function makeWay(
  folder: string,
  study: Study,
  replace: boolean,
): string | undefined {
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name)
    .filter((name) =>
      WRITTEN.includes(name) || FIELD_FILE.test(name) ||
      study.kind === "fit" && name === FITTED_FILE
    );
  if (names.length === 0) return undefined;
  if (replace && summaryIn(folder)) {
    for (const name of names) {
      Deno.removeSync(join(folder, name), { recursive: true });
    }
    return undefined;
  }
  const parent = join(folder, "earlier");
  const taken = existsSync(parent)
    ? [...Deno.readDirSync(parent)].map(({ name }) => Number(name) || 0)
    : [];
  const aside = join(parent, String(Math.floor(Math.max(0, ...taken)) + 1));
  Deno.mkdirSync(aside, { recursive: true });
  for (const name of names) {
    Deno.renameSync(join(folder, name), join(aside, name));
  }
  return aside;
}
