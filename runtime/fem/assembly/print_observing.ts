import type { BodyStudy } from "../../../dsl/body.ts";
import type { KernelProgram } from "../../../dsl/emit/kernel.ts";
import type { Material } from "../../../dsl/material.ts";
import type { PortableC } from "../../../dsl/portable.ts";
import { laned, type Plan } from "./plan.ts";
import { printColumns } from "./print_columns.ts";
import { GATHER_ARGUMENTS } from "./print_gather.ts";
import { PARAMETERS, phrasesOf } from "./print_phrases.ts";

/** The passes that cells have and facets do not: they start the states, and complete a step. */
export function printObserving(
  plan: Plan,
  kernel: KernelProgram,
  study: BodyStudy,
  material: Material,
): PortableC {
  const { points, pitch } = plan;
  const columns = study.pointwise;
  const { call, valid, share } = phrasesOf(plan, kernel);
  const weight = laned(plan, "cellWeights", "q");
  const shown = (column: string | number): string =>
    laned(plan, "shown", `(rank * ${columns + 1} + ${column}) * ${points} + q`);
  const isCauchy = study.columns.slice(2).flatMap(({ name }, k) =>
    /^sig_\d\d$/.test(name) ? [k] : []
  );
  return `${printColumns(plan, study, material)}
void startBatches(int rank, int size, int count, ${PARAMETERS}) {
  ${share("0", "count", "batch")} {
    gatherBatch(batch, ${GATHER_ARGUMENTS});
    ${call("start")}
  }
}

// Copies out the material's variables at the points of one batch, and if asked its answers.
void probeBatch(int rank, int size, int batch, int solves, ${PARAMETERS}, double *probed) {
  gatherBatch(batch, ${GATHER_ARGUMENTS});
  if (solves != 0) ${call("stress")}
  for (int k = 0; k < ${plan.rows.field * pitch}; k++) probed[k] = cellWork[k];
}

// Completes a solved step. Each rank adds to its totals the integrals of the columns, with the Cauchy
// stress over the deformed body; the deformed volume; and the volume.
void observeBatches(int rank, int size, int first, int count, ${PARAMETERS}, double *shown, double *totals) {
  const int sums = rank * ${columns + 2};
  ${share("first", "count", "batch")} {
    ${valid}
    gatherBatch(batch, ${GATHER_ARGUMENTS});
    ${call("stress")}
    ${call("finish")}
    showColumns(shown, rank * ${(columns + 1) * pitch});
    for (int c = 0; c <= ${columns}; c++) {
      const bool deformed = c >= ${isCauchy[0] ?? 0} && c <= ${
    isCauchy.at(-1) ?? -1
  };
      double sum = 0.0;
      for (int q = 0; q < ${points}; q++) {
        for (int l = 0; l < valid; l++) sum += ${weight} * ${
    shown("c")
  } * (deformed ? ${shown(columns)} : 1.0);
      }
      totals[sums + c] += sum;
    }
    for (int q = 0; q < ${points}; q++) {
      for (int l = 0; l < valid; l++) totals[sums + ${
    columns + 1
  }] += ${weight};
    }
  }
}
`;
}
