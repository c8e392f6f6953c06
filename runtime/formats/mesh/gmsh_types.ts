import type { CellShape } from "../../../dsl/mesh.ts";
import type { Fail } from "../fail.ts";
import { cellType, type ElementType, POINT } from "./element_type.ts";
import { lattice, type NodeOrder } from "./lattice.ts";

const ORDER: NodeOrder = {
  edges: {
    triangle: "01 12 20",
    quad: "01 12 23 30",
    tetra: "01 12 20 30 32 31",
    hexa: "01 03 04 12 15 23 26 37 45 47 56 67",
  },
  faces: { tetra: "021 013 032 312", hexa: "0321 0154 0473 1265 2376 4567" },
};

// Gmsh's numbers for the types of degree 1, 2, 3 and so on.
const LINES = [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];
const COMPLETE: Readonly<Record<CellShape, readonly number[]>> = {
  triangle: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
  quad: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
  tetra: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
  hexa: [5, 12, 92, 93, 94, 95, 96, 97, 98],
};
const INCOMPLETE: Readonly<Record<CellShape, readonly number[]>> = {
  triangle: [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
  quad: [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
  tetra: [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
  hexa: [5, 17, 99, 100, 101, 102, 103, 104, 105],
};
const POINT_TYPE = 15;

const known = new Map<number, ElementType>([[POINT_TYPE, POINT]]);

/** The same object for the same number. */
export function gmshType(number: number, fail: Fail): ElementType {
  let type = known.get(number);
  if (type === undefined) {
    type = describe(number) ?? fail(refusal(number));
    known.set(number, type);
  }
  return type;
}

function describe(number: number): ElementType | undefined {
  if (LINES.includes(number)) {
    const nodeCount = LINES.indexOf(number) + 2;
    return { dimension: 1, nodeCount, corners: [0, 1] };
  }
  for (const table of [COMPLETE, INCOMPLETE]) {
    for (const shape of Object.keys(table) as CellShape[]) {
      const degree = table[shape].indexOf(number) + 1;
      if (degree === 0) continue;
      const nodes = lattice(ORDER, shape, degree, table === COMPLETE);
      return cellType(shape, degree, nodes);
    }
  }
  return undefined;
}

function refusal(number: number): string {
  const prism = [6, 13, 18, 90, 91].includes(number) ||
    (number >= 106 && number <= 117);
  const pyramid = [7, 14, 19].includes(number) ||
    (number >= 118 && number <= 131);
  if (!prism && !pyramid) {
    return `element type ${number} is not supported; mesh with triangles, quadrilaterals, tetrahedra or hexahedra`;
  }
  return `the mesh has ${
    prism ? "prisms" : "pyramids"
  } (element type ${number}), which are not supported; ` +
    "mesh with tetrahedra (no Recombine), or with hexahedra (Recombine every surface)";
}
