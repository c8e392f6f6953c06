import { restingStrain, strainPairs } from "../../dsl/kinematics.ts";
import type { StressControl, Study } from "../../dsl/study.ts";
import { componentName, voigtPairs } from "../../dsl/voigt.ts";
import { dot, largest, zeros } from "../numerics/dense.ts";
import { linearisedCauchy } from "./cauchy.ts";
import type { Controls } from "./medium.ts";

/** The mean strain and stress of a medium, as its variables and their conjugates. */
export interface Means {
  readonly strain: readonly number[];
  readonly stress: readonly number[];
}

/** The largest difference between some strain variables and those at rest. */
export function fromRest(
  { kinematics, size }: Pick<Study, "kinematics" | "size">,
  strain: readonly number[],
): number {
  const rest = restingStrain(kinematics, size);
  return largest(strain.map((value, k) => value - (rest[k] ?? 0)));
}

/** No mean stress, for the variables `normal` on the diagonal. */
export function dilation(normal: readonly number[]): StressControl {
  return { ramp: false, value: () => 0, free: normal };
}

export function freeDirection(
  { free }: StressControl,
  count: number,
): number[] {
  return zeros(count).map((_, k) => Number(free.includes(k)));
}

/** The present value of a controlled stress, with its derivatives. */
export function controlled(
  control: StressControl,
  { strain, stress }: Means,
): { value: number; byStrain: number[]; byStress: number[] } {
  if (control.cauchy !== undefined) {
    return linearisedCauchy(strain, stress, control.cauchy);
  }
  const byStress = freeDirection(control, strain.length);
  return {
    value: dot(byStress, stress),
    byStress,
    byStrain: zeros(strain.length),
  };
}

export function linearise(
  stresses: readonly StressControl[],
  targets: readonly number[],
  means: Means,
): Controls {
  const parts = stresses.map((control) => controlled(control, means));
  const dead = stresses.every(({ cauchy }) => cauchy === undefined);
  return {
    free: stresses.map((control) =>
      freeDirection(control, means.strain.length)
    ),
    byStress: parts.map(({ byStress }) => byStress),
    byStrain: parts.map(({ byStrain }) => byStrain),
    residual: parts.map(({ value }, k) => targets[k] - value),
    cauchy: stresses.map(({ cauchy }) => cauchy),
    work: dead
      ? -dot(targets, stresses.map(({ free }) => means.strain[free[0]]))
      : undefined,
  };
}

/** The history's name for the controlled stress with the largest `residual`. There must be one. */
export function worstControl(
  { kinematics, size }: Pick<Study, "kinematics" | "size">,
  { free, residual, cauchy }: Pick<Controls, "free" | "residual" | "cauchy">,
): string {
  const worst = residual.reduce(
    (best, miss, k) => Math.abs(miss) > Math.abs(residual[best]) ? k : best,
    0,
  );
  const place = cauchy?.[worst];
  if (place !== undefined) return componentName("sig", voigtPairs(size)[place]);
  const pairs = strainPairs(kinematics, size);
  return free[worst].flatMap((moves, k) =>
    !moves
      ? []
      : k < pairs.length
      ? componentName(kinematics === "finite" ? "P" : "sig", pairs[k])
      : componentName("dfield", [k - pairs.length])
  ).join(" + ");
}
