import type { Domain } from "./mesh/domain.ts";
import { Entities } from "./mesh/entities.ts";
import type { Element } from "./reference/element.ts";
import { memo } from "./reference/memo.ts";
import { cornerWeights } from "./reference/shapes.ts";

/** The unknowns of an element that have the same owner. */
interface Share {
  readonly owner: readonly number[];
  readonly unknowns: readonly number[];
  /** By the ranking of the owner's corners: the unknowns in the order that all its cells agree on. */
  readonly orders: Map<number, readonly number[]>;
}

const sharesOf = memo(({ unknowns }: Element): Share[] =>
  [...Map.groupBy(unknowns.keys(), (a) => unknowns[a].owner.join()).values()]
    .map((own) => ({
      owner: unknowns[own[0]].owner,
      unknowns: own,
      orders: new Map(),
    }))
);

/** Sorts them by their weights on the owner's corners, taken in the order of those corners' nodes. */
function agreedOrder(
  element: Element,
  { owner, unknowns, orders }: Share,
  nodes: Int32Array,
  at: number,
): readonly number[] {
  if (unknowns.length === 1 || owner.length === 0) return unknowns;
  let ranking = 0;
  for (const a of owner) {
    for (const b of owner) {
      ranking = 2 * ranking + Number(nodes[at + a] < nodes[at + b]);
    }
  }
  if (!orders.has(ranking)) {
    const corners = owner.toSorted((a, b) => nodes[at + a] - nodes[at + b]);
    const weights = element.unknowns.map(({ point }) =>
      cornerWeights(element.shape, point)
    );
    orders.set(
      ranking,
      unknowns.toSorted((a, b) =>
        corners.map((k) => weights[a][k] - weights[b][k]).find((gap) =>
          Math.abs(gap) > 1e-11
        ) ?? 0
      ),
    );
  }
  return orders.get(ranking)!;
}

/** Numbers the nodes of one field, as its cells ask for them. Cells share the nodes of a common owner. */
export class Numbering {
  count = 0;
  readonly #owners: Entities;
  readonly #first: number[] = [];

  constructor(private readonly domain: Domain) {
    this.#owners = new Entities(domain.nodeCount);
  }

  /** Writes a cell's nodes, in the order of the element's unknowns. */
  number(cell: number, element: Element, into: Int32Array, to: number): void {
    const { starts, items } = this.domain.corners;
    for (const share of sharesOf(element)) {
      const { length } = share.unknowns;
      let first = this.count;
      if (share.owner.length > 0) {
        first = this
          .#first[this.#owners.number(items, starts[cell], share.owner)] ??=
            first;
      }
      if (first === this.count) this.count += length;
      const order = agreedOrder(element, share, items, starts[cell]);
      for (let k = 0; k < length; k++) into[to + order[k]] = first + k;
    }
  }
}
