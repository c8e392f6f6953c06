import type { StateRows } from "../../dsl/layout.ts";
import type { Material } from "../../dsl/material.ts";
import { treeRows } from "../../dsl/update/laminate/mod.ts";
import { type Keeper, Misfit } from "./keeper.ts";

/** How a checkpoint has the states of one material. */
export interface StoredRows {
  readonly count: number;
  /** For each row of the present kernel, the stored one; or −1 for a row that starts at zero. */
  readonly sources: readonly number[];
}

/** The `guess` rows are only a hint to the local solver, so their number may differ. A laminate's rows follow them. */
function matched(
  stored: StateRows,
  present: StateRows,
  material: Material,
): StoredRows | undefined {
  const tail = material.relaxation ? treeRows(material) : 0;
  const headOf = ({ guess, count }: StateRows): number => guess ?? count - tail;
  const head = headOf(present);
  if (
    headOf(stored) !== head || stored.count < head + tail ||
    (["dissipated", "pressure", "previous"] as const)
      .some((name) => stored[name] !== present[name])
  ) return undefined;
  const shift = stored.count - present.count;
  return {
    count: stored.count,
    sources: Array.from(
      { length: present.count },
      (_, k) =>
        k < head
          ? k
          : shift === 0 || k >= present.count - tail
          ? k + shift
          : -1,
    ),
  };
}

/**
 * Keeps the layout of each material's states; that of an unused material is absent. Where a checkpoint
 * has other numbers of `guess` rows, it returns how to read them. Any other difference is a `Misfit`.
 */
export function keepStateRows(
  keeper: Keeper,
  present: readonly (StateRows | undefined)[],
  materials: readonly Material[],
): (StoredRows | undefined)[] | undefined {
  const stored = keeper.value("stateRows", present);
  if (JSON.stringify(stored) === JSON.stringify(present)) return undefined;
  const all = present.map((rows, k) =>
    rows && stored[k] ? matched(stored[k], rows, materials[k]) : undefined
  );
  if (
    stored.length !== present.length ||
    all.some((rows, k) => !rows && (present[k] || stored[k]))
  ) throw new Misfit("its 'stateRows' differs from this run's");
  return all;
}
