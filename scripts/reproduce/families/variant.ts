import { join } from "node:path";
import { compile, type RunOptions } from "../../../mod.ts";
import { inProject } from "../../project.ts";
import { digits, type Row } from "../case.ts";

/** Runs a study of `models/elements/` with another `element` line, and gives a reader of its last step. */
export type Variant = (
  file: string,
  study: string,
  element: string,
  ...set: string[]
) => Promise<(column: string) => number>;

export function variantsOn(backend: RunOptions["backend"]): Variant {
  return async (file, study, element, ...set) => {
    const path = inProject(join("models", "elements", file));
    const text = Deno.readTextFileSync(path)
      .replace(
        new RegExp(`(^study ${study}:[^]*?^ *element ).*`, "m"),
        `$1${element}`,
      )
      .replace(/^ *(expect|refine) .*$/gm, "");
    const { failure, columns, rows } =
      await (await compile(path, { text, set })).run(study, { backend });
    if (failure) throw new Error(`${file}, ${study}, ${element}: ${failure}`);
    return (column) => rows.at(-1)![columns.indexOf(column)];
  };
}

/** A value that must match to an absolute tolerance. */
export function matched(
  quantity: string,
  source: number,
  lamina: number,
  within: number,
): Row {
  return {
    quantity,
    source: `${source} ± ${within}`,
    lamina: digits(lamina, 7),
    passed: Math.abs(lamina - source) <= within,
  };
}

/** Orders between a mesh and one that is `ratio` times as fine. Each must reach that of theory, less `margin`. */
export function ordered(
  quantity: string,
  theory: Readonly<Record<string, number>>,
  [coarse, fine]: readonly ((column: string) => number)[],
  margin: number = 0.15,
  ratio: number = 2,
): Row {
  const orders = Object.keys(theory).map((column) =>
    Math.log(coarse(column) / fine(column)) / Math.log(ratio)
  );
  return {
    quantity,
    source: `${Object.values(theory).join(", ")}, less at most ${margin}`,
    lamina: orders.map((order) => order.toFixed(2)).join(", "),
    passed: Object.values(theory).every((order, k) =>
      orders[k] >= order - margin
    ),
  };
}

/** One run after another, for each number of cells across. */
export async function onMeshes(
  run: Variant,
  counts: readonly number[],
  ...args: Parameters<Variant>
): Promise<((column: string) => number)[]> {
  const results: ((column: string) => number)[] = [];
  for (const n of counts) results.push(await run(...args, `n=${n}`));
  return results;
}
