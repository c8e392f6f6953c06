/**
 * The compiler simplifies a material for the values that its parameters have: a
 * yield surface that happens to be round gets a radial return. An export takes
 * other values later, so it is compiled for values in general position, and a
 * parameter that shapes the code all the same is fixed.
 */
import { inOrder } from "../graph/node.ts";
import { scatter } from "../graph/probe.ts";
import type { Material, Parameter } from "../material.ts";
import { instantiate } from "../portable.ts";
import { CompileError } from "../syntax/diagnostic.ts";
import { typicalModulus } from "../update/modulus.ts";
import { expressionsOf } from "../update/restate.ts";
import { pointCode, type PointProgram, pointProgram } from "./point.ts";

/** Checks `Name` or `Name(parameter = value)` afresh, in a graph of its own. */
export type MaterialOf = (text: string) => Material;

export function orUndefined<T>(compile: () => T): T | undefined {
  try {
    return compile();
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}

/** A value near `value` that equals no other. */
function nudged(value: number, k: number, scale: number, way = 1): number {
  return value + way * (value || scale) * 1e-3 * (1 + scatter(k, 1));
}

function written({ name, shape, unit, values }: Parameter): string {
  const nested = (
    all: readonly number[],
    [n, ...rest]: readonly number[],
  ): string => {
    if (n === undefined) return `${all[0]}${unit && ` [${unit}]`}`;
    const each = all.length / n;
    return `[${
      Array.from(
        { length: n },
        (_, k) => nested(all.slice(k * each, (k + 1) * each), rest),
      )
    }]`;
  };
  return `${name} = ${nested(values, shape)}`;
}

/** A text that two materials share only if their expressions are the same. */
function structureOf(material: Material): string {
  const roots = expressionsOf(material);
  const nodes = inOrder(roots);
  const places = new Map(nodes.map((node, k) => [node, k]));
  return nodes.map(({ op, role, value, args }) =>
    `${role ?? op} ${value} ${args.map((arg) => places.get(arg))}`
  ).join(";") + roots.map((root) => places.get(root));
}

/** The parameters that decide what the expressions are: the end of a sum, an index, the number of variants. */
function shaping(material: Material, materialOf: MaterialOf): Parameter[] {
  const { name, parameters } = material;
  const structure = (all: readonly Parameter[]): string | undefined =>
    orUndefined(() => structureOf(materialOf(`${name}(${all.map(written)})`)));
  const own = parameters.length > 0 && structure(parameters);
  return parameters.filter((parameter, p) => {
    const changes: ((value: number, k: number) => number)[] = [
      ...[1, -1].map((way) => (v: number, k: number) => nudged(v, k, 1, way)),
      (v) => v * 1.001,
      (v) => v + 1,
      (v) => v - 1,
    ];
    for (const change of changes) {
      const values = parameter.values.map(change);
      if (values.every((v, k) => v === parameter.values[k])) continue;
      const other = structure(parameters.with(p, { ...parameter, values }));
      if (other !== undefined) return other !== own;
    }
    return true;
  });
}

/** The same material, but the compiler sees other values for some parameters. */
function unsettled(material: Material, indices: readonly number[]): Material {
  const units = material.parameters.flatMap(({ unit, values }) =>
    values.map(() => unit)
  );
  const values = [...material.parameterValues];
  for (const k of indices) {
    const stiff = values[k] === 0 && /^Pa\b/.test(units[k]);
    values[k] = nudged(values[k], k, stiff ? typicalModulus(material) : 1);
  }
  return {
    ...material,
    sample: (input, trial, distance) =>
      input.role === "parameter"
        ? values[input.value]
        : material.sample(input, trial, distance),
  };
}

/** The stresses along a path that grows from elastic to large strains; NaN where a step fails. */
function probe(program: PointProgram): number[][] {
  const { material: { parameterValues, kinematics, size }, kernel, results } =
    program;
  const { pointStart, pointUpdate } = instantiate(pointCode(program));
  const given = Float64Array.from(parameterValues);
  const [position, state, tangent, outputs] = [
    3,
    kernel.stateRows.count,
    81,
    results.length,
  ]
    .map((length) => new Float64Array(length));
  pointStart(given, position, state);
  return [1e-4, 1e-3, 3e-3, 1e-2, 3e-2, 2e-2].map((amplitude, step) => {
    const strain = new Float64Array(size ** 2).map((_, k) =>
      Number(kinematics === "finite" && k % (size + 1) === 0) +
      amplitude * (2 * scatter(k, 2) - 1)
    );
    const stress = new Float64Array(size ** 2).fill(NaN);
    pointUpdate(
      given,
      position,
      step + 1,
      1,
      strain,
      state,
      state,
      stress,
      tangent,
      outputs,
    );
    return [...stress];
  });
}

function answersAlike(special: PointProgram, general: PointProgram): boolean {
  const found = probe(general);
  return probe(special).every((stress, step) =>
    stress.some(Number.isNaN) ||
    Math.hypot(...stress.map((s, k) => s - found[step][k])) <=
      1e-9 * Math.hypot(...stress)
  );
}

/** The program of the material `text`, for parameters that are given at run time. */
export function generalProgram(
  text: string,
  materialOf: MaterialOf,
): PointProgram {
  const special = pointProgram(materialOf(text));
  const { parameters } = special.material;
  const shapers = shaping(special.material, materialOf);
  const owners = parameters.flatMap((one) => one.values.map(() => one));
  const all = [...owners.keys()];
  const freeing = (free: readonly number[]): PointProgram | undefined => {
    const material = materialOf(text);
    const general = orUndefined(() => pointProgram(unsettled(material, free)));
    const fixed = all.filter((k) => !free.includes(k));
    if (general?.kernel.code === special.kernel.code) {
      return { ...special, fixed };
    }
    return general && answersAlike(special, general)
      ? { ...general, material, fixed }
      : undefined;
  };
  const candidates = all.filter((k) => !shapers.includes(owners[k]));
  let program = freeing(candidates);
  if (program) return program;
  // Some value is a limit that the general code does not reach, such as an exponent of 1.
  program = { ...special, fixed: all };
  for (const k of candidates) {
    const { fixed }: PointProgram = program;
    program = freeing(all.filter((j) => j === k || !fixed.includes(j))) ??
      program;
  }
  return program;
}
