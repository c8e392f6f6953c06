import { type Graph, inverseOf } from "./graph.ts";

/** Vertices are numbered by their step of elimination, which is a postorder. */
export interface EliminationTree {
  /** The graph's vertex at each step. */
  readonly order: Int32Array;
  /** −1 at a root. */
  readonly parents: Int32Array;
  /** The number of scalar rows in the factor below each vertex's own. */
  readonly below: Int32Array;
}

/** Liu (1986). */
function parentsOf(
  { starts, neighbours }: Graph,
  order: Int32Array,
): Int32Array {
  const steps = inverseOf(order);
  const parents = new Int32Array(order.length).fill(-1);
  const ancestors = parents.slice();
  for (let j = 0; j < order.length; j++) {
    for (let k = starts[order[j]]; k < starts[order[j] + 1]; k++) {
      for (let i = steps[neighbours[k]]; i >= 0 && i < j;) {
        const next = ancestors[i];
        ancestors[i] = j;
        if (next < 0) parents[i] = j;
        i = next;
      }
    }
  }
  return parents;
}

/** The place of each vertex in a postorder. */
function postorderOf(parents: Int32Array): Int32Array {
  const count = parents.length;
  const sizes = new Int32Array(count).fill(1);
  for (let j = 0; j < count; j++) {
    if (parents[j] >= 0) sizes[parents[j]] += sizes[j];
  }
  const places = new Int32Array(count);
  const ends = new Int32Array(count + 1);
  ends[0] = count;
  for (let j = count - 1; j >= 0; j--) {
    ends[j + 1] = places[j] = ends[parents[j] + 1] - 1;
    ends[parents[j] + 1] -= sizes[j];
  }
  return places;
}

/** Each row adds its weight along the paths of its subtree (Gilbert, Ng and Peyton 1994). */
function rowsBelow(
  { starts, neighbours, weights }: Graph,
  order: Int32Array,
  parents: Int32Array,
): Int32Array {
  const steps = inverseOf(order);
  const below = new Int32Array(order.length);
  const previous = new Int32Array(order.length).fill(-1);
  const ancestors = order.map((_, j) => j);
  for (let j = 0; j < order.length; j++) {
    for (let k = starts[order[j]]; k < starts[order[j] + 1]; k++) {
      const i = steps[neighbours[k]];
      if (i < j) continue;
      let meeting = previous[i] < 0 ? i : previous[i];
      while (ancestors[meeting] !== meeting) {
        meeting = ancestors[meeting] = ancestors[ancestors[meeting]];
      }
      below[j] += weights[neighbours[k]];
      below[meeting] -= weights[neighbours[k]];
      previous[i] = j;
    }
    if (parents[j] < 0) continue;
    ancestors[j] = parents[j];
    below[parents[j]] += below[j];
  }
  return below;
}

export function eliminationTree(
  graph: Graph,
  given: Int32Array,
): EliminationTree {
  const unordered = parentsOf(graph, given);
  const places = postorderOf(unordered);
  const sources = inverseOf(places);
  const order = sources.map((j) => given[j]);
  const parents = sources.map((j) =>
    unordered[j] < 0 ? -1 : places[unordered[j]]
  );
  return { order, parents, below: rowsBelow(graph, order, parents) };
}
