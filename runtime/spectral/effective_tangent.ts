import { StepFailure } from "../loading/medium.ts";
import { type Matrix, transpose, unitVector } from "../numerics/dense.ts";
import type { Calls } from "../parallel/team.ts";
import { operate } from "./krylov_fields.ts";
import { type Linearisation, NO_CONTROLS } from "./linearisation.ts";
import { type CellSetup, VECTOR } from "./setup.ts";
import type { CellMember } from "./slab/member.ts";

const MOST_PASSES = 8;

/** The derivative of a cell's mean stress by its mean strain. No stress below `floor` is resolved. */
export function effectiveTangent(
  { strain: { length: count }, symmetric }: CellSetup,
  team: Calls<CellMember>,
  linearisation: Linearisation,
  { tolerance, floor }: { tolerance: number; floor: number },
  progress?: (share: number) => void,
): Matrix {
  // The mean stress of the linearised cell, in equilibrium at a unit of one strain.
  const columnOf = (k: number): number[] => {
    team.each("clear", VECTOR.change);
    for (let pass = 0, before = Infinity; pass < MOST_PASSES; pass++) {
      const [, ...stress] = operate(
        team,
        VECTOR.change,
        VECTOR.residual,
        unitVector(count, k),
        true,
      );
      const residual = linearisation.pose(NO_CONTROLS);
      const goal = Math.max(tolerance * Math.hypot(...stress), floor);
      const rounding = !linearisation.fellShort && residual > 0.5 * before &&
        residual <= 100 * Math.max(goal, 1e-8 * Math.hypot(...stress));
      if (residual <= goal || rounding) return stress;
      linearisation.solve(
        Math.max(0.7 * goal, 1e-12 * residual),
        true,
        (share) => progress?.((k + share) / count),
        (solver, limits) =>
          symmetric
            ? solver.symmetric(VECTOR.change, -1, limits, () => Infinity)
            : solver.unsymmetric(VECTOR.change, -1, limits),
      );
      before = residual;
    }
    throw new StepFailure(
      "rounding errors are larger than the tolerance",
      "raise 'tolerance'",
    );
  };
  const columns = Array.from({ length: count }, (_, k) => columnOf(k));
  if (!symmetric) return transpose(columns);
  // A column's errors scale with its own stiffness, so the softer one knows best.
  return columns.map((column, i) =>
    column.map((entry, j) =>
      Math.abs(column[i]) < Math.abs(columns[j][j]) ||
        column[i] === columns[j][j] && i < j
        ? entry
        : columns[j][i]
    )
  );
}
