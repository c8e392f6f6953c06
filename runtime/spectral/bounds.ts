import { tangentRow } from "../../dsl/layout.ts";
import { inverse, type Matrix, plus, zeros } from "../numerics/dense.ts";
import type { Microstructure } from "./geometry/microstructure.ts";

/** The bounds of Voigt and Reuss: the mean stiffness, and the inverse of the mean compliance. */
export function stiffnessBounds(
  { regions }: Microstructure,
  count: number,
  tangentOf: (region: number) => readonly number[],
): { voigt: Matrix; reuss: Matrix } {
  const nothing = zeros(count).map(() => zeros(count));
  const all = regions.reduce((sum, { voxels }) => sum + voxels, 0);
  let [voigt, compliance] = [nothing, nothing];
  regions.forEach(({ voxels }, region) => {
    const entries = tangentOf(region);
    const stiffness = nothing.map((row, i) =>
      row.map((_, j) => entries[tangentRow(count, true, i, j)])
    );
    const add = (sum: Matrix, term: Matrix): number[][] =>
      sum.map((row, i) => plus(row, voxels / all, term[i]));
    voigt = add(voigt, stiffness);
    compliance = add(compliance, inverse(stiffness));
  });
  // Void has no finite compliance.
  return {
    voigt,
    reuss: compliance.flat().every(Number.isFinite)
      ? inverse(compliance)
      : nothing,
  };
}
