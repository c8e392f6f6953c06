import type { CellStudy } from "../../dsl/study.ts";
import { CompileError } from "../../dsl/syntax/diagnostic.ts";
import { gigabytes, machineBytes } from "../native/memory.ts";
import { ALONE, type Ranks } from "../parallel/ranks.ts";

/** Offsets into a field are 32-bit integers. */
const MOST_VOXELS = 700_000_000;

/** Refuses a grid before it is allocated, if this machine's share of it cannot fit with `doubles` numbers a voxel. */
export function requireMemory(
  { cells, span }: CellStudy,
  doubles: number,
  { size: ranks, local }: Ranks = ALONE,
): void {
  const refuse = (message: string, hint: string): never => {
    throw new CompileError([{ severity: "error", span, message, hint }]);
  };
  const [grid, planes] = [`a grid of ${cells.join(" × ")}`, cells.at(-1)!];
  if (ranks > planes) {
    refuse(
      `${grid} has ${planes} planes along its last axis, too few for ${ranks} ranks`,
      `use at most ${planes}`,
    );
  }
  const voxels = cells.slice(0, -1).reduce((a, b) => a * b) *
    Math.ceil(planes / ranks);
  const [needed, present] = [8 * doubles * voxels * local, machineBytes()];
  const hint = "use a coarser grid, or more machines under mpirun";
  if (needed > present) {
    refuse(
      `${grid} needs about ${gigabytes(needed)} of memory${
        ranks > 1 ? " for its ranks here" : ""
      }, and this machine has ${gigabytes(present)}`,
      hint,
    );
  }
  if (voxels > MOST_VOXELS) {
    refuse(`one process can hold at most ${MOST_VOXELS} voxels`, hint);
  }
}
