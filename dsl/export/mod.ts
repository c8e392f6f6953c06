import type { CheckedModel } from "../check/model.ts";
import { cFiles } from "./c.ts";
import { generalProgram, type MaterialOf, orUndefined } from "./generalise.ts";
import { jsFiles } from "./js.ts";
import { parameterNames } from "./legend.ts";
import { requireExportable, type Target } from "./obstacles.ts";
import { sealed } from "./seal.ts";
import { statevLegend, umatFiles } from "./umat.ts";

export type { Target };

export interface Exported {
  /** Their texts, by name. */
  readonly files: ReadonlyMap<string, string>;
  /** The name of each parameter value, in order. */
  readonly parameters: readonly string[];
  /** Those that must keep the value that they were exported with. */
  readonly fixed: readonly string[];
  /** The numbers that the caller keeps for each point. */
  readonly stateCount: number;
}

const WRITERS = { c: cFiles, umat: umatFiles, js: jsFiles };

/** Writes `Name` or `Name(parameter = value)` as source that needs nothing of Lamina. */
export async function exportMaterial(
  text: string,
  model: Pick<CheckedModel, "material">,
  target: Target,
): Promise<Exported> {
  // If no size suits it, the errors are those in three dimensions.
  const size = [3, 2].find((n) => orUndefined(() => model.material(text, n))) ??
    3;
  const materialOf: MaterialOf = (one) => model.material(one, size);
  requireExportable(materialOf(text), target);
  const program = generalProgram(text, materialOf);
  const files = WRITERS[target](program);
  for (const [name, source] of files) files.set(name, await sealed(source));
  const parameters = parameterNames(program.material);
  return {
    files,
    parameters,
    fixed: program.fixed.map((k) => parameters[k]),
    stateCount: target === "umat"
      ? statevLegend(program).length
      : program.kernel.stateRows.count,
  };
}
