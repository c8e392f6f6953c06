import type { Node } from "../../graph/node.ts";
import { gradient } from "../../graph/reverse.ts";
import { strainPairs } from "../../kinematics.ts";
import type { Material } from "../../material.ts";
import { componentName } from "../../voigt.ts";
import { dot, short, valuesAt } from "./witness.ts";

export function stressAtRest(
  material: Material,
  modulus: number,
): string | undefined {
  const { graph: g, energy, strain, volumeChange, kinematics, size } = material;
  const slopes = (node: Node): number[] =>
    valuesAt(
      material,
      gradient(g, node, strain.filter(({ role }) => role !== "efield")),
      new Map(),
    );
  let stress = slopes(energy);
  if (volumeChange) {
    // The pressure takes up any part along the constraint.
    const normal = slopes(volumeChange);
    const pressure = dot(stress, normal) / dot(normal, normal);
    stress = stress.map((value, k) => value - pressure * normal[k]);
  }
  const sizes = stress.map(Math.abs);
  const worst = sizes.indexOf(Math.max(...sizes));
  if (!(sizes[worst] > 1e-9 * modulus)) return undefined;
  const [name, rest] = kinematics === "small"
    ? ["sig", "eps = 0"]
    : ["P", "F = I"];
  const component = componentName(name, strainPairs(kinematics, size)[worst]);
  return `the reference state carries stress: ${component} = ${
    short(stress[worst])
  } at ${rest}`;
}
