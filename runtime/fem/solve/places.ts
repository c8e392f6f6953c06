import { positionOf } from "../conditions/nodes.ts";
import type { Discretisation } from "../discretisation.ts";
import { describePoint } from "../refuse.ts";
import type { Balance, Imbalance } from "./balance.ts";

// Where a solve has failed, as a phrase for its message.

function indexOfLargest(values: Float64Array): number {
  return values.reduce(
    (best, value, k) => Math.abs(value) > Math.abs(values[best]) ? k : best,
    0,
  );
}

/** A displacement is named by its node, and any other unknown by a cell that has it. */
function placeOf(space: Discretisation, index: number): string {
  const { domain, domain: { space: d }, positions, partOf } = space;
  if (index < positions.length) {
    const node = positionOf(space, Math.floor(index / d));
    return `in u_${index % d + 1} at the node ${describePoint(node, d)}`;
  }
  const { field, start } = space.ranges.find(({ end }) => index < end)!;
  const first = index - (index - start) % field.variables.length;
  const cell = partOf.findIndex(({ formulation: { fields } }, cell) =>
    fields.some((_, f) => space.indicesOf(cell, f).includes(first))
  );
  const name = {
    copy: "material's field",
    multiplier: "material's field",
    enhanced: "enhanced strain",
  }[field.name as string] ?? field.name;
  return `in the ${name} of ${domain.describe(cell)}`;
}

export function placeOfEquation(
  { assembler: { space }, equationOf }: Balance,
  equation: number,
): string {
  return placeOf(space, equationOf.indexOf(equation));
}

/** Where the residual is largest, weighted as in its norm. */
export function worstPlace(balance: Balance, { residual }: Imbalance): string {
  const { weights } = balance.scales;
  return placeOfEquation(
    balance,
    indexOfLargest(residual.map((force, k) => weights[k] * force)),
  );
}

/** Where a motion of the unknowns has its largest displacement. */
export function farthestPlace(
  { assembler: { space } }: Balance,
  motion: Float64Array,
): string {
  return placeOf(
    space,
    indexOfLargest(motion.subarray(0, space.positions.length)),
  );
}
