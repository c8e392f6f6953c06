// A kernel serves any values of its parameters, except for those that decided what
// the material's expressions are. An export fixes these.

import { inOrder } from "../graph/node.ts";
import { scatter } from "../graph/probe.ts";
import type { Material, Parameter } from "../material.ts";
import { CompileError } from "../syntax/diagnostic.ts";
import { expressionsOf } from "../update/restate.ts";
import { type PointProgram, pointProgram } from "./point.ts";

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
function nudged(value: number, k: number, way: number): number {
  return value + way * (value || 1) * 1e-3 * (1 + scatter(k, 1));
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
      ...[1, -1].map((way) => (v: number, k: number) => nudged(v, k, way)),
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

/** The program of the material `text`, for parameters that are given at run time. */
export function generalProgram(
  text: string,
  materialOf: MaterialOf,
): PointProgram {
  const material = materialOf(text);
  const shapers = shaping(material, materialOf);
  const owners = material.parameters.flatMap((one) =>
    one.values.map(() => one)
  );
  const fixed = [...owners.keys()].filter((k) => shapers.includes(owners[k]));
  return { ...pointProgram(material), fixed };
}
