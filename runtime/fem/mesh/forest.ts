import type { Group, Hanging, Mesh } from "../../../dsl/mesh.ts";
import { basisAt, type Table } from "../reference/element.ts";
import { nodal } from "../reference/families.ts";
import { memo } from "../reference/memo.ts";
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
import { halve, type Piece, refine } from "./refine.ts";

/** One of the cells that halving makes of a reference cell. */
export interface Half {
  readonly piece: Piece;
  /** In the coordinates of the whole. */
  readonly corners: readonly Point[];
  /** For each of its facets, the one of the whole that it lies in, or −1. */
  readonly within: readonly number[];
}

const halvesOf = memo((shape: Shape): Half[] =>
  halve(shape, []).map((piece) => ({
    piece,
    corners: piece.map((ends) => middleOf(ends.map((k) => shape.corners[k]))),
    within: shape.facets.map((own) =>
      shape.facets.findIndex((whole) =>
        own.every((k) => piece[k].every((end) => whole.includes(end)))
      )
    ),
  }))
);

/** The map of a cell, at the nodes of one of its halves. */
const mapAtHalf = memo((shape: Shape, degree: number, half: Half): Table => {
  const lattice = latticeOf(shape, degree);
  return basisAt(
    nodal(shape, degree, lattice),
    lattice.map((point) => blend(half.corners, cornerWeights(shape, point))),
  );
});

/** A cell of the first mesh, or a half of a branch. */
export interface Branch {
  readonly shape: Shape;
  /** Of its map. */
  readonly degree: number;
  readonly nodes: readonly number[];
  /** The cell of the first mesh that it lies in. */
  readonly root: number;
  readonly from?: { readonly parent: Branch; readonly half: Half };
}

function keyOf(nodes: readonly number[], picks: Iterable<number>): string {
  return Array.from(picks, (k) => nodes[k]).sort((a, b) => a - b).join();
}

/** The facet of a branch's parent that holds one of its own. */
function above(
  { from }: Branch,
  facet: number,
): readonly [Branch, number] | undefined {
  return from && from.half.within[facet] >= 0
    ? [from.parent, from.half.within[facet]]
    : undefined;
}

/**
 * A first mesh and all that halving makes of its cells. Any leaves that cover it are a mesh, with
 * hanging nodes. The halves follow their parent's map, so neighbours of two sizes leave no gap.
 */
export class Forest {
  readonly roots: Branch[] = [];
  readonly #first: Mesh;
  readonly #coordinates: number[];
  readonly #middles = new Map<string, number>();

  /** Groups must have no sets of nodes. Cells that are not `solid` are nobody's neighbours. */
  constructor(mesh: Mesh, private readonly solid: (root: number) => boolean) {
    // Cutting nothing gives the cells the lattice that their halves will have.
    this.#first = refine(mesh, ({ corners }) => [corners.map((_, k) => [k])])
      .mesh;
    this.#coordinates = [...this.#first.coordinates];
    forEachCell(
      this.#first,
      (root, { shape, degree, nodes, lattice }, at) =>
        this.roots.push({
          shape: SHAPES[shape],
          degree,
          nodes: [...nodes.subarray(at, at + lattice.length)],
          root,
        }),
    );
  }

