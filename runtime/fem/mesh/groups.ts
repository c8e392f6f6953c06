import type { Place } from "../../../dsl/body.ts";
import type { Group, Mesh } from "../../../dsl/mesh.ts";
import { middleOf } from "../reference/shapes.ts";
import { centresOf, Domain, FACETS } from "./domain.ts";
import { listAt } from "./entities.ts";
import { holdsAt } from "./frame.ts";

/** The facets, edges and corners that a set of nodes stands for. A set on the boundary takes no short cuts. */
function partsOfSet(
  domain: Domain,
  boundary: ReadonlySet<number>,
  nodes: readonly number[],
): number[][] {
  const corners = new Set(
    nodes.filter((node) => listAt(domain.around, node).length > 0),
  );
  const outside = [...corners].every((node) => boundary.has(node));
  const cells = new Set(
    [...corners].flatMap((node) => [...listAt(domain.around, node)]),
  );
  const facets = [...cells].flatMap((cell) =>
    domain.shapeOf(cell).facets.map((_, f) => FACETS * cell + f)
  )
    .filter((facet) => !outside || domain.across[facet] < 0).map((facet) =>
      domain.cornersOf(facet)
    );
  const key = (a: number, b: number): number =>
    Math.min(a, b) * domain.nodeCount + Math.max(a, b);
  const parts = facets.filter((facet) =>
    facet.every((node) => corners.has(node))
  );
  const covered = new Set(
    parts.flatMap((part) => part.map((node, k) => key(node, part.at(k - 1)!))),
  );
  for (const facet of facets) {
    facet.forEach((node, k) => {
      const other = facet.at(k - 1)!;
      if (
        !corners.has(node) || !corners.has(other) ||
        covered.has(key(node, other))
      ) return;
      covered.add(key(node, other));
      parts.push([other, node]);
    });
  }
  for (const part of parts) for (const node of part) corners.delete(node);
  return [...parts, ...[...corners].map((node) => [node])];
}

/** The groups that are `used`, with their sets of nodes turned into parts. */
export function withParts(
  domain: Domain,
  used: ReadonlySet<string>,
): Map<string, Group> {
  const boundary = new Set(
    domain.boundary().flatMap((facet) => domain.cornersOf(facet)),
  );
  return new Map(
    [...domain.mesh.groups].filter(([name]) => used.has(name)).map((
      [name, { cells, parts, nodes }],
    ) => [
      name,
      {
        cells,
        parts: [...parts, ...partsOfSet(domain, boundary, nodes)],
        nodes: [],
      },
    ]),
  );
}

/** For each cell of a mesh, the last of the places that it lies in, or −1. A cell is where its centre is. */
export function paint(mesh: Mesh, places: readonly Place[]): Int32Array {
  const { space } = mesh;
  const centres = centresOf(mesh);
  const painted = new Int32Array(centres.length / space).fill(-1);
  places.forEach(({ groups, where }, k) => {
    for (
      const cell of groups?.flatMap((name) => mesh.groups.get(name)!.cells) ??
        painted.keys()
    ) {
      if (
        !where ||
        holdsAt(where, centres.subarray(space * cell, space * (cell + 1)))
      ) painted[cell] = k;
    }
  });
  return painted;
}

/** Finds the cells, facets and parts of places. */
export class Places {
  readonly #groups: ReadonlyMap<string, Group>;

  constructor(readonly domain: Domain, groups: ReadonlyMap<string, Group>) {
    this.#groups = groups;
  }

  cells(place: Place): number[] {
    const { origin, mesh } = this.domain;
    const painted = paint(mesh, [place]);
    return [...origin.keys()].filter((cell) => painted[origin[cell]] === 0);
  }

  /** The parts of a place's groups. */
  parts({ groups = [] }: Place): (readonly number[])[] {
    const { domain } = this;
    return groups.flatMap((name) =>
      this.#groups.get(name)?.parts ??
        domain.boundary().map((facet) => domain.cornersOf(facet))
    );
  }

  /** The groups of a place that stand for their cells: those named by `in`, and those that have nothing else. */
  solidGroups({ groups = [], inside }: Place): string[] {
    return groups.filter((name) =>
      inside || this.#groups.get(name)?.parts.length === 0
    );
  }

  /** The cells that have all the corners of a part. */
  cellsAt(part: readonly number[]): number[] {
    const { corners, around } = this.domain;
    return [...listAt(around, part[0])].filter((cell) =>
      part.every((node) => listAt(corners, cell).includes(node))
    );
  }

  /** Each once. Without a group they are on the boundary. A facet meets `where` by its centre or by all its corners. */
  facets(place: Place): number[] {
    const { domain } = this;
    const { groups, where } = place;
    const facetOf = (part: readonly number[]): number[] =>
      this.cellsAt(part).slice(0, 1).flatMap((cell) =>
        domain.shapeOf(cell).facets.map((_, f) => FACETS * cell + f)
      )
        .filter((facet) =>
          domain.cornersOf(facet).every((node) => part.includes(node))
        );
    const all = groups
      ? [
        ...new Set(
          this.parts(place).filter((part) => part.length >= domain.space)
            .flatMap(facetOf),
        ),
      ]
      : domain.boundary();
    return all.filter((facet) => {
      if (!where) return true;
      const corners = domain.cornersOf(facet).map((
        node,
      ) => [...domain.positionOf(node)]);
      return corners.every((corner) => holdsAt(where, corner)) ||
        holdsAt(where, middleOf(corners));
    });
  }
}
