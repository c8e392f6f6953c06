import { historyColumns } from "../check/study/columns.ts";
import {
  emitKernel,
  hasSymmetricTangent,
  type KernelProgram,
} from "../emit/kernel.ts";
import { tangentRow, UNIFORM, workRows } from "../layout.ts";
import { lower } from "../emit/lower.ts";
import { literal } from "../portable.ts";
import { emitRoutine } from "../emit/routine.ts";
import { inOrder, type Node } from "../graph/node.ts";
import { substitute } from "../graph/rewrite.ts";
import { strainIndex, strainPairs } from "../kinematics.ts";
import type { Material } from "../material.ts";
import type { PortableC } from "../portable.ts";
import { stiffnessesOf, typicalPoint } from "../update/modulus.ts";
import { allPairs } from "../voigt.ts";

/** A material's kernel for one point, with the parameters as an argument. */
export interface PointProgram {
  readonly material: Material;
  readonly kernel: KernelProgram;
  readonly symmetric: boolean;
  /** What `pointUpdate` writes to `results`, and from which `extra` row. */
  readonly results: readonly { name: string; unit: string; row: number }[];
  /** The indices of the parameter values that cannot change at run time. */
  readonly fixed: readonly number[];
}

export function pointProgram(material: Material): PointProgram {
  const { kinematics, size, outputs } = material;
  const symmetric = hasSymmetricTangent(material);
  const kernel = emitKernel(material, {
    entries: ["start", "tangent", "finish"],
    oriented: false,
    symmetric,
  });
  const results = ["energy", "dissipated"]
    .map((name, row) => ({ name, unit: "", row }));
  let first = results.length;
  historyColumns([material], kinematics, size, "").reported
    .forEach(({ columns, entries, unit }, k) => {
      results.push(
        ...columns.map((name, c) => ({ name, unit, row: first + entries[c] })),
      );
      first += outputs[k].data.length;
    });
  return { material, kernel, symmetric, results, fixed: [] };
}

/** `typicalModulus` as a function of the parameters, so that the local solver's tolerances follow them. */
function modulusRoutine(material: Material): PortableC {
  const { graph: g, strain } = material;
  const stiffnesses = stiffnessesOf(material, strain);
  const typical = typicalPoint(material, stiffnesses);
  const [size] = lower(g, [
    stiffnesses.map((node) => g.make("abs", node))
      .reduce((a, b) => g.make("max", a, b)),
  ]);
  const sampled = inOrder([size])
    .filter(({ role }) => role !== undefined && role !== "parameter");
  const near = sampled.map((input) => g.constant(typical(input)));
  return emitRoutine({
    name: "pointModulus",
    parameters: "double *u",
    place: ({ role, value }: Node) =>
      role === "parameter" ? `u[${UNIFORM.parameters + value}]` : undefined,
    stores: [{
      into: `u[${UNIFORM.modulus}] =`,
      value: substitute(g, [size], sampled, near)[0],
    }],
  });
}

function lines(all: readonly string[]): string {
  return all.map((line) => `  ${line}\n`).join("");
}

/**
 * The kernel, with `pointStart` and `pointUpdate` around it. Tensors are whole, row
 * by row. Both return 0; or else 1 if there is no finite answer and 2 for a bad
 * argument, and then they have written nothing.
 */
