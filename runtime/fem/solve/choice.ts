import type { BodyStudy } from "../../../dsl/body.ts";
import { hasSymmetricTangent } from "../../../dsl/emit/kernel.ts";
import { traitsOf } from "../../../dsl/family.ts";
import { moduliOf } from "../../../dsl/update/volumetric.ts";
import type { Discretisation } from "../discretisation.ts";
import { refuse } from "../refuse.ts";
import { requireMinimum } from "./flow_suits.ts";

/** In three dimensions, multigrid beats a factorisation from about this many unknowns. */
const FEWEST_TO_ITERATE = 12_000;
/** Its iterations grow with the root of the bulk modulus over the shear modulus. */
const STIFFEST_TO_ITERATE = 100;

function suitsMultigrid({ materials, family }: BodyStudy): boolean {
  return !["nipg", "iipg", "hierarchical"].includes(family.name) &&
    materials.every(hasSymmetricTangent);
}

/** False if the study's equations are factored, whatever its mesh. */
export function mayIterate(study: BodyStudy): boolean {
  if (study.solver) return study.solver === "multigrid";
  return traitsOf(study.family).continuity === "whole" && study.space === 3 &&
    suitsMultigrid(study) &&
    study.materials.map(moduliOf).every(({ bulk, shear }) =>
      bulk <= STIFFEST_TO_ITERATE * shear
    );
}

/** Whether a mesh's equations are solved by multigrid, at least to begin with. */
export function iterates(space: Discretisation): boolean {
  const { study, study: { solver, span } } = space;
  const nodal = space.shared === space.positions.length;
  if (solver === "multigrid" && !(nodal && suitsMultigrid(study))) {
    refuse(
      span,
      "multigrid needs a symmetric tangent, and no unknowns but displacements at nodes",
      "remove the 'solver' line",
    );
  }
  if (solver === "flow") requireMinimum(space);
  if (solver) return solver === "multigrid";
  return space.shared >= FEWEST_TO_ITERATE && nodal && mayIterate(study);
}
