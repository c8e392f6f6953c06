import type { Kinematics } from "../../../dsl/material.ts";
import { allPairs, voigtPairs } from "../../../dsl/voigt.ts";
import { dot, type Vector } from "./algebra.ts";

/**
 * What is claimed of one step. Strains and stress are a kernel's variables, in
 * the sample's frame: Voigt order with engineering shears, or row by row.
 */
export interface Step {
  /** At the end of the step. */
  readonly time: number;
  readonly dt: number;
  readonly position?: Vector;
  /** R row by row, with v_sample = R v_crystal. */
  readonly rotation?: Vector;
  readonly strainBefore: Vector;
  readonly strain: Vector;
  readonly statesBefore: Vector;
  readonly states: Vector;
  readonly stress: Vector;
}

/** Rᵀ A R, for variables whose shears are `shear` times the tensor's. */
function turned(
  kinematics: Kinematics,
  r: Vector,
  variables: Vector,
  shear: number,
): number[] {
  const small = kinematics === "small";
  const pairs = small ? voigtPairs(3) : allPairs(3);
  return pairs.map(([i, j]) =>
    (small && i !== j ? shear : 1) * dot(
      variables,
      pairs.map(([a, b]) => {
        const weight = r[3 * a + i] * r[3 * b + j];
        if (!small || a === b) return weight;
        return (weight + r[3 * b + i] * r[3 * a + j]) / shear;
      }),
    )
  );
}

/** The step as the material sees it. Its states are in that frame already. */
export function inCrystal(kinematics: Kinematics, step: Step): Step {
  const { rotation: r } = step;
  return !r ? step : {
    ...step,
    rotation: undefined,
    strainBefore: turned(kinematics, r, step.strainBefore, 2),
    strain: turned(kinematics, r, step.strain, 2),
    stress: turned(kinematics, r, step.stress, 1),
  };
}
