import type { CellShape } from "../../../dsl/mesh.ts";

export type Point = readonly number[];

/** A reference cell. Edges and facets are lists of its corners. */
export interface Shape {
  readonly name: CellShape | "line";
  readonly dimension: number;
  readonly simplex: boolean;
  readonly corners: readonly Point[];
  readonly edges: readonly (readonly number[])[];
  /** Anticlockwise from outside. */
  readonly facets: readonly (readonly number[])[];
}

function lists(text: string): number[][] {
  return text.split(" ").map((word) => [...word].map(Number));
}

function shapeOf(
  name: Shape["name"],
  corners: string,
  edges: string,
  facets: string = edges,
): Shape {
  const points = lists(corners);
  const dimension = points[0].length;
  return {
    name,
    dimension,
    simplex: points.length === dimension + 1,
    corners: points,
    edges: lists(edges),
    facets: lists(facets),
  };
}

export const SHAPES: Readonly<Record<Shape["name"], Shape>> = {
  line: shapeOf("line", "0 1", "01", "0 1"),
  triangle: shapeOf("triangle", "00 10 01", "01 12 20"),
  quad: shapeOf("quad", "00 10 11 01", "01 12 23 30"),
  tetra: shapeOf(
    "tetra",
    "000 100 010 001",
    "01 12 20 03 13 23",
    "021 013 032 123",
  ),
  hexa: shapeOf(
    "hexa",
    "000 100 110 010 001 101 111 011",
    "01 12 23 30 45 56 67 74 04 15 26 37",
    "0321 0154 0473 1265 2376 4567",
  ),
};

/** The shape of a facet or an edge with so many corners. */
export function flatShape(corners: number): Shape {
  return [SHAPES.line, SHAPES.triangle, SHAPES.quad][corners - 2];
}

/** The weight of each corner at a point: the linear or multilinear shape functions. */
export function cornerWeights(
  { simplex, corners }: Shape,
  point: Point,
): number[] {
  if (simplex) return [point.reduce((rest, x) => rest - x, 1), ...point];
  return corners.map((corner) =>
    point.reduce((weight, x, j) => weight * (corner[j] ? x : 1 - x), 1)
  );
}

/** Σ weights[k] points[k] */
export function blend(
  points: readonly Point[],
  weights: readonly number[],
): number[] {
  return points[0].map((_, j) =>
    weights.reduce((sum, weight, k) => sum + weight * points[k][j], 0)
  );
}

export function middleOf(points: readonly Point[]): number[] {
  return blend(points, points.map(() => 1 / points.length));
}

/** How far a point is outside the cell, in reference coordinates; negative inside. */
export function excess({ simplex }: Shape, point: Point): number {
  const far = simplex ? [point.reduce((a, b) => a + b)] : point;
  return Math.max(...point.map((x) => -x), ...far.map((x) => x - 1));
}

/** All tuples of `dimension` whole numbers up to `most`; with `total`, those whose sum is too. */
export function indicesUpTo(
  dimension: number,
  most: number,
  total: boolean,
): number[][] {
  if (dimension === 0) return most < 0 ? [] : [[]];
  return Array.from(
    { length: most + 1 },
    (_, last) =>
      indicesUpTo(dimension - 1, total ? most - last : most, total).map((
        rest,
      ) => [...rest, last]),
  ).flat();
}
