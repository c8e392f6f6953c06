import type { Place } from "../../../dsl/body.ts";
import { traitsOf } from "../../../dsl/family.ts";
import type { Discretisation } from "../discretisation.ts";
import { facetsHeldAt } from "../facets/traces.ts";
import { holdsAt } from "../mesh/frame.ts";
import { describePoint, refuse } from "../refuse.ts";

export function positionOf(
  { positions, domain: { space } }: Discretisation,
  node: number,
): Float64Array {
  return positions.subarray(space * node, space * (node + 1));
}

export function nodeCount({ positions, domain }: Discretisation): number {
  return positions.length / domain.space;
}

export function nearestNode(
  { positions, domain: { space } }: Discretisation,
  point: ArrayLike<number>,
): { node: number; distance: number } {
  let [node, least] = [0, Infinity];
  for (let at = 0; at < positions.length; at += space) {
    let square = 0;
    for (let j = 0; j < space; j++) {
      square += (positions[at + j] - point[j]) ** 2;
    }
    if (square < least) [node, least] = [at / space, square];
  }
  return { node, distance: Math.sqrt(least) };
}

/** The lowest and highest coordinates of a body, and the distance between those corners. */
export function extentOf(
  { positions, domain: { space } }: Pick<
    Discretisation,
    "positions" | "domain"
  >,
): { low: number[]; high: number[]; diameter: number } {
  const [low, high] = [0, 1].map(() => [...positions.subarray(0, space)]);
  for (let k = 0; k < positions.length; k++) {
    low[k % space] = Math.min(low[k % space], positions[k]);
    high[k % space] = Math.max(high[k % space], positions[k]);
  }
  return { low, high, diameter: Math.hypot(...high.map((x, j) => x - low[j])) };
}

function isBroken({ study }: Discretisation): boolean {
  return traitsOf(study.family).continuity === "none";
}

/** The nodes of the traces of some facets. */
export function tracesOn(
  { traces, domain }: Discretisation,
  facets: Iterable<number>,
): number[] {
  return [...facets].flatMap((facet) =>
    [...traces.on(facet) ?? []].map((index) => index / domain.space)
  );
}

/** A place of a discontinuous body: the traces there, and those of the cells' own `nodes` that are on none of them. */
function withTraces(
  space: Discretisation,
  place: Place,
  nodes: readonly number[],
): number[] {
  const { traces, domain, places } = space;
  const facets = facetsHeldAt(places, place).filter((facet) =>
    traces.on(facet)
  );
  const dropped = new Set([
    ...tracesOn(space, traces.facets),
    ...nodesOn(space, facets.map((facet) => domain.cornersOf(facet))),
  ]);
  return [
    ...tracesOn(space, facets),
    ...nodes.filter((node) => !dropped.has(node)),
  ];
}

/** The displacement's nodes on some parts of a mesh, and in some of its groups of cells. */
export function nodesOn(
  space: Discretisation,
  parts: readonly (readonly number[])[],
  cells: readonly number[] = [],
): number[] {
  const { domain, places } = space;
  const nodes = new Set<number>();
  for (const part of parts) {
    for (
      const cell of places.cellsAt(part).slice(
        0,
        isBroken(space) ? Infinity : 1,
      )
    ) {
      const indices = space.indicesOf(cell);
      space.elementOf(cell).unknowns.forEach(({ owner }, a) => {
        if (
          owner.length > 0 &&
          owner.every((k) => part.includes(domain.corner(cell, k)))
        ) nodes.add(indices[a] / domain.space);
      });
    }
  }
  for (const cell of cells) {
    for (const index of space.indicesOf(cell)) {
      nodes.add(index / domain.space);
    }
  }
  return [...nodes];
}

/** The displacement's nodes at a place. It is an error if there are none. */
export function nodesAt(space: Discretisation, place: Place): number[] {
  const { places, domain } = space;
  const { groups, where, point, inside, span } = place;
  if (point) {
    const { node, distance } = nearestNode(space, point);
    const margin = 1e-6 * extentOf(space).diameter;
    const isHere = (other: number): boolean =>
      positionOf(space, other).every((x, j) =>
        Math.abs(x - point[j]) <= margin
      );
    if (distance <= margin) {
      return isBroken(space)
        ? withTraces(
          space,
          place,
          [...new Array(nodeCount(space)).keys()].filter(isHere),
        )
        : [node];
    }
    refuse(
      span,
      "there is no node at this point",
      `the nearest is at ${
        describePoint(positionOf(space, node), domain.space)
      }`,
    );
  }
  const solid = places.solidGroups(place);
  const all = groups
    ? nodesOn(
      space,
      inside ? [] : places.parts(place),
      solid.length > 0 ? places.cells({ groups: solid, span }) : [],
    )
    : [...new Array(nodeCount(space)).keys()];
  const own = where
    ? all.filter((node) => holdsAt(where, positionOf(space, node)))
    : all;
  const nodes = isBroken(space) ? withTraces(space, place, own) : own;
  if (nodes.length > 0) return nodes;
  const { low, high } = extentOf(space);
  return refuse(
    span,
    "no node of the body lies here",
    `it reaches from ${describePoint(low, domain.space)} to ${
      describePoint(high, domain.space)
    }`,
  );
}
