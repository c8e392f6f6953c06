import type { BodyStudy } from "../../../dsl/body.ts";
import type { KernelProgram } from "../../../dsl/emit/kernel.ts";
import type { Material } from "../../../dsl/material.ts";
import type { PortableC } from "../../../dsl/portable.ts";
import { laned, type Plan, repeat, workAt } from "./plan.ts";
import { printCondensation } from "./print_condensation.ts";
import { GATHER_ARGUMENTS, printGather } from "./print_gather.ts";
import { printObserving } from "./print_observing.ts";
import { PARAMETERS, phrasesOf } from "./print_phrases.ts";
import { matrixAt, printIntegrals } from "./print_integrals.ts";

/** What `assembleChunks` makes: forces alone; the matrix too; and that times `push`. */
export const MODE = { forces: 0, tangent: 1, pushed: 2 } as const;
/** It leaves these for each chunk. `trouble` is 1 + a cell that has no finite answer, or 0. */
export const TALLY = { potential: 0, squares: 1, trouble: 2, size: 3 } as const;

function scatterMatrix(plan: Plan): string {
  const { shared, unknowns, block } = plan;
  const side = shared / block;
  const entry = (k: number): string =>
    matrixAt(
      plan,
      `${block} * a + ${Math.floor(k / block)}`,
      `${block} * b + ${k % block}`,
    );
  const index = (i: string): string => laned(plan, "cellAt", i);
  return `
    for (int a = 0; a < ${side}; a++) {
      for (int b = 0; b < ${side}; b++) {
        const int to = ${block * block} * slots[cell * ${
    side * side
  } + a * ${side} + b];
        ${repeat(block * block, (k) => `values[to + ${k}] += ${entry(k)};`)}
      }
    }
    for (int i = 0; i < ${shared}; i++) {
      check += ${matrixAt(plan, "i", "i")};
      ${
    unknowns > shared
      ? `relief[${index("i")}] += ${matrixAt(plan, "i", unknowns)} - ${
        laned(plan, "cellForces", "i")
      };`
      : ""
  }
    }
    for (int j = 0; j < ${shared} && mode == ${MODE.pushed}; j++) {
      const double moved = push[${index("j")}];
      for (int i = 0; i < ${shared} && moved != 0.0; i++) pushed[${
    index("i")
  }] += ${matrixAt(plan, "i", "j")} * moved;
    }`;
}

/** The material's kernel, and the passes over the cells of a part that call it. All are for a `Pool`. */
export function printProgram(
  plan: Plan,
  kernel: KernelProgram,
  study: BodyStudy,
  material: Material,
): PortableC {
  const { lanes, points, pitch, rows, unknowns, shared, fields: [u] } = plan;
  const { call, valid, share } = phrasesOf(plan, kernel);
  const weight = laned(plan, "cellWeights", "q");
  return `${kernel.code}
LOCAL double cellWork[${(rows.extra + kernel.outputCount) * pitch}];
${printGather(plan)}${printIntegrals(plan)}${
    unknowns > shared ? printCondensation(plan) : ""
  }
static void scatterBatch(int batch, int valid, int mode, const int *slots, const double *push, double *force, double *relief, double *pushed, double *values, double *tallies, int tally) {
  for (int l = 0; l < valid; l++) {
    const int cell = batch * ${lanes} + l;
    double potential = 0.0, squares = 0.0, check = 0.0;
    for (int q = 0; q < ${points}; q++) potential += ${weight} * ${
    workAt(plan, rows.energy)
  };
    for (int i = 0; i < ${unknowns}; i++) {
      const double own = ${laned(plan, "cellForces", "i")};
      force[${laned(plan, "cellAt", "i")}] += own;
      if (i < ${u.table.count * u.variables.length}) squares += own * own;
      else check += own;
    }
    if (mode != ${MODE.forces}) {${scatterMatrix(plan)}
    }
    tallies[tally + ${TALLY.potential}] += potential;
    tallies[tally + ${TALLY.squares}] += squares;
    if (!(fabs(potential + squares + check) < INFINITY)) tallies[tally + ${TALLY.trouble}] = cell + 1;
  }
}

// Each chunk is its first batch and the one after its last. No two of them share an unknown.
void assembleChunks(int rank, int size, int first, int count, const int *chunks, int mode, double shift, ${PARAMETERS}, const int *slots, double *inner, const double *push, double *force, double *relief, double *pushed, double *values, double *tallies) {
  ${share("first", "count", "chunk")} {
    for (int batch = chunks[2 * chunk]; batch < chunks[2 * chunk + 1]; batch++) {
      ${valid}
      gatherBatch(batch, ${GATHER_ARGUMENTS});
      if (mode == ${MODE.forces}) ${call("stress")}
      else ${call("tangent")}
      integrateForces();
      if (mode != ${MODE.forces}) integrateStiffness(shift);
      ${
    unknowns > shared
      ? `if (mode != ${MODE.forces}) condense(batch, valid, inner);`
      : ""
  }
      scatterBatch(batch, valid, mode, slots, push, force, relief, pushed, values, tallies, ${TALLY.size} * chunk);
    }
  }
}

${plan.map ? printObserving(plan, kernel, study, material) : ""}
void clearArray(int rank, int size, int count, double *array) {
  const int each = quotient(count, size), end = rank + 1 == size ? count : each * (rank + 1);
  for (int i = each * rank; i < end; i++) array[i] = 0.0;
}
`;
}
