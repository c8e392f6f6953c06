import type { CellShape } from "../../../dsl/mesh.ts";

type Point = readonly number[];

/**
 * The order of a format's nodes: the corners, those inside each edge from its
 * first corner on, those inside each face, and those inside the cell.
 */
export interface NodeOrder {
  /** By their corners, one digit each: "01 12 20". */
  readonly edges: Readonly<Record<CellShape, string>>;
  readonly faces: Readonly<Record<"tetra" | "hexa", string>>;
  /** Inside a quad or hexahedron, nodes run in rows and not as a smaller cell. */
  readonly inRows?: boolean;
}

const SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]];

export const CORNERS: Readonly<Record<CellShape, readonly Point[]>> = {
  triangle: [[0, 0], [1, 0], [0, 1]],
  quad: SQUARE,
  tetra: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
  hexa: [0, 1].flatMap((z) => SQUARE.map((corner) => [...corner, z])),
};

/** The equispaced nodes of a cell. An incomplete one has them on its edges only. */
export function lattice(
  order: NodeOrder,
  shape: CellShape,
  degree: number,
  complete = true,
): number[][] {
  const points = complete
    ? allNodes(order, shape, degree)
    : outline(order, shape, degree);
  return points.map((point) => point.map((steps) => steps / degree));
}

/** The corners of each edge or face in a list such as "01 12 20". */
export function cornerLists(digits: string): number[][] {
  return digits.split(" ").map((word) => [...word].map(Number));
}

// From here on, points are in whole steps of 1 / degree.

function allNodes(order: NodeOrder, shape: CellShape, degree: number): Point[] {
  if (degree < 0) return [];
  if (degree === 0) return [CORNERS[shape][0]];
  const points = outline(order, shape, degree);
  if (shape === "tetra" || shape === "hexa") {
    const inFace = inside(
      order,
      shape === "hexa" ? "quad" : "triangle",
      degree,
    );
    for (const face of cornerLists(order.faces[shape])) {
      const [a, b, c] = [face[0], face[1], face.at(-1)!]
        .map((corner) => CORNERS[shape][corner]);
      for (const [s, t] of inFace) {
        points.push(
          a.map((x, i) => degree * x + s * (b[i] - x) + t * (c[i] - x)),
        );
      }
    }
  }
  return [...points, ...inside(order, shape, degree)];
}

function outline(order: NodeOrder, shape: CellShape, degree: number): Point[] {
  const corners = CORNERS[shape];
  const points = corners.map((corner) => corner.map((x) => degree * x));
  for (const edge of cornerLists(order.edges[shape])) {
    const [a, b] = edge.map((corner) => corners[corner]);
    for (let s = 1; s < degree; s++) {
      points.push(a.map((x, i) => degree * x + s * (b[i] - x)));
    }
  }
  return points;
}

function inside(order: NodeOrder, shape: CellShape, degree: number): Point[] {
  const smaller = degree - { triangle: 3, quad: 2, tetra: 4, hexa: 2 }[shape];
  const points = allNodes(order, shape, smaller)
    .map((point) => point.map((steps) => steps + 1));
  if (order.inRows && (shape === "quad" || shape === "hexa")) {
    const rank = (point: Point): number =>
      point.reduceRight((sum, steps) => degree * sum + steps);
    points.sort((a, b) => rank(a) - rank(b));
  }
  return points;
}
