import type { CellBlock, CellShape } from "../../../dsl/mesh.ts";
import { CORNERS } from "./lattice.ts";

/** Whether an element is a cell or a part depends on what else the mesh has. */
export interface ElementType {
  readonly dimension: number;
  readonly nodeCount: number;
  /** The corners' places among the nodes. */
  readonly corners: readonly number[];
  /** Absent for points and lines. */
  readonly cell?: Pick<CellBlock, "shape" | "degree" | "lattice">;
}

export const POINT: ElementType = { dimension: 0, nodeCount: 1, corners: [0] };

export function cellType(
  shape: CellShape,
  degree: number,
  lattice: CellBlock["lattice"],
): ElementType {
  return {
    dimension: lattice[0].length,
    nodeCount: lattice.length,
    corners: [...CORNERS[shape].keys()],
    cell: { shape, degree, lattice },
  };
}