export function pointCode(program: PointProgram): PortableC {
  const { material, kernel, symmetric, results, fixed } = program;
  const { kinematics, size, parameterValues, strain: { length: n } } = material;
  const rows = workRows(n);
  const states = kernel.stateRows.count;
  const modulus = `pointUniforms[${UNIFORM.modulus}]`;
  const variableOf = allPairs(size).map(([i, j]) =>
    strainIndex(kinematics, size, i, j)
  );
  const tangentCount = symmetric ? n * (n + 1) / 2 : n * n;
  const call = (entry: string): string =>
    `${entry}Entry(1, pointUniforms, 0, pointWork, 0, 1, pointOld, pointNext, 0, pointTangent, 0, 1);`;
  const setUp = [
    ...fixed.map((k) =>
      `if (!(fabs(given[${k}] - ${literal(parameterValues[k])}) <= ${
        literal(1e-14 * Math.abs(parameterValues[k]))
      })) return false;`
    ),
    ...kernel.uniforms.slice(0, UNIFORM.parameters)
      .map((value, k) => `pointUniforms[${k}] = ${literal(value)};`),
    `for (int k = 0; k < ${parameterValues.length}; k++) {`,
    "  if (given[k] != given[k]) return false;",
    `  pointUniforms[${UNIFORM.parameters} + k] = given[k];`,
    "}",
    `pointUniforms[${UNIFORM.time}] = now;`,
    `pointUniforms[${UNIFORM.dt}] = dt;`,
    ...kernel.explicit ? [] : [
      "pointModulus(pointUniforms);",
      `if (!(${modulus} > 0.0 && ${modulus} < INFINITY)) ${modulus} = ${
        literal(kernel.uniforms[UNIFORM.modulus])
      };`,
    ],
    `for (int k = 0; k < ${size}; k++) pointWork[${rows.position} + k] = position[k];`,
  ];
  const variables = strainPairs(kinematics, size).map(([i, j], k) =>
    `pointWork[${rows.strain + k}] = strain[${size * i + j}]${
      kinematics === "small" && i !== j ? ` + strain[${size * j + i}]` : ""
    };`
  );
  const answers = [
    ...variableOf.map((v, k) =>
      `stress[${k}] = pointWork[${rows.stress + v}];`
    ),
    ...variableOf.flatMap((a, i) =>
      variableOf.map((b, j) =>
        `tangent[${size ** 2 * i + j}] = pointTangent[${
          tangentRow(n, symmetric, a, b)
        }];`
      )
    ),
    ...results.map(({ row }, k) =>
      `results[${k}] = pointWork[${rows.extra + row}];`
    ),
  ];
  return `${kernel.code}
LOCAL double pointUniforms[${kernel.uniforms.length}];
LOCAL double pointWork[${rows.extra + kernel.outputCount}];
LOCAL double pointOld[${states + 1}];
LOCAL double pointNext[${states + 1}];
LOCAL double pointTangent[${tangentCount}];
${kernel.explicit ? "" : modulusRoutine(material)}
static bool pointFinite(const double *values, int first, int count) {
  for (int k = 0; k < count; k++) {
    if (!(fabs(values[first + k]) < INFINITY)) return false;
  }
  return true;
}

static bool pointSetUp(const double *given, const double *position, double now, double dt) {
${lines(setUp)}  prepare(pointUniforms, 0);
  return true;
}

int pointStart(const double *given, const double *position, double *state) {
  if (!pointSetUp(given, position, 0.0, 0.0)) return 2;
  ${call("start")}
  if (!pointFinite(pointNext, 0, ${states})) return 1;
  for (int k = 0; k < ${states}; k++) state[k] = pointNext[k];
  return 0;
}

int pointUpdate(const double *given, const double *position, double now, double dt, const double *strain, const double *before, double *after, double *stress, double *tangent, double *results) {
  if (!(dt >= 0.0 && dt < INFINITY) || !pointSetUp(given, position, now, dt)) return 2;
  if (!pointFinite(strain, 0, ${
    size ** 2
  }) || !pointFinite(before, 0, ${states})) return 1;
  for (int k = 0; k < ${states}; k++) {
    pointOld[k] = before[k];
    pointNext[k] = before[k];
  }
${lines(variables)}  ${call("tangent")}
  if (!pointFinite(pointWork, ${rows.energy}, 1) || !pointFinite(pointWork, ${rows.stress}, ${n})) return 1;
  if (!pointFinite(pointTangent, 0, ${tangentCount})) return 1;
  ${call("finish")}
  if (!pointFinite(pointNext, 0, ${states}) || !pointFinite(pointWork, ${rows.extra}, 2)) return 1;
  for (int k = 0; k < ${states}; k++) after[k] = pointNext[k];
${lines(answers)}  return 0;
}
`;
}
