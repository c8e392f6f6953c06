import type { Place } from "../../../dsl/body.ts";
import type { Discretisation } from "../discretisation.ts";
import { middleOf } from "../reference/shapes.ts";
import { describePoint, refuse } from "../refuse.ts";
import { extentOf, nodeCount, nodesAt, positionOf } from "./nodes.ts";

/** Sets of numbers that can be joined. */
export class Classes {
  readonly #parents: Int32Array;

  constructor(count: number) {
    this.#parents = Int32Array.from({ length: count }, (_, k) => k);
  }

  /** The least member of a number's set. */
  first(k: number): number {
    const parents = this.#parents;
    while (parents[k] !== k) k = parents[k] = parents[parents[k]];
    return k;
  }

  join(a: number, b: number): void {
    const p = this.first(a), q = this.first(b);
    this.#parents[Math.max(p, q)] = Math.min(p, q);
  }
}

/** The middle of a group as the mesh has it, with any part of it that is void. */
function middleOfGroup(
  { domain, places }: Discretisation,
  place: Place,
): number[] {
  const { parts = [], nodes = [] } = domain.mesh.groups.get(place.groups![0]) ??
    { parts: places.parts(place) };
  const points = [...new Set([...parts.flat(), ...nodes])].map((
    node,
  ) => [...domain.positionOf(node)]);
  if (points.length === 0) {
    refuse(place.span, `the group "${place.groups}" is no side of the body`);
  }
  return middleOf(
    [Math.min, Math.max].map((pick) =>
      points.reduce((a, b) => a.map((x, j) => pick(x, b[j])))
    ),
  );
}

/** Pairs of nodes that are copies of each other. */
export function periodicPairs(space: Discretisation): [number, number][] {
  const { study: { periodic, phases }, domain } = space;
  const margin = 1e-7 * extentOf(space).diameter;
  // Along this direction no two nodes of a grid are level.
  const height = (point: ArrayLike<number>): number =>
    point[0] + Math.SQRT1_2 * point[1] + (point[2] ?? 0) / Math.PI;
  return periodic.flatMap((sides) => {
    const [from, to] = sides.map((side) => middleOfGroup(space, side));
    const shift = to.map((x, j) => x - from[j]);
    const [first, second] = sides.map((side, k) =>
      nodesAt(space, side).map((node) => {
        const point = positionOf(space, node).map((x, j) => x - k * shift[j]);
        return { node, point, height: height(point), paired: false };
      }).sort((a, b) => a.height - b.height)
    );
    let start = 0;
    const pairs = first.flatMap((own): [number, number][] => {
      while (
        start < second.length && second[start].height < own.height - 3 * margin
      ) start++;
      for (
        let k = start;
        k < second.length && second[k].height <= own.height + 3 * margin;
        k++
      ) {
        if (
          own.point.some((x, j) => Math.abs(x - second[k].point[j]) > margin)
        ) continue;
        own.paired = second[k].paired = true;
        return [[own.node, second[k].node]];
      }
      return [];
    });
    const lonely = [...first, ...second].find(({ paired }) => !paired);
    if (
      Math.hypot(...shift) <= margin ||
      lonely &&
        (pairs.length === 0 ||
          phases.every(({ material }) => material !== undefined))
    ) {
      refuse(
        sides[0].span,
        `"${sides[1].groups}" is no shifted copy of "${sides[0].groups}"${
          lonely
            ? `: the node at ${
              describePoint(positionOf(space, lonely.node), domain.space)
            } has no partner`
            : ""
        }`,
        "mesh the two sides alike",
      );
    }
    return pairs;
  });
}

/** For each unknown, its equation. Periodic copies share one; the order is otherwise that of the unknowns. */
export function equationsOf(
  space: Discretisation,
  pairs: readonly (readonly [number, number])[],
): Int32Array {
  const copies = new Classes(nodeCount(space));
  for (const [a, b] of pairs) copies.join(a, b);
  const equationOf = new Int32Array(space.count);
  let count = 0;
  for (const range of space.ranges) {
    const { field: { label, variables: { length } }, start, end } = range;
    const nodes = pairs.length > 0 && label ? space.nodesOf(range) : undefined;
    const firsts = new Map<number, number>();
    for (let index = start; index < end; index += length) {
      const original = nodes && copies.first(nodes[(index - start) / length]);
      const first = firsts.get(original!) ?? (count += length) - length;
      if (nodes) firsts.set(original!, first);
      for (let c = 0; c < length; c++) equationOf[index + c] = first + c;
    }
  }
  return equationOf;
}
