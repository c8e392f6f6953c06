import { join } from "node:path";
import { compile, type Outcome, type RunOptions } from "../../../../mod.ts";

export type Backend = RunOptions["backend"];

/** Runs the first study of a text that can read `files`. It throws if the run stops early, unless it `mayStop`. */
export async function runText(
  text: string,
  backend: Backend,
  { files = {}, mayStop = false }: {
    files?: Readonly<Record<string, string>>;
    mayStop?: boolean;
  } = {},
): Promise<Outcome> {
  const folder = Deno.makeTempDirSync();
  try {
    for (const [name, content] of Object.entries(files)) {
      Deno.writeTextFileSync(join(folder, name), content);
    }
    const model = await compile(join(folder, "mixed.mat"), { text });
    const outcome = await model.run(model.studies[0], { backend });
    if (outcome.failure && !mayStop) throw new Error(outcome.failure);
    return outcome;
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** A result, or the last value of a column; NaN if there is none. */
export function valueOf(
  { results, columns, rows }: Outcome,
  name: string,
): number {
  return results[name]?.[0][0] ?? rows.at(-1)?.[columns.indexOf(name)] ?? NaN;
}
