import type { CellBlock, Hanging, Mesh } from "../../../dsl/mesh.ts";
import {
  type Element,
  pointsOf,
  type Table,
  tabulate,
} from "../reference/element.ts";
import { lagrange, nodal } from "../reference/families.ts";
import { type Point, type Shape, SHAPES } from "../reference/shapes.ts";
import { describePoint } from "../refuse.ts";
import { Entities, type Lists, transposed } from "./entities.ts";

/** Facet f of cell c has the number `FACETS` × c + f. */
export const FACETS = 6;

/** Calls `visit` for each cell of a mesh, with the place of its first node in its block. */
export function forEachCell(
  { blocks }: Mesh,
  visit: (cell: number, block: CellBlock, at: number) => void,
): void {
  let cell = 0;
  for (const block of blocks) {
    for (let at = 0; at < block.nodes.length; at += block.lattice.length) {
      visit(cell++, block, at);
    }
  }
}

export function cellCount({ blocks }: Mesh): number {
  return blocks.reduce(
    (count, { nodes, lattice }) => count + nodes.length / lattice.length,
    0,
  );
}

/** The mean of each cell's corners. */
export function centresOf(mesh: Mesh): Float64Array {
  const { space, coordinates } = mesh;
  const centres = new Float64Array(space * cellCount(mesh));
  forEachCell(mesh, (cell, { shape, nodes }, at) => {
    const { length } = SHAPES[shape].corners;
    for (let j = 0; j < space; j++) {
      let sum = 0;
      for (let k = 0; k < length; k++) {
        sum += coordinates[space * nodes[at + k] + j];
      }
      centres[space * cell + j] = sum / length;
    }
  });
  return centres;
}

/**
 * Interpolates between points at row q of a table. A coordinate that the points
 * with any weight share is kept exactly, so that `where x[1] == 1` finds its nodes.
 */
export function interpolate(
  { count, values }: Table,
  q: number,
  from: Float64Array,
  at: number,
  space: number,
  into: Float64Array,
  to: number,
): void {
  let heaviest = 0;
  for (let a = 1; a < count; a++) {
    if (values[q * count + a] > values[q * count + heaviest]) heaviest = a;
  }
  for (let j = 0; j < space; j++) {
    const base = from[at + space * heaviest + j];
    let sum = 0;
    for (let a = 0; a < count; a++) {
      sum += values[q * count + a] * (from[at + space * a + j] - base);
    }
    into[to + j] = base + sum;
  }
}

function gathered(
  { space, coordinates }: Mesh,
  { nodes, lattice }: CellBlock,
  at: number,
  into: Float64Array,
): Float64Array {
  for (let a = 0; a < lattice.length; a++) {
    for (let j = 0; j < space; j++) {
      into[space * a + j] = coordinates[space * nodes[at + a] + j];
    }
  }
  return into;
}

/** Whether the corners alone give the map of every cell. */
export function isStraight(mesh: Mesh, block: CellBlock): boolean {
  const { space } = mesh;
  const table = tabulate(lagrange(SHAPES[block.shape], 1), block.lattice);
  const [own, plain] = [block.lattice.length, 1].map((n) =>
    new Float64Array(space * n)
  );
  for (
    let at = 0;
    block.degree > 1 && at < block.nodes.length;
    at += block.lattice.length
  ) {
    gathered(mesh, block, at, own);
    const edge = Math.hypot(...plain.map((_, j) => own[space + j] - own[j]));
    for (let a = table.count; a < block.lattice.length; a++) {
      interpolate(table, a, own, 0, space, plain, 0);
      if (
        plain.some((x, j) => Math.abs(x - own[space * a + j]) > 1e-9 * edge)
      ) return false;
    }
  }
  return true;
}

/** The cells in the order of Morton's curve, so that neighbours are near in memory. */
function alongCurve(
  cells: readonly number[],
  centres: Float64Array,
  space: number,
): Int32Array {
  const [low, high] = [Infinity, -Infinity].map((start) =>
    new Array<number>(space).fill(start)
  );
  centres.forEach((x, k) => {
    low[k % space] = Math.min(low[k % space], x);
    high[k % space] = Math.max(high[k % space], x);
  });
  const bits = Math.floor(27 / space);
  const scale = (2 ** bits - 1) /
    (Math.max(...high.map((x, j) => x - low[j])) || 1);
  const keys = Float64Array.from(cells, (cell) => {
    let key = 0;
    for (let j = 0; j < space; j++) {
      const step = (centres[space * cell + j] - low[j]) * scale | 0;
      for (let bit = 0; bit < bits; bit++) {
        key |= (step >> bit & 1) << space * bit + j;
      }
    }
    return key * 2 ** 26 + cell;
  });
  return Int32Array.from(keys.sort(), (key) => key % 2 ** 26);
}

/** The solid cells of a mesh, each with its own map from the reference cell, and their neighbours. */
export class Domain {
  readonly space: number;
  readonly count: number;
  /** Each cell's number in the mesh. */
  readonly origin: Int32Array;
  readonly maps: Element[] = [];
  /** The mesh's nodes at each cell's corners. */
  readonly corners: Lists;
  /** The positions of the nodes of each cell's map, from `pointsAt`. */
  readonly points: Float64Array;
  readonly pointsAt: Int32Array;
  /** For each facet, the same one as the other cell has it; −1 on the boundary. At a hanging node, one that overlaps it. */
  readonly across: Int32Array;
  /** For each facet that is a part of the one across: its corners, in the reference coordinates of that cell. */
  readonly hanging = new Map<number, readonly Point[]>();
  /** A cell that has a facet with two others, if there is one. */
  readonly overlapping?: number;
  #around?: Lists;

