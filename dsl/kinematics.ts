import type { Graph } from "./graph/graph.ts";
import { symmetric, tabulate } from "./graph/matrix.ts";
import type { Node, Role } from "./graph/node.ts";
import type { Kinematics } from "./material.ts";
import { allPairs, type IndexPair, voigtPairs } from "./voigt.ts";

/** The tensor indices of each strain variable. */
export function strainPairs(kinematics: Kinematics, size: number): IndexPair[] {
  if (kinematics === "none") return [];
  return kinematics === "small" ? voigtPairs(size) : allPairs(size);
}

/** The variable that holds component ij. */
export function strainIndex(
  kinematics: Kinematics,
  size: number,
  i: number,
  j: number,
): number {
  if (kinematics === "small" && i > j) [i, j] = [j, i];
  return strainPairs(kinematics, size).findIndex(([a, b]) =>
    a === i && b === j
  );
}

/** The variables of the undeformed state. */
export function restingStrain(kinematics: Kinematics, size: number): number[] {
  return strainPairs(kinematics, size)
    .map(([i, j]) => Number(kinematics === "finite" && i === j));
}

/** Each variable over its tensor component: 2 for an engineering shear, else 1. */
export function strainFactors(kinematics: Kinematics, size: number): number[] {
  return strainPairs(kinematics, size)
    .map(([i, j]) => kinematics === "small" && i !== j ? 2 : 1);
}

export function strainInputs(
  g: Graph,
  kinematics: Kinematics,
  size: number,
): Node[] {
  const role = kinematics === "small" ? "strain" : "deformation";
  return g.inputs(role, strainPairs(kinematics, size).length);
}

/** ε or F, from its variables. */
export function strainTensor(
  g: Graph,
  kinematics: Kinematics,
  size: number,
  variables: readonly Node[],
): Node[][] {
  const factors = strainFactors(kinematics, size);
  return (kinematics === "small" ? symmetric : tabulate<Node>)(size, (i, j) => {
    const k = strainIndex(kinematics, size, i, j);
    return g.div(variables[k], factors[k]);
  });
}

/** Where the `previous` inputs of each role start, past those of any strain. */
const FIRST_PREVIOUS: Partial<Record<Role, number>> = {
  efield: 9,
  auxiliary: 12,
  coupled: 12,
};

/** The input that has a driven variable's value at the start of the step. */
export function previousOf(g: Graph, { role, value }: Node): Node {
  return g.input("previous", value + (FIRST_PREVIOUS[role!] ?? 0));
}
