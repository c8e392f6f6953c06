export type CellShape = "triangle" | "quad" | "tetra" | "hexa";

/**
 * Cells of one shape with the same nodes. The reference cells are the unit
 * simplices, square and cube. The corners come first, in the order that Gmsh,
 * Abaqus and VTK share:
 *
 * - triangle (0,0) (1,0) (0,1); tetra (0,0,0) (1,0,0) (0,1,0) (0,0,1);
 * - quad (0,0) (1,0) (1,1) (0,1); hexa the same at z = 0 and then at z = 1.
 */
export interface CellBlock {
  readonly shape: CellShape;
  /** Of the map from the reference cell. With too few nodes for it, the map is a serendipity one. */
  readonly degree: number;
  /** Where each node of a cell is on the reference cell. */
  readonly lattice: readonly (readonly number[])[];
  /** `lattice.length` for each cell. A cell may be clockwise. */
  readonly nodes: Int32Array;
  /** What the file calls each cell, for messages. */
  readonly labels?: Int32Array;
}

/** All that a mesh has under one name. */
export interface Group {
  /** Numbered through the blocks in turn. */
  readonly cells: readonly number[];
  /** Points, lines and faces of a lower dimension than the cells, by their corners in cyclic order. */
  readonly parts: readonly (readonly number[])[];
  /** A set of nodes. It stands for the edges and faces that have all their corners in it. */
  readonly nodes: readonly number[];
}

/** A facet that is only a part of its neighbour's. Each is given by its cell, and its number among that one's facets. */
export interface Hanging {
  readonly small: readonly [number, number];
  readonly large: readonly [number, number];
  /** Of the small facet, in the reference coordinates of the large cell. */
  readonly corners: readonly (readonly number[])[];
}

/** Nodes are numbered from 0, and some may belong to no cell. */
export interface Mesh {
  /** The dimension of the cells, and the number of coordinates of a node. */
  readonly space: 2 | 3;
  readonly coordinates: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly groups: ReadonlyMap<string, Group>;
  /** Only of solid cells. */
  readonly hanging?: readonly Hanging[];
}
