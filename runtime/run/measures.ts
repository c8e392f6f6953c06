import { strainFactors } from "../../dsl/kinematics.ts";
import type { Study } from "../../dsl/study.ts";

import { StepFailure } from "../loading/medium.ts";
import type { Reached } from "../loading/path.ts";
import type { Specimen } from "../loading/specimen.ts";
import { inVoigtOrder, spatialModuli } from "../loading/stiffness.ts";
import type { Outcome } from "./outcome.ts";
import { split } from "../../dsl/graph/matrix.ts";
import type { Material } from "../../dsl/material.ts";
import {
  type Crystallography,
  crystallographyOf,
  type Twin,
} from "../relax/crystallography.ts";

export function measureStiffness(
  study: Study,
  specimen: Specimen,
  reached: Reached,
): Outcome["results"] {
  const { kinematics, size, fieldScale } = study;
  const whole = specimen.medium.tangent(specimen.tolerance);
  if (!whole.flat().every(Number.isFinite)) {
    throw new StepFailure(
      "the tangent is not finite",
      "check that the energy is smooth there",
    );
  }
  const n = strainFactors(kinematics, size).length;
  const tangent = whole.slice(0, n).map((row) => row.slice(0, n));
  const electric = fieldScale && {
    piezoelectric: whole.slice(n).map((row) =>
      row.slice(0, n).map((entry) => entry / fieldScale)
    ),
    permittivity: whole.slice(n).map((row) =>
      row.slice(n).map((entry) => entry / fieldScale ** 2)
    ),
  };
  if (kinematics === "finite") {
    return {
      stiffness: inVoigtOrder(spatialModuli(tangent, reached, size), size),
      tangent,
      ...electric,
    };
  }
  const matrices = Object.entries({
    stiffness: tangent,
    ...specimen.bounds?.(),
  });
  return {
    ...Object.fromEntries(
      matrices.map(([name, matrix]) => [name, inVoigtOrder(matrix, size)]),
    ),
    ...electric,
  };
}

export function wellsOf({ wells, size }: Material): Crystallography {
  return crystallographyOf(
    wells.map(({ name, stretch }) => ({ name, stretch: split(stretch, size) })),
  );
}

/** Wells count from 1. */
export function twinResults(
  { middle, twins, habitPlanes }: Crystallography,
): Outcome["results"] {
  const pairOf = ({ wells }: Twin): number[] => wells.map((k) => k + 1);
  return {
    middle_eigenvalue: middle,
    twins: twins.map((twin) => [...pairOf(twin), ...twin.jump, ...twin.normal]),
    habit_planes: habitPlanes.map((
      { parent, twin, fraction, jump, normal },
    ) => [parent + 1, twins.indexOf(twin) + 1, fraction, ...jump, ...normal]),
  };
}
