import { GraphTooLarge, withinEffort } from "../../graph/effort.ts";
import { MOST } from "../../limits.ts";
import type { Material } from "../../material.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { typicalModulus } from "../modulus.ts";
import { atOnePoint } from "../restate.ts";
import { dissipationFaults } from "./dissipation.ts";
import { frameDependence } from "./frame_indifference.ts";
import { lostStiffness } from "./lost_stiffness.ts";
import { stressAtRest } from "./prestress.ts";
import { strainInEvolutions } from "./strain_in_evolve.ts";
import type { Finding } from "./witness.ts";

const BY_SAMPLES =
  "this check works from samples: it can find a fault, but cannot prove that there is none";

function findingsOf(material: Material): Finding[] {
  try {
    return withinEffort(MOST.kernelEffort, () => {
      const modulus = typicalModulus(material);
      return [
        ...[
          frameDependence(material, modulus),
          stressAtRest(material, modulus),
          ...dissipationFaults(material),
        ].flatMap((message) => message ? { message } : []),
        ...strainInEvolutions(material),
        ...lostStiffness(material),
      ];
    });
  } catch (error) {
    if (!(error instanceof GraphTooLarge)) throw error;
    return [{
      message:
        "the physics is not checked: the material is too large to sample",
    }];
  }
}

/** Warnings of physics that is probably not what was meant, each with a witness. */
export function doubtsAbout(materials: readonly Material[]): Diagnostic[] {
  const seen = new Set<string>();
  return materials.map(atOnePoint).flatMap((material) =>
    findingsOf(material).flatMap((finding): Diagnostic[] => {
      const { span = material.span, hint = BY_SAMPLES } = finding;
      const message = `in '${material.name}', ${finding.message}`;
      const kind = `${span.source.file} ${span.start} ${message.split(":")[0]}`;
      if (seen.has(kind)) return [];
      seen.add(kind);
      return [{ severity: "warning", span, message, hint }];
    })
  );
}
