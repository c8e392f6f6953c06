import type { CellBlock, Group, Mesh } from "../../../dsl/mesh.ts";
import { basisAt, type Table } from "../reference/element.ts";
import { nodal } from "../reference/families.ts";
import {
  blend,
  cornerWeights,
  flatShape,
  middleOf,
  type Point,
  type Shape,
  SHAPES,
} from "../reference/shapes.ts";
import { forEachCell, interpolate } from "./domain.ts";
import { latticeOf } from "./generate.ts";

/** A piece of a cell. Each of its corners is the middle of some of the cell's. */
export type Piece = readonly (readonly number[])[];

/** Cuts a cell, face or edge with these nodes at its corners. Neighbours must agree on what they share. */
export type Cutter = (
  shape: Shape,
  nodes: readonly number[],
) => readonly Piece[];

export interface Refined {
  readonly mesh: Mesh;
  /** For each new cell: the cell that it was cut from, and its corners in that one's reference coordinates. */
  readonly parents: readonly {
    readonly cell: number;
    readonly corners: readonly Point[];
  }[];
}

function pieces(...texts: string[]): Piece[] {
  return texts.map((text) =>
    text.split(" ").map((word) => [...word].map(Number))
  );
}

/** Halves every edge. Tetrahedra are cut as by Bey (1995), which keeps their shapes. */
export const halve: Cutter = ({ name, corners }) => {
  if (name === "triangle") {
    return pieces("0 01 02", "01 1 12", "02 12 2", "01 12 02");
  }
  if (name === "tetra") {
    return pieces(
      ...["0 01 02 03", "01 1 12 13", "02 12 2 23", "03 13 23 3"],
      ...["01 02 03 13", "01 02 12 13", "02 03 13 23", "02 12 13 23"],
    );
  }
  const between = (a: Point, b: Point): number[] =>
    [...corners.keys()].filter((k) =>
      corners[k].every((x, j) => x === a[j] || x === b[j])
    );
  return corners.map((own) => corners.map((other) => between(own, other)));
};

/**
 * Halves all edges of the `marked` simplices, and the longest edge of any cell or face
 * that has a halved one. Each cell is then bisected from its longest such edge down, which
 * leaves no hanging node (Rivara 1984; Plaza and Carey 2000).
 */
export function bisect(mesh: Mesh, marked: ReadonlySet<number>): Cutter {
  const { space, coordinates } = mesh;
  const count = coordinates.length / space;
  const keyOf = (a: number, b: number): number =>
    Math.min(a, b) * count + Math.max(a, b);
  const lengthOf = (key: number): number => {
    let square = 0;
    for (let j = 0; j < space; j++) {
      square += (coordinates[space * Math.floor(key / count) + j] -
        coordinates[space * (key % count) + j]) ** 2;
    }
    return square;
  };
  const longestFirst = (a: number, b: number): number =>
    lengthOf(b) - lengthOf(a) || a - b;
  const halved = new Set<number>();
  /** For each edge, the longest edges of its cells and faces. */
  const longer = new Map<number, number[]>();
  forEachCell(mesh, (cell, { shape, nodes }, at) => {
    const { edges, facets } = SHAPES[shape];
    const keys = edges.map(([a, b]) => keyOf(nodes[at + a], nodes[at + b]));
    if (marked.has(cell)) keys.forEach((key) => halved.add(key));
    const faces = space === 2
      ? []
      : facets.map((facet) =>
        keys.filter((_, e) => edges[e].every((k) => facet.includes(k)))
      );
    for (const own of [keys, ...faces]) {
      const [longest, ...rest] = own.toSorted(longestFirst);
      for (const key of rest) {
        if (!longer.get(key)?.push(longest)) longer.set(key, [longest]);
      }
    }
  });
  for (const key of halved) {
    for (const other of longer.get(key) ?? []) halved.add(other);
  }
  return ({ edges, corners }, nodes) => {
    const key = ([a, b]: readonly number[]): number =>
      keyOf(nodes[a], nodes[b]);
    return edges.filter((edge) => halved.has(key(edge))).sort((e, f) =>
      longestFirst(key(e), key(f))
    )
      .reduce<Piece[]>((all, edge) =>
        all.flatMap((piece) => {
          const ends = edge.map((k) =>
            piece.findIndex((corner) => corner.length === 1 && corner[0] === k)
          );
          return ends.includes(-1)
            ? [piece]
            : ends.map((end) => piece.with(end, edge));
        }), [corners.map((_, k) => [k])]);
  };
}

