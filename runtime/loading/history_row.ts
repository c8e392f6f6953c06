import { strainFactors } from "../../dsl/kinematics.ts";
import type { Study } from "../../dsl/study.ts";
import { cauchyStress } from "./cauchy.ts";
import type { Medium } from "./medium.ts";
import type { Reached } from "./path.ts";

/** In the order of the study's columns. */
export function historyRow(
  study: Study,
  step: number,
  reached: Reached,
  medium: Medium,
): number[] {
  const { kinematics, size, fieldScale = 1, measures } = study;
  const { time, strain, stress, outputs } = reached;
  const factors = strainFactors(kinematics, size);
  return [
    step,
    time,
    ...factors.map((factor, k) => strain[k] / factor),
    ...stress.slice(0, factors.length),
    ...(kinematics === "finite" ? cauchyStress(strain, stress) : []),
    ...strain.slice(factors.length).map((value) => value * fieldScale),
    ...stress.slice(factors.length).map((value) => value / fieldScale),
    ...outputs,
    ...(measures.has("ellipticity") ? medium.ellipticity() : []),
  ];
}
