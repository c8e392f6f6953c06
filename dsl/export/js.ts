import { toJavaScript } from "../portable.ts";
import {
  comment,
  identifierOf,
  numbered,
  parameterLegend,
  stateLegend,
} from "./legend.ts";
import { pointCode, type PointProgram } from "./point.ts";

const INTERFACE = `
function valuesOf(given) {
  const known = new Map(DECLARED);
  for (const [name, value] of Object.entries(given)) {
    if (!known.has(name)) throw new TypeError(\`there is no parameter '\${name}'\`);
    known.set(name, numbers(value, known.get(name).length, \`'\${name}'\`));
  }
  return [...known.values()].flat();
}

function numbers(value, count, what) {
  const flat = (one) => typeof one === "object" && one?.length >= 0 ? Array.from(one).flatMap(flat) : [one];
  const all = flat(value);
  if (all.length !== count || all.some((one) => typeof one !== "number")) {
    throw new TypeError(\`\${what} must be \${count} number\${count === 1 ? "" : "s"}\`);
  }
  return all;
}

function demand(status) {
  if (status === 1) throw new RangeError(\`\${name} has no finite answer at this strain\`);
  if (status === 2) {
    throw new TypeError("dt is negative, or a parameter is not a number or differs from its fixed value");
  }
}

const AXES = [0, 1, 2].slice(0, dimension);
const ORIGIN = AXES.map(() => 0);
const ENTRIES = dimension * dimension;
const matrix = (entry) => AXES.map((i) => AXES.map((j) => entry(dimension * i + j)));

/** The default values, by name. A list or tensor is flat, row by row. */
export const parameters = Object.freeze(Object.fromEntries(
  DECLARED.map(([name, values], k) => [name, SCALAR[k] ? values[0] : Object.freeze([...values])]),
));

/** The state before any step. */
export function initialState({ parameters = {}, position = ORIGIN } = {}) {
  const state = new Array(STATES).fill(0);
  demand(kernel.pointStart(valuesOf(parameters), numbers(position, dimension, "position"), state));
  return state;
}

/**
 * One step to a strain (eps or F, as rows), from the state that the last one returned.
 * tangent[i][j][k][l] is the derivative of stress[i][j] (sigma or P) by strain[k][l].
 * Throws a RangeError where there is no finite answer.
 */
export function evaluate(strain, step = {}) {
  const { parameters = {}, position = ORIGIN, dt = 1, time = dt } = step;
  const state = numbers(step.state ?? initialState(step), STATES, "the state");
  const [stress, tangent, results] = [ENTRIES, ENTRIES * ENTRIES, OUTPUTS.length + 1].map((n) => new Float64Array(n));
  demand(kernel.pointUpdate(
    valuesOf(parameters), numbers(position, dimension, "position"), ...numbers([time, dt], 2, "time and dt"),
    numbers(strain, ENTRIES, "the strain"), state, state, stress, tangent, results,
  ));
  return {
    energy: results[0],
    stress: matrix((ij) => stress[ij]),
    tangent: matrix((ij) => matrix((kl) => tangent[ENTRIES * ij + kl])),
    state,
    outputs: Object.fromEntries(OUTPUTS.map((name, k) => [name, results[k + 1]])),
  };
}
`;

/** An ECMAScript module, by file name. */
export function jsFiles(program: PointProgram): Map<string, string> {
  const { material, kernel, results } = program;
  const { name, kinematics, parameters } = material;
  const declared = parameters.map(({ name, values }) =>
    `  [${JSON.stringify(name)}, [${values.join(", ")}]],\n`
  );
  const source = `${
    comment(`The material ${name}, in SI. See 'evaluate' at the end.

parameters:
${numbered(parameterLegend(program), 0)}
state:
${numbered(stateLegend(program), 0)}`)
  }
export const name = ${JSON.stringify(name)};
export const kinematics = "${kinematics}";
export const dimension = ${material.size};

const DECLARED = [
${declared.join("")}];
const SCALAR = ${
    JSON.stringify(parameters.map(({ shape }) => shape.length === 0))
  };
const STATES = ${kernel.stateRows.count};
const OUTPUTS = ${JSON.stringify(results.slice(1).map(({ name }) => name))};

const kernel = (() => {
${toJavaScript(pointCode(program))}
})();
${INTERFACE}`;
  return new Map([[`${identifierOf(material)}.js`, source]]);
}