/** New nodes lie on the old cells' maps, so a curved boundary stays as the mesh has it. Groups must have no sets of nodes. */
export function refine(mesh: Mesh, cut: Cutter): Refined {
  const { space } = mesh;
  const coordinates = [...mesh.coordinates];
  const middles = new Map<string, number>();
  const keyOf = (nodes: readonly number[], corner: readonly number[]): string =>
    corner.map((k) => nodes[k]).sort((a, b) => a - b).join();
  const parents: Refined["parents"][number][] = [];
  const firstChild: number[] = [];
  const blocks = mesh.blocks.map((block): CellBlock => {
    const shape = SHAPES[block.shape];
    const [source, lattice] = [
      nodal(shape, block.degree, block.lattice),
      latticeOf(shape, block.degree),
    ];
    const known = new Map<string, { corners: Point[]; table: Table }>();
    const [position, nodes]: [Float64Array, number[]] = [
      new Float64Array(space),
      [],
    ];
    for (let at = 0; at < block.nodes.length; at += block.lattice.length) {
      const old = [...block.nodes.subarray(at, at + block.lattice.length)];
      const own = Float64Array.from(
        old.flatMap((node) =>
          coordinates.slice(space * node, space * (node + 1))
        ),
      );
      const cell = firstChild.push(parents.length) - 1;
      for (const piece of cut(shape, old)) {
        const name = piece.join(" ");
        if (!known.has(name)) {
          const corners = piece.map((corner) =>
            middleOf(corner.map((k) => shape.corners[k]))
          );
          known.set(name, {
            corners,
            table: basisAt(
              source,
              lattice.map((point) =>
                blend(corners, cornerWeights(shape, point))
              ),
            ),
          });
        }
        const { corners, table } = known.get(name)!;
        const fresh = (a: number): number => {
          interpolate(table, a, own, 0, space, position, 0);
          return coordinates.push(...position) / space - 1;
        };
        lattice.forEach((_, a) => {
          if (a >= piece.length) return nodes.push(fresh(a));
          if (piece[a].length === 1) return nodes.push(old[piece[a][0]]);
          const key = keyOf(old, piece[a]);
          if (!middles.has(key)) middles.set(key, fresh(a));
          return nodes.push(middles.get(key)!);
        });
        parents.push({ cell, corners });
      }
    }
    return {
      shape: block.shape,
      degree: block.degree,
      lattice,
      nodes: Int32Array.from(nodes),
    };
  });
  firstChild.push(parents.length);
  const cutGroup = ({ cells, parts }: Group): Group => ({
    cells: cells.flatMap((cell) =>
      Array.from(
        { length: firstChild[cell + 1] - firstChild[cell] },
        (_, k) => firstChild[cell] + k,
      )
    ),
    parts: parts.flatMap((part) =>
      part.length === 1 ? [part] : cut(flatShape(part.length), part)
        .map((piece) =>
          piece.map((corner) =>
            corner.length === 1
              ? part[corner[0]]
              : middles.get(keyOf(part, corner)) ?? -1
          )
        )
        .filter((piece) => !piece.includes(-1))
    ),
    nodes: [],
  });
  const groups = new Map(
    [...mesh.groups].map(([name, group]) => [name, cutGroup(group)]),
  );
  return {
    mesh: {
      space,
      coordinates: Float64Array.from(coordinates),
      blocks,
      groups,
    },
    parents,
  };
}