  readonly childrenOf = memo((parent: Branch): readonly Branch[] => {
    const { shape, degree, root, nodes: old } = parent;
    const [{ space }, coordinates] = [this.#first, this.#coordinates];
    const own = Float64Array.from(
      old.flatMap((node) =>
        coordinates.slice(space * node, space * (node + 1))
      ),
    );
    const position = new Float64Array(space);
    return halvesOf(shape).map((half) => {
      const fresh = (a: number): number => {
        interpolate(
          mapAtHalf(shape, degree, half),
          a,
          own,
          0,
          space,
          position,
          0,
        );
        return coordinates.push(...position) / space - 1;
      };
      const nodes = old.map((_, a) => {
        const ends = half.piece[a];
        if (!ends) return fresh(a);
        if (ends.length === 1) return old[ends[0]];
        const key = keyOf(old, ends);
        if (!this.#middles.has(key)) this.#middles.set(key, fresh(a));
        return this.#middles.get(key)!;
      });
      return { shape, degree, nodes, root, from: { parent, half } };
    });
  });

  /** Finds the solid leaf that has the whole of a facet of some branch, and its own number for that. */
  #owners(
    leaves: readonly Branch[],
  ): (of?: readonly [Branch, number]) => readonly [number, number] | undefined {
    const owners = new Map<string, readonly [number, number]>();
    leaves.forEach(({ shape, nodes, root }, cell) => {
      if (!this.solid(root)) return;
      shape.facets.forEach((picks, f) =>
        owners.set(keyOf(nodes, picks), [cell, f])
      );
    });
    return (of) =>
      of && owners.get(keyOf(of[0].nodes, of[0].shape.facets[of[1]]));
  }

  /** Halves more of the leaves, until neighbours differ by one halving at most. They may differ by two at first. */
  balanced(leaves: readonly Branch[]): readonly Branch[] {
    const ownerOf = this.#owners(leaves);
    const large = new Set(
      leaves.flatMap((leaf) =>
        leaf.shape.facets.map((_, f) => {
          const once = above(leaf, f);
          return ownerOf(once && above(...once))?.[0] ?? -1;
        }).filter((cell) => cell >= 0)
      ),
    );
    return large.size === 0 ? leaves : this.balanced(
      leaves.flatMap((leaf, cell) =>
        large.has(cell) ? this.childrenOf(leaf) : [leaf]
      ),
    );
  }

  #hanging(leaves: readonly Branch[]): Hanging[] {
    const ownerOf = this.#owners(leaves);
    return leaves.flatMap((leaf, cell) =>
      leaf.shape.facets.flatMap((picks, f): Hanging[] => {
        const large = ownerOf(above(leaf, f));
        if (!large) return [];
        const [{ parent, half }, { shape, nodes }] = [
          leaf.from!,
          leaves[large[0]],
        ];
        const corners = picks.map((k) =>
          middleOf(
            half.piece[k].map((end) =>
              shape.corners[nodes.indexOf(parent.nodes[end])]
            ),
          )
        );
        return [{ small: [cell, f], large, corners }];
      })
    );
  }

  #groups(leaves: readonly Branch[]): Map<string, Group> {
    const parents = new Set(leaves.map(({ from }) => from?.parent));
    const halved = new Set<string>();
    for (const branch of parents) {
      if (!branch) continue;
      const { shape: { edges, facets }, nodes, from } = branch;
      for (const picks of [...edges, ...facets]) {
        halved.add(keyOf(nodes, picks));
      }
      parents.add(from?.parent);
    }
    const cut = (part: readonly number[]): (readonly number[])[] =>
      !halved.has(keyOf(part, part.keys()))
        ? [part]
        : halve(flatShape(part.length), part).flatMap((piece) =>
          cut(piece.map((ends) =>
            ends.length === 1
              ? part[ends[0]]
              : this.#middles.get(keyOf(part, ends))!
          ))
        );
    const cellsIn = Map.groupBy(leaves.keys(), (cell) => leaves[cell].root);
    return new Map(
      [...this.#first.groups].map(([name, { cells, parts }]) => [name, {
        cells: cells.flatMap((root) => cellsIn.get(root)!),
        parts: parts.flatMap(cut),
        nodes: [],
      }]),
    );
  }

  /** The leaves must be balanced, and in the order of their roots. */
  meshOf(leaves: readonly Branch[]): Mesh {
    let end = 0;
    return {
      space: this.#first.space,
      coordinates: Float64Array.from(this.#coordinates),
      blocks: this.#first.blocks.map((block) => {
        const start = end;
        end += block.nodes.length / block.lattice.length;
        const own = leaves.filter(({ root }) => root >= start && root < end);
        return {
          ...block,
          nodes: Int32Array.from(own.flatMap(({ nodes }) => nodes)),
        };
      }),
      groups: this.#groups(leaves),
      hanging: this.#hanging(leaves),
    };
  }
}