  /** No map has a higher degree than `degree`, so that the displacement can follow any rigid motion. */
  constructor(
    readonly mesh: Mesh,
    degree: number,
    solid: (cell: number) => boolean = () => true,
  ) {
    const space = this.space = mesh.space;
    const kinds = new Map(mesh.blocks.map((block) => {
      const shape = SHAPES[block.shape];
      const map = lagrange(
        shape,
        isStraight(mesh, block) ? 1 : Math.min(degree, block.degree),
      );
      const source = map.degree === 1
        ? map
        : nodal(shape, block.degree, block.lattice);
      return [block, {
        block,
        map,
        table: tabulate(source, pointsOf(map)),
        own: new Float64Array(space * block.lattice.length),
      }];
    }));
    const [kindOf, firstOf, kept]: [
      NonNullable<ReturnType<typeof kinds.get>>[],
      number[],
      number[],
    ] = [[], [], []];
    forEachCell(mesh, (cell, block, at) => {
      kindOf.push(kinds.get(block)!);
      firstOf.push(at);
      if (solid(cell)) kept.push(cell);
    });
    const origin = this.origin = alongCurve(kept, centresOf(mesh), space);
    const count = this.count = origin.length;
    const [starts, pointsAt] = [0, 1].map(() => new Int32Array(count + 1));
    origin.forEach((from, cell) => {
      const { map } = kindOf[from];
      this.maps.push(map);
      starts[cell + 1] = starts[cell] + map.shape.corners.length;
      pointsAt[cell + 1] = pointsAt[cell] + space * map.unknowns.length;
    });
    const items = new Int32Array(starts[count]);
    const points = this.points = new Float64Array(pointsAt[count]);
    [this.corners, this.pointsAt] = [{ starts, items }, pointsAt];
    for (let cell = 0; cell < count; cell++) {
      const [{ block, map, table, own }, at] = [
        kindOf[origin[cell]],
        firstOf[origin[cell]],
      ];
      for (let k = starts[cell]; k < starts[cell + 1]; k++) {
        items[k] = block.nodes[at + k - starts[cell]];
      }
      gathered(mesh, block, at, own);
      if (map.degree === 1) {
        for (let k = pointsAt[cell]; k < pointsAt[cell + 1]; k++) {
          points[k] = own[k - pointsAt[cell]];
        }
      } else {
        map.unknowns.forEach((_, a) =>
          interpolate(
            table,
            a,
            own,
            0,
            space,
            points,
            pointsAt[cell] + space * a,
          )
        );
      }
    }
    const across = this.across = new Int32Array(FACETS * count).fill(-1);
    const [facets, first] = [
      new Entities(this.nodeCount),
      new Int32Array(FACETS * count),
    ];
    for (let cell = 0; cell < count; cell++) {
      const own = this.shapeOf(cell).facets;
      for (let f = 0; f < own.length; f++) {
        const known = facets.count;
        const [facet, id] = [
          FACETS * cell + f,
          facets.number(items, starts[cell], own[f]),
        ];
        if (id === known) first[id] = facet;
        else if (across[first[id]] >= 0) this.overlapping = cell;
        else across[across[facet] = first[id]] = facet;
      }
    }
    if (mesh.hanging) this.#hang(mesh.hanging);
  }

  #hang(all: readonly Hanging[]): void {
    const cellOf = new Map([...this.origin].map((from, cell) => [from, cell]));
    for (const { small, large, corners } of all) {
      const [part, whole] = [small, large].map(([cell, f]) =>
        FACETS * cellOf.get(cell)! + f
      );
      this.across[this.across[part] = whole] = part;
      this.hanging.set(part, corners);
    }
  }

  /** Whether another cell has just this facet too. */
  isMatched(facet: number): boolean {
    const other = this.across[facet];
    return other >= 0 && !this.hanging.has(facet) && !this.hanging.has(other);
  }

  get nodeCount(): number {
    return this.mesh.coordinates.length / this.space;
  }

  /** For each node of the mesh, the cells that have it as a corner. */
  get around(): Lists {
    return this.#around ??= transposed(this.corners, this.nodeCount);
  }

  shapeOf(cell: number): Shape {
    return this.maps[cell].shape;
  }

  corner(cell: number, k: number): number {
    return this.corners.items[this.corners.starts[cell] + k];
  }

  /** The mesh's nodes at a facet's corners. */
  cornersOf(facet: number): number[] {
    const cell = Math.floor(facet / FACETS);
    return this.shapeOf(cell).facets[facet % FACETS].map((k) =>
      this.corner(cell, k)
    );
  }

  positionOf(node: number): Float64Array {
    return this.mesh.coordinates.subarray(
      this.space * node,
      this.space * (node + 1),
    );
  }

  /** The facets that pass a test. */
  facets(test: (facet: number, cell: number) => boolean): number[] {
    const found: number[] = [];
    for (let cell = 0; cell < this.count; cell++) {
      const { length } = this.shapeOf(cell).facets;
      for (let facet = FACETS * cell; facet < FACETS * cell + length; facet++) {
        if (test(facet, cell)) found.push(facet);
      }
    }
    return found;
  }

  boundary(): number[] {
    return this.facets((facet) => this.across[facet] < 0);
  }

  /** For a message: "cell 12, at [0.5, 1]". */
  describe(cell: number): string {
    return describeCell(this.mesh, this.origin[cell]);
  }
}

export function describeCell(mesh: Mesh, wanted: number): string {
  let label = wanted + 1;
  forEachCell(mesh, (cell, { labels, lattice }, at) => {
    if (cell === wanted && labels) label = labels[at / lattice.length];
  });
  return `cell ${label}, at ${
    describePoint(
      centresOf(mesh).subarray(mesh.space * wanted, mesh.space * (wanted + 1)),
      mesh.space,
    )
  }`;
}
