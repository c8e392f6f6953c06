import type { CellShape } from "../../../dsl/mesh.ts";
import { excerpt } from "../excerpt.ts";
import type { Row } from "./abaqus_row.ts";
import { cellType, type ElementType, POINT } from "./element_type.ts";
import { cornerLists, lattice, type NodeOrder } from "./lattice.ts";

/** The faces are S1, S2 and so on, as are the edges of a plane element. */
const ORDER: NodeOrder = {
  edges: {
    triangle: "01 12 20",
    quad: "01 12 23 30",
    tetra: "01 12 20 03 13 23",
    hexa: "01 12 23 30 45 56 67 74 04 15 26 37",
  },
  faces: { tetra: "012 031 132 230", hexa: "0123 4765 0451 1562 2673 3740" },
};

const PLANE = /^(?:CPS|CPEG?|CG?AX|(?:DCC?|AC)(?:2D|AX))(\d)[A-Z]*$/;
const SOLID = /^(?:C|DCC?|AC)3D(\d+)[A-Z]*$/;
const SHELL = /^(?:D?S|STRI|(?:M|R|SFM)3D)(\d)[A-Z]*5?$/;
const LINE_OF_2 =
  /^(?:(?:T|RB?)[23]D2|DC1D2|RAX2|[SM]AX1|(?:B|PIPE)[23][13])[A-Z]*$/;
const LINE_OF_3 = /^(?:T[23]D3|DC1D3|[SM]AX2|(?:B|PIPE)[23]2)[A-Z]*$/;
const DISCRETE = /^(?:MASS|ROTARYI|HEATCAP|DCOUP|SPRING|DASHPOT|CONN|GAP)/;

function cell(shape: CellShape, degree: number, complete = true): ElementType {
  const nodes = lattice(ORDER, shape, degree, complete);
  // C3D27 has its centre before the centres of its faces.
  if (nodes.length === 27) nodes.splice(20, 0, nodes.pop()!);
  return cellType(shape, degree, nodes);
}

const PLANES = [
  cell("triangle", 1),
  cell("triangle", 2),
  cell("quad", 1),
  cell("quad", 2, false),
  cell("quad", 2),
];
/** Apart from the plane elements, since they name their sides otherwise. */
const SHELLS = PLANES.map((type) => ({ ...type }));
const SOLIDS = [
  cell("tetra", 1),
  cell("tetra", 2),
  cell("hexa", 1),
  cell("hexa", 2, false),
  cell("hexa", 2),
];
const LINE: ElementType = { dimension: 1, nodeCount: 2, corners: [0, 1] };
const CURVE: ElementType = { dimension: 1, nodeCount: 3, corners: [0, 2] };

/** A mass, spring or connector counts as the point of its first node. */
export function abaqusType(name: string, head: Row): ElementType {
  const key = name.toUpperCase();
  if (LINE_OF_2.test(key)) return LINE;
  if (LINE_OF_3.test(key)) return CURVE;
  if (DISCRETE.test(key)) return POINT;
  const among = (
    types: ElementType[],
    names: RegExp,
  ): ElementType | undefined =>
    types.find(({ nodeCount }) => nodeCount === Number(names.exec(key)?.[1]));
  const type = among(PLANES, PLANE) ?? among(SOLIDS, SOLID) ??
    among(SHELLS, SHELL);
  if (type !== undefined) return type;

  const nodes = SOLID.exec(key)?.[1];
  if (nodes === "6" || nodes === "15" || nodes === "5") {
    head.fail(
      `the mesh has ${
        nodes === "5" ? "pyramids" : "prisms"
      } (${key}), which are not supported; mesh with tetrahedra or hexahedra`,
    );
  }
  return head.fail(
    `the element type ${
      excerpt(name)
    } is not supported; use continuum elements such as CPE4, CPS6, C3D8 or C3D10`,
  );
}

const SIDES = new Map(
  [...PLANES, ...SHELLS, ...SOLIDS].map((type) => {
    const { shape } = type.cell!;
    const solid = shape === "tetra" || shape === "hexa";
    return [type, cornerLists(solid ? ORDER.faces[shape] : ORDER.edges[shape])];
  }),
);

/** The faces of a solid, or the edges of a plane element or shell, by the corners' places. */
export function sidesOf(type: ElementType): readonly number[][] {
  return SIDES.get(type) ?? [];
}

/** What a name such as S1 means: a side, the whole element, or nothing. */
export function namedSide(
  type: ElementType,
  name: string,
): readonly number[] | "whole" | undefined {
  if (type.dimension < 3 && /^S(POS|NEG|P|N)$/.test(name)) return "whole";
  const [, letter, digit] = /^([SE])([1-6])$/.exec(name) ?? [];
  if (letter === undefined) return undefined;
  // CalculiX gives a beam the faces of a brick.
  if (type.dimension === 1) return "whole";
  // CalculiX numbers a shell's two faces first, and its edges from S3.
  const place = Number(digit) -
    (letter === "S" && SHELLS.includes(type) ? 3 : 1);
  return place < 0 ? "whole" : sidesOf(type)[place];
}
