import type { CellStudy } from "../../dsl/study.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { gigabytes, machineBytes } from "../native/memory.ts";

/** Offsets into a field are 32-bit integers. */
const MOST_VOXELS = 700_000_000;

/** Refuses a grid before it is allocated, if `doubles` numbers a voxel cannot fit. */
export function requireMemory(
  { cells, span }: CellStudy,
  doubles: number,
): void {
  const voxels = cells.reduce((a, b) => a * b);
  const [needed, present] = [8 * doubles * voxels, machineBytes()];
  if (needed <= present && voxels <= MOST_VOXELS) return;

  throw new CompileError([{
    severity: "error",
    span,
    message: needed > present
      ? `a grid of ${cells.join(" × ")} needs about ${
        gigabytes(needed)
      } of memory, and this machine has ${gigabytes(present)}`
      : `a grid can have at most ${MOST_VOXELS} voxels`,
    hint: "use a coarser grid",
  }]);
}
