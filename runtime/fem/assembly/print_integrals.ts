import { tangentRow } from "../../../dsl/layout.ts";
import type { PortableC } from "../../../dsl/portable.ts";
import {
  featureAt,
  inLanes,
  laned,
  type Placed,
  type Plan,
  repeat,
  workAt,
} from "./plan.ts";
import { isMultiplier } from "../formulation.ts";

/** An entry of a cell's matrix. Its last column is the residual. */
export function matrixAt(
  plan: Plan,
  row: string,
  column: string | number,
): string {
  return laned(
    plan,
    "cellMatrix",
    `(${row}) * ${plan.unknowns + 1} + ${column}`,
  );
}

function unknownOf(
  { firstUnknown, variables }: Placed,
  a: string,
  component: number,
): string {
  return `${firstUnknown + component} + ${variables.length} * ${a}`;
}

/** Σ f_k × term(variable), over the features that feed one. */
function overFeatures(
  targets: readonly number[],
  term: (variable: number) => string,
): string {
  return repeat(
    targets.length,
    (k) => targets[k] < 0 ? "" : `f${k} * ${term(targets[k])}`,
    " + ",
  ) || "0.0";
}

function weightedFeatures(plan: Plan, field: Placed): string {
  return repeat(
    field.features.length,
    (k) =>
      `const double f${k} = ${laned(plan, "cellWeights", "q")} * ${
        featureAt(plan, field, "a", k, true)
      };`,
  );
}

function forces(plan: Plan, field: Placed): string {
  const { variables, table } = field;
  const each = (line: (c: number) => string): string =>
    repeat(variables.length, line);
  return `
  for (int a = 0; a < ${table.count}; a++) ${
    inLanes(
      plan,
      `
    ${each((c) => `double r${c} = 0.0;`)}
    for (int q = 0; q < ${plan.points}; q++) {
      ${weightedFeatures(plan, field)}
      ${
        each((c) =>
          `r${c} += ${
            overFeatures(
              variables[c],
              (k) => workAt(plan, plan.rows.stress + k),
            )
          };`
        )
      }
    }
    ${
        each((c) =>
          `${laned(plan, "cellForces", unknownOf(field, "a", c))} = r${c};`
        )
      }`,
    )
  }`;
}

/** The block of the matrix between two fields. The tangent meets each test function once, and then all trial functions. */
function stiffness(plan: Plan, test: Placed, trial: Placed): string {
  const { points, symmetric, rest } = plan;
  const pairs = test.variables.flatMap((_, c) =>
    trial.variables.map((targets, e) => ({ c, e, targets }))
  );
  const each = (
    line: (pair: typeof pairs[number], n: number) => string,
  ): string => pairs.map(line).join("\n");
  const width = trial.features.length;
  const half = (n: number, k: number): string =>
    laned(plan, "cellHalf", `q * ${pairs.length * width} + ${n * width + k}`);
  const tangent = (i: number, j: number): string =>
    laned(
      plan,
      "cellTangent",
      `${tangentRow(rest.length, symmetric, i, j) * points} + q`,
    );
  return `
  for (int a = 0; a < ${test.table.count}; a++) {
    for (int q = 0; q < ${points}; q++) ${
    inLanes(
      plan,
      `
      ${weightedFeatures(plan, test)}
      ${
        each(({ c, targets }, n) =>
          repeat(width, (k) =>
            targets[k] < 0
              ? ""
              : `${half(n, k)} = ${
                overFeatures(test.variables[c], (i) => tangent(i, targets[k]))
              };`)
        )
      }`,
    )
  }
    for (int b = ${
    symmetric && test === trial ? "a" : 0
  }; b < ${trial.table.count}; b++) ${
    inLanes(
      plan,
      `
      ${each((_, n) => `double k${n} = 0.0;`)}
      for (int q = 0; q < ${points}; q++) {
        ${
        repeat(
          width,
          (k) => `const double f${k} = ${featureAt(plan, trial, "b", k)};`,
        )
      }
        ${
        each(({ targets }, n) =>
          `k${n} += ${
            repeat(
              width,
              (k) => targets[k] < 0 ? "" : `f${k} * ${half(n, k)}`,
              " + ",
            ) || "0.0"
          };`
        )
      }
      }
      ${
        each(({ c, e }, n) => {
          const [row, column] = [
            unknownOf(test, "a", c),
            unknownOf(trial, "b", e),
          ];
          return `${matrixAt(plan, row, column)} = k${n};${
            symmetric ? ` ${matrixAt(plan, column, row)} = k${n};` : ""
          }`;
        })
      }`,
    )
  }
  }`;
}

/**
 * `integrateForces` and `integrateStiffness` take the material's answers at the points to a batch's
 * vectors and matrices. `shift` stiffens every strain, which leads Newton's method downhill.
 */
export function printIntegrals(plan: Plan): PortableC {
  const { fields, unknowns, lanes, pitch, rest: { length: n }, symmetric } =
    plan;
  const widest = Math.max(...fields.map(({ variables }) => variables.length));
  const strains = new Set(
    fields.filter((field) => !isMultiplier(field))
      .flatMap(({ name, variables }) =>
        variables.flatMap((targets) => name === "copy" ? targets[0] : targets)
      ),
  );
  return `
LOCAL double cellForces[${unknowns * lanes}];
LOCAL double cellMatrix[${unknowns * (unknowns + 1) * lanes}];
LOCAL double cellTangent[${n * n * pitch}];
LOCAL double cellHalf[${
    widest *
    Math.max(...fields.map(({ variables }) => variables.flat().length)) * pitch
  }];

static void integrateForces(void) {${
    fields.map((field) => forces(plan, field)).join("")
  }
}

static void integrateStiffness(double shift) {
  for (int i = 0; i < ${pitch} && shift != 0.0; i++) {
    ${
    repeat(n, (k) =>
      strains.has(k)
        ? `cellTangent[${tangentRow(n, symmetric, k, k) * pitch} + i] += shift;`
        : "")
  }
  }${
    fields.flatMap((test) =>
      fields.slice(symmetric ? test.id : 0).map((trial) =>
        stiffness(plan, test, trial)
      )
    ).join("")
  }
}
`;
}
