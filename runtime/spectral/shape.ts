import { strainPairs } from "../../dsl/kinematics.ts";
import type { CellStudy } from "../../dsl/study.ts";
import type { Microstructure } from "./geometry/microstructure.ts";
import { keepsPlane } from "../orientation/orientations.ts";
import type { Grid } from "./grid.ts";
import { discretisationOf } from "./schemes.ts";
import type { CellShape } from "./setup.ts";

/** Whether some step shears a 2D grid out of its plane. */
function shearsOutOfPlane({ size, kinematics, loads }: CellStudy): boolean {
  const crosses = strainPairs(kinematics, size).map(([i, j]) =>
    (i === 2) !== (j === 2)
  );
  let start = 0;
  for (const { strains, stresses, steps, duration } of loads) {
    if (stresses.some(({ free }) => free.some((k) => crosses[k]))) return true;
    for (
      const { value } of strains.filter(({ variable }) => crosses[variable])
    ) {
      for (let step = 1; step <= steps; step++) {
        if (value(start + duration * (step / steps)) !== 0) return true;
      }
    }
    start += duration;
  }
  return false;
}

/**
 * Plane strain has two displacements. A shear out of the plane needs the third,
 * the warping, and so does a crystal that is tilted out of it.
 */
function displacementCount(
  study: CellStudy,
  { regions }: Microstructure,
): number {
  const { cells, size, measures } = study;
  if (study.kinematics === "none") return 0;
  if (cells.length === 3 || size === 2) return cells.length;
  const tilted = regions.some(({ rotation }) =>
    rotation && !keepsPlane(rotation)
  );
  return tilted || measures.has("stiffness") || shearsOutOfPlane(study) ? 3 : 2;
}

/** The unknowns of a cell, and how its driven variables follow from their gradients. */
export function shapeOf(
  study: CellStudy,
  microstructure: Microstructure,
  { axes }: Grid,
): Omit<CellShape, "symmetric" | "linear" | "hasFields"> {
  const { kinematics, size, fieldScale } = study;
  const displacements = displacementCount(study, microstructure);
  const strain = strainPairs(kinematics, size).map(([i, j]) =>
    (kinematics === "small" && i !== j
      ? [[i, j], [j, i]] as const
      : [[i, j]] as const)
      .filter(([component]) => component < displacements)
  );
  // The last component is the electric potential, with its sign turned.
  const electric = Array.from(
    { length: fieldScale ? size : 0 },
    (_, axis) => [[displacements, axis] as const],
  );
  const driven = strain.length + electric.length > 0;
  return {
    scheme: discretisationOf(driven ? study.scheme : { name: "willot" }),
    axes,
    displacements,
    components: displacements + Number(fieldScale !== undefined || !driven),
    strain: [...strain, ...electric],
  };
}
