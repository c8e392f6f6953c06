import { reads } from "../graph/node.ts";
import type { Material } from "../material.ts";
import { CompileError } from "../syntax/diagnostic.ts";
import { expressionsOf } from "../update/restate.ts";

export type Target = "c" | "umat" | "js";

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
