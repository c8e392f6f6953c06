import type { CellShape } from "../../dsl/mesh.ts";
import { lattice, type NodeOrder } from "./mesh/lattice.ts";
import type { VtiArray } from "./vti_writer.ts";
import { checkLength, type NamedArray, writeVtkXml } from "./vtk_xml.ts";

export interface VtuGrid {
  /** Three numbers each. */
  readonly points: Float64Array;
  /** The nodes of each cell are in the order of `vtkLattice`. */
  readonly blocks: readonly {
    shape: CellShape;
    degree: number;
    nodes: Int32Array;
  }[];
  readonly time: number;
  /** Cells are numbered through the blocks in turn. */
  readonly arrays: readonly VtiArray[];
}

/** VTK's linear, quadratic and Lagrange cells. */
const CELL_TYPES: Readonly<Record<CellShape, readonly number[]>> = {
  triangle: [5, 22, 69],
  quad: [9, 28, 70],
  tetra: [10, 24, 71],
  hexa: [12, 29, 72],
};

const CLASSIC: NodeOrder = {
  edges: {
    triangle: "01 12 20",
    quad: "01 12 32 03",
    tetra: "01 12 20 03 13 23",
    hexa: "01 12 32 03 45 56 76 47 04 15 26 37",
  },
  faces: { tetra: "013 231 032 021", hexa: "0374 1265 0154 3267 0123 4567" },
  inRows: true,
};

// Files of version 1.0, the last that meshio reads, have the last two edges of
// a Lagrange hexahedron swapped. VTK 9 puts them right as it reads.
const LAGRANGE: NodeOrder = {
  ...CLASSIC,
  edges: { ...CLASSIC.edges, hexa: "01 12 32 03 45 56 76 47 04 15 37 26" },
};

/** Where the equispaced nodes of a complete cell are on the reference cell, in the order that `writeVtu` wants. */
export function vtkLattice(shape: CellShape, degree: number): number[][] {
  if (!Number.isInteger(degree) || degree < 1) {
    throw new RangeError(`VTK has no cell of degree ${degree}`);
  }
  return lattice(degree > 2 ? LAGRANGE : CLASSIC, shape, degree);
}

/** Writes a VTK XML unstructured grid. */
export function writeVtu(path: string, grid: VtuGrid): void {
  const { points, time, arrays } = grid;
  const pointCount = Math.floor(points.length / 3);
  const coordinates = {
    name: "Points",
    components: ["x", "y", "z"],
    values: points,
  };
  checkLength(coordinates, pointCount);
  const cells = cellArrays(grid.blocks, pointCount);
  const cellCount = cells.types.length;
  for (const array of arrays) {
    checkLength(array, array.on === "points" ? pointCount : cellCount);
  }

  writeVtkXml(path, {
    type: "UnstructuredGrid",
    attributes: [],
    time,
    pieceAttributes: [
      `NumberOfPoints="${pointCount}"`,
      `NumberOfCells="${cellCount}"`,
    ],
    sections: {
      PointData: arrays.filter(({ on }) => on === "points"),
      CellData: arrays.filter(({ on }) => on === "cells"),
      Points: [coordinates],
      Cells: Object.entries(cells)
        .map(([name, values]) => ({ name, components: [""], values })),
    },
  });
}

function cellArrays(
  blocks: VtuGrid["blocks"],
  pointCount: number,
): Record<"connectivity" | "offsets" | "types", NamedArray["values"]> {
  const connectivity = new Int32Array(
    blocks.reduce((sum, { nodes }) => sum + nodes.length, 0),
  );
  const offsets: number[] = [];
  const types: number[] = [];
  let end = 0;
  for (const { shape, degree, nodes } of blocks) {
    const size = vtkLattice(shape, degree).length;
    if (nodes.length % size !== 0) {
      throw new RangeError(
        `${nodes.length} nodes do not make ${shape} cells of ${size} each`,
      );
    }
    const stray = nodes.find((node) => node < 0 || node >= pointCount);
    if (stray !== undefined) {
      throw new RangeError(`node ${stray} is not among ${pointCount} points`);
    }
    connectivity.set(nodes, end);
    for (let at = 0; at < nodes.length; at += size) {
      offsets.push(end += size);
      types.push(CELL_TYPES[shape][Math.min(degree, 3) - 1]);
    }
  }
  return {
    connectivity,
    offsets: Int32Array.from(offsets),
    types: Uint8Array.from(types),
  };
}
