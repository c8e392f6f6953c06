import { join } from "node:path";
import { inProject } from "../project.ts";
import { measureCommand, type MeasureOptions } from "./measure.ts";

/** One `deno task simulate`, from start to exit. */
export interface ProcessRun {
  readonly seconds: number;
  readonly megabytes: number;
  readonly iterations: number;
  /** The study's own, as its summary gives them. */
  readonly studySeconds: number;
  /** The last row of the history. */
  readonly last: Readonly<Record<string, number>>;
}

/** Runs one study of a model's text, which can `use` files by their absolute paths. */
export async function simulateText(
  text: string,
  study: string,
  flags: readonly string[],
  { project = inProject(""), ...options }: MeasureOptions & {
    readonly project?: string;
  } = {},
): Promise<ProcessRun> {
  const folder = await Deno.makeTempDir({ prefix: "lamina-bench-" });
  try {
    const model = join(folder, "model.mat");
    await Deno.writeTextFile(model, text);
    const task = [
      "task",
      "-q",
      "--config",
      join(project, "deno.json"),
      "simulate",
    ];
    const { seconds, megabytes } = await measureCommand(
      Deno.execPath(),
      [...task, model, "--study", study, "--out", folder, "--quiet", ...flags],
      options,
    );
    const read = (name: string): string =>
      Deno.readTextFileSync(join(folder, study, name));
    const rows = read("history.csv").trim().split("\n").map((row) =>
      row.split(",")
    );
    const last = Object.fromEntries(
      rows[0].map((name, k) => [name, Number(rows.at(-1)![k])]),
    );
    const { iterations, seconds: studySeconds } = JSON.parse(
      read("summary.json"),
    );
    return { seconds, megabytes, iterations, studySeconds, last };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** The text of a file in `models/examples/`. */
export function example(name: string): string {
  const path = inProject(`models/examples/${name}`);
  return Deno.readTextFileSync(path).replace(
    /use "(.*)"/,
    (_, used) => `use "${inProject(`models/examples/${used}`)}"`,
  );
}

/** The fastest of some rounds of each run. They take turns, and the first round fills the caches. */
export async function fastest<T extends { readonly seconds: number }>(
  rounds: number,
  runs: readonly (() => Promise<T>)[],
): Promise<T[]> {
  const best: T[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const [k, run] of runs.entries()) {
      const result = await run();
      if (!(best[k]?.seconds < result.seconds)) best[k] = result;
    }
  }
  return best;
}
