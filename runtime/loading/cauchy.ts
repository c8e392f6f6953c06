import { emitRoutine } from "../../dsl/emit/routine.ts";
import { storeAll } from "../../dsl/emit/places.ts";
import { jacobian } from "../../dsl/graph/forward.ts";
import { Graph } from "../../dsl/graph/graph.ts";
import { determinant, type Matrix, tabulate } from "../../dsl/graph/matrix.ts";
import { instantiate } from "../../dsl/portable.ts";
import { voigtPairs } from "../../dsl/voigt.ts";
import type { Node } from "../../dsl/graph/node.ts";

type Formula = (F: readonly number[], P: readonly number[]) => number[];

const formulas = new Map<string, Formula>();

/** σ = P Fᵀ / det F in Voigt order. */
export function cauchyOf(g: Graph, F: Matrix, P: Matrix): Node[] {
  return voigtPairs(F.length).map(([i, j]) =>
    g.div(
      g.mul(0.5, g.add(g.dot(P[i], F[j]), g.dot(P[j], F[i]))),
      determinant(g, F),
    )
  );
}

/** All of σ; or one component, followed by its derivatives by F and by P. */
function compileCauchy(size: number, component?: number): Formula {
  const g = new Graph();
  const inputs = g.inputs("scratch", 2 * size * size);
  const [F, P] = [0, size].map((first) =>
    tabulate(size, (i, j) => inputs[(first + i) * size + j])
  );
  const sigma = cauchyOf(g, F, P);
  const values = component === undefined
    ? sigma
    : [sigma[component], ...jacobian(g, sigma, inputs)[component]];
  const { cauchy } = instantiate(emitRoutine({
    name: "cauchy",
    exported: true,
    parameters: "const double *given, double *result",
    place: ({ role, value }) => role && `given[${value}]`,
    stores: storeAll(values, (k) => `result[${k}]`),
  }));
  const result = new Float64Array(values.length);
  return (F, P) => (cauchy(new Float64Array(F.concat(P)), result), [...result]);
}

function evaluated(
  F: readonly number[],
  P: readonly number[],
  component?: number,
): number[] {
  // Any electric variables, which are fewer than the entries of a tensor, come after these.
  const size = Math.floor(Math.sqrt(F.length));
  const key = `${size} ${component}`;
  if (!formulas.has(key)) formulas.set(key, compileCauchy(size, component));
  return formulas.get(key)!(F.slice(0, size * size), P.slice(0, size * size));
}

/** Of a cell's means, it is the mean over the deformed cell. */
export function cauchyStress(
  F: readonly number[],
  P: readonly number[],
): number[] {
  return evaluated(F, P);
}

/** One component of σ with its derivatives by F and P. */
export function linearisedCauchy(
  F: readonly number[],
  P: readonly number[],
  component: number,
): { value: number; byStrain: number[]; byStress: number[] } {
  const [value, ...slopes] = evaluated(F, P, component);
  const half = slopes.length / 2;
  const part = (first: number): number[] =>
    F.map((_, k) => k < half ? slopes[first + k] : 0);
  return { value, byStrain: part(0), byStress: part(half) };
}
