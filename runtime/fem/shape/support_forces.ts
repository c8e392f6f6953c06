import type { BodyStudy } from "../../../dsl/body.ts";
import {
  restingStrain,
  strainFactors,
  strainIndex,
} from "../../../dsl/kinematics.ts";
import type { ConditionSlopes } from "../../../dsl/shape.ts";
import type { Body } from "../body.ts";
import { nodesAt, positionOf } from "../conditions/nodes.ts";
import type { Configuration } from "../conditions/supports.ts";
import { ARGUMENT } from "../mesh/frame.ts";

/** The mean gradient of a periodic body's displacement; zero for any other. */
export function meanGradientOf(
  { kinematics, size, space }: BodyStudy,
  means: readonly number[],
): number[][] {
  const axes = [0, 1, 2].slice(0, space);
  const rest = restingStrain(kinematics, size);
  const factors = strainFactors(kinematics, size);
  return axes.map((i) =>
    axes.map((j) => {
      const k = strainIndex(kinematics, size, i, j);
      return (means[k] - rest[k]) / factors[k];
    })
  );
}

/**
 * Adds the work that the reactions do as a node moves, and with it what the last load prescribes there:
 * the value of a support, or the offset between periodic copies. `slopes` go with the load's conditions.
 */
export function addSupportForces(
  { space, setup: { equationOf }, assembler: { force }, balance }: Body,
  slopes: readonly ConditionSlopes[],
  { means, time }: Configuration,
  into: Float64Array,
): void {
  const { study, domain: { space: d } } = space;
  const mean = meanGradientOf(study, means);
  const reactions = new Float64Array(into.length);
  for (let index = 0; index < into.length; index++) {
    const [i, reaction] = [index % d, force[index] - balance.external[index]];
    reactions[equationOf[index]] += reaction;
    mean[i].forEach((slope, j) => into[index - i + j] += reaction * slope);
  }
  // As in `Supports`, the last line that holds an unknown counts, and the last unknown of an equation.
  const held = new Map<number, ConditionSlopes>();
  study.loads.at(-1)!.conditions.forEach(({ kind, place, values }, k) => {
    for (const node of kind === "u" ? nodesAt(space, place) : []) {
      values.forEach((value, i) => value && held.set(d * node + i, slopes[k]));
    }
  });
  const leaders = new Map([...held.keys()].map((k) => [equationOf[k], k]));
  const at = new Float64Array(ARGUMENT.sampled);
  at[ARGUMENT.time] = time;
  for (const [equation, index] of leaders) {
    const i = index % d;
    at.set(positionOf(space, (index - i) / d), ARGUMENT.position);
    held.get(index)!.byPosition[i].forEach((slope, j) =>
      into[index - i + j] += reactions[equation] * (slope(at) - mean[i][j])
    );
  }
}
