import { scatter } from "../../graph/probe.ts";
import { strainPairs } from "../../kinematics.ts";
import type { Material } from "../../material.ts";
import { SAMPLES, short, show, valuesAt } from "./witness.ts";

export function frameDependence(
  material: Material,
  modulus: number,
): string | undefined {
  const { kinematics, strain, energy, size } = material;
  if (kinematics !== "finite") return undefined;
  const energyAt = (F: number[]): number =>
    valuesAt(
      material,
      [energy],
      new Map(F.map((entry, k) => [strain[k], entry])),
    )[0];
  for (let trial = 0; trial < SAMPLES / 4; trial++) {
    const F = strainPairs(kinematics, size).map(([i, j], k) =>
      Number(i === j) +
      Math.round(40 * (scatter(trial, k) - 0.5)) / 100 / (1 + trial % 5)
    );
    const axis = size === 2 ? 2 : 2 - trial % 3;
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    const [cos, sin] = [Math.sqrt(3) / 2, 0.5];
    const turned = strainPairs(kinematics, size).map(([i, j], k) =>
      i === a
        ? cos * F[k] - sin * F[b * size + j]
        : i === b
        ? cos * F[k] + sin * F[a * size + j]
        : F[k]
    );
    const [before, after] = [energyAt(F), energyAt(turned)];
    if (Math.abs(after - before) > 1e-9 * (modulus + Math.abs(before))) {
      return `the energy is not frame-indifferent: it is ${
        short(before)
      } at F = ${show(F, [size, size])}, but ${
        short(after)
      } once that is turned by 30 deg about axis ${axis + 1}`;
    }
  }
  return undefined;
}
