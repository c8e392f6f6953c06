import { along, axes, largest, norm, scaled, type Vector } from "./algebra.ts";
import type { Landscape } from "./landscape.ts";
import { ROUNDING } from "./tolerances.ts";

const MAX_PASSES = 4;
const MAX_SECANTS = 12;

/** Takes free increments to admissible ones nearby, if it finds any. */
export type Admit = (free: Vector) => Vector | undefined;

/** Returns to one constraint along a fixed inward direction, so that moves can slide on it. */
function returnTo(land: Landscape, index: number): Admit {
  const { answer, law, step } = land;
  const { margin, equality, ofValues } = law.constraints[index];
  const marginAt = (free: Vector): number => {
    land.move(free);
    return margin();
  };
  // A breach that is tolerated in the answer is tolerated in its rivals.
  const level = equality ? marginAt(answer) : Math.min(marginAt(answer), 0);
  // Differences this wide see the axis of a cone, which points inward everywhere.
  const h = 10 * norm(answer) + land.elasticStrain || 1e-6;
  const slopes = axes(answer.length).map((axis) =>
    (marginAt(along(answer, h, axis)) - marginAt(along(answer, -h, axis))) /
      (2 * h) || 0
  );
  const inward = scaled(slopes, 1 / norm(slopes));
  const values = ofValues ? largest(law.free.map((k) => step.states[k])) : 0;
  return (free) => {
    let [gap, slope] = [marginAt(free) - level, norm(slopes)];
    const rounding = ROUNDING * (norm(free) + values);
    if (gap >= 0 && !equality || Math.abs(gap) <= slope * rounding) return free;
    for (let k = 0; k < MAX_SECANTS && slope > 0; k++) {
      const length = -gap / slope;
      free = along(free, length, inward);
      const next = marginAt(free) - level;
      if (Math.abs(next) <= slope * rounding) return free;
      [gap, slope] = [next, (next - gap) / length];
    }
    return undefined;
  };
}

export function admission(land: Landscape): Admit {
  const { law, step } = land;
  const room = law.free.map((k) =>
    law.boundsOf(k).map((bound) => bound - step.statesBefore[k])
  );
  const clamp: Admit = (free) =>
    free.some((one, k) => one < room[k][0] || one > room[k][1])
      ? free.map((one, k) => Math.min(Math.max(one, room[k][0]), room[k][1]))
      : free;
  const all = [clamp, ...law.constraints.map((_, k) => returnTo(land, k))];
  return (free) => {
    // Goes round until all have accepted the same point.
    for (let k = 0, content = 0; k < MAX_PASSES * all.length; k++) {
      const next = all[k % all.length](free);
      if (!next) break;
      content = next === free ? content + 1 : 1;
      if (content === all.length) return next;
      free = next;
    }
    return undefined;
  };
}
