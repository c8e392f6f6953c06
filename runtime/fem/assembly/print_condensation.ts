import type { PortableC } from "../../../dsl/portable.ts";
import { inLanes, laned, type Plan } from "./plan.ts";
import { printInertia } from "./print_inertia.ts";
import { matrixAt } from "./print_integrals.ts";

/** The numbers that a cell keeps to recover its local unknowns: for each, a row over the shared ones and the residual. */
export function innerSize({ unknowns, shared }: Plan): number {
  return (unknowns - shared) * (shared + 1);
}

/** `condense` eliminates a batch's local unknowns, and `recoverCells` finds their part of a Newton step. */
export function printCondensation(plan: Plan): PortableC {
  const { unknowns: n, shared, lanes, functions, fields } = plan;
  const at = (row: string, column: string | number): string =>
    matrixAt(plan, row, column);
  return `${printInertia(plan)}
static void condense(int batch, int valid, double *inner) {
  for (int i = 0; i < ${n}; i++) ${
    inLanes(plan, `${at("i", n)} = ${laned(plan, "cellForces", "i")};`)
  }
  for (int l = 0; l < valid; l++) {
    if (inertiaTally[0] > 0) countNegatives(l);
    for (int k = ${shared}; k < ${n}; k++) {
      int best = k;
      for (int i = k + 1; i < ${n}; i++) if (fabs(${at("i", "k")}) > fabs(${
    at("best", "k")
  })) best = i;
      const double scale = 1.0 / ${at("best", "k")};
      for (int j = 0; j <= ${n}; j++) {
        const double entry = ${at("best", "j")};
        ${at("best", "j")} = ${at("k", "j")};
        ${at("k", "j")} = scale * entry;
      }
      for (int i = ${shared}; i < ${n}; i++) {
        const double factor = ${at("i", "k")};
        if (i == k || factor == 0.0) continue;
        for (int j = 0; j <= ${n}; j++) ${at("i", "j")} -= factor * ${
    at("k", "j")
  };
      }
    }
    for (int k = ${shared}; k < ${n}; k++) {
      const int to = (batch * ${lanes} + l) * ${
    innerSize(plan)
  } + (k - ${shared}) * ${shared + 1};
      for (int j = 0; j < ${shared}; j++) inner[to + j] = ${at("k", "j")};
      inner[to + ${shared}] = ${at("k", n)};
    }
  }
  for (int i = 0; i < ${shared}; i++) {
    for (int k = ${shared}; k < ${n}; k++) {
      for (int j = 0; j < ${shared}; j++) ${
    inLanes(plan, `${at("i", "j")} -= ${at("i", "k")} * ${at("k", "j")};`)
  }
      ${inLanes(plan, `${at("i", n)} -= ${at("i", "k")} * ${at("k", n)};`)}
    }
  }
}

// With residual 0 the step is one that leaves the local equations as they are.
void recoverCells(int rank, int size, int cells, const int *indices, const double *inner, double residual, double *step) {
  for (int cell = quotient(cells, size) * rank; cell < (rank + 1 == size ? cells : quotient(cells, size) * (rank + 1)); cell++) {
    ${
    fields.map((
      { table, variables: { length }, firstFunction, firstUnknown },
    ) =>
      `for (int k = 0; k < ${
        table.count * length
      }; k++) cellAt[${firstUnknown} + k] = indices[cell * ${functions} + ${firstFunction} + quotient(k, ${length})] + k % ${length};`
    ).join("\n")
  }
    for (int k = ${shared}; k < ${n}; k++) {
      const int from = cell * ${innerSize(plan)} + (k - ${shared}) * ${
    shared + 1
  };
      double sum = residual * inner[from + ${shared}];
      for (int j = 0; j < ${shared}; j++) sum += inner[from + j] * step[cellAt[j]];
      step[cellAt[k]] = -sum;
    }
  }
}
`;
}
