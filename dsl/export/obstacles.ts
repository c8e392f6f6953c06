import { reads } from "../graph/node.ts";
import { gradient } from "../graph/reverse.ts";
import { evaluate, thaw } from "../graph/rewrite.ts";
import type { Material } from "../material.ts";
import { CompileError } from "../syntax/diagnostic.ts";
import { expressionsOf } from "../update/restate.ts";

export type Target = "c" | "umat" | "js";

/**
 * Whether P F' is unsymmetric at some F in general position, as for an energy that is
 * not frame-indifferent. Where this misses it, the UMAT's own check fails the step.
 */
function hasCouples(
  { graph: g, energy, strain, frozen, sample }: Material,
): boolean {
  const values = evaluate(
    thaw(g, frozen, [...gradient(g, energy, strain), ...strain]),
    (input) => sample(input, 0, Number(input.role === "deformation")),
  );
  const [P, F] = [values.slice(0, 9), values.slice(9)];
  const tau = (i: number, j: number): number =>
    [0, 1, 2].reduce((sum, k) => sum + P[3 * i + k] * F[3 * j + k], 0);
  return [[0, 1], [0, 2], [1, 2]].some(([i, j]) =>
    Math.abs(tau(i, j) - tau(j, i)) > 1e-8 * Math.hypot(...P)
  );
}

function obstacle(material: Material, target: Target): string[] {
  const { electric, fields, kinematics, volumeChange, relaxation } = material;
  if (electric) {
    return ["it reads efield, and an export is given only a strain"];
  }
  if (fields.length > 0) {
    return [
      `its field '${
        fields[0].name
      }' couples neighbouring points, and an export sees only one`,
      "a 'state' is local, and can be exported",
    ];
  }
  if (kinematics === "none") {
    return ["it reads neither eps nor F, so it has no stress"];
  }
  if (volumeChange) {
    return [
      "it is incompressible, so its pressure does not follow from the strain",
      "replace the 'require' line by an energy with a large bulk modulus",
    ];
  }
  if (relaxation) {
    return [
      "its laminate is found in rounds of search that a study directs",
      "export the material that it relaxes",
    ];
  }
  if (target === "umat" && material.size !== 3) {
    return [
      "it is written for 2×2 tensors, and a UMAT's are 3×3, in plane strain too",
    ];
  }
  const placed = reads(expressionsOf(material), "position");
  if (target === "umat" && kinematics === "finite" && placed) {
    return [
      "it reads the reference position x, and at finite strain COORDS is the current one",
    ];
  }
  if (target === "umat" && kinematics === "finite" && hasCouples(material)) {
    return [
      "its energy is not frame-indifferent in three dimensions, so its Cauchy stress is not symmetric",
    ];
  }
  return [];
}

/** Throws a `CompileError` with the reason if `target` cannot express the material. */
export function requireExportable(material: Material, target: Target): void {
  const [reason, hint] = obstacle(material, target);
  if (reason === undefined) return;
  throw new CompileError([{
    severity: "error",
    message: `'${material.name}' cannot be exported to ${target}: ${reason}`,
    span: material.span,
    hint,
  }]);
}
