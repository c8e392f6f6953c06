import { reads } from "../../dsl/graph/node.ts";
import type { Material } from "../../dsl/material.ts";

/** Whether a material has states that stay as they are in a step of no length, and in an elastic one. */
export function canYield(
  { graph, states, dissipation, relaxation }: Material,
): boolean {
  return states.length > 0 && dissipation !== graph.zero && !relaxation;
}

/**
 * Whether it can yield, and its energy changes with the time, as by a thermal strain.
 * The strain that the last step left may then be far outside its elastic range.
 */
export function shiftsWithTime(material: Material): boolean {
  return canYield(material) && reads([material.energy], "time");
}
