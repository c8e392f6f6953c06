import type { Graph } from "./graph.ts";

export interface Level extends Graph {
  /** The number of finest edges that each edge stands for; 1 if absent. */
  readonly strengths?: Int32Array;
}

/** Each vertex's mate, or itself, by heavy-edge matching (Karypis and Kumar 1998). */
function match(
  { starts, neighbours, weights, strengths }: Level,
  heaviest: number,
  random: (below: number) => number,
): Int32Array {
  const count = weights.length;
  const mates = new Int32Array(count).fill(-1);
  for (let v = 0; v < count; v++) {
    if (mates[v] >= 0) continue;
    let mate = v;
    let best = 0;
    const first = starts[v];
    const last = starts[v + 1];
    for (let n = first, k = first + random(last - first); n < last; n++) {
      const u = neighbours[k];
      if (mates[u] < 0 && weights[u] + weights[v] <= heaviest) {
        const rating = (strengths ? strengths[k] : 1) / weights[u];
        if (rating > best) {
          best = rating;
          mate = u;
        }
      }
      if (++k === last) k = first;
    }
    mates[v] = mate;
    mates[mate] = v;
  }
  return mates;
}

/** Merges pairs of neighbours that weigh at most `heaviest` together. */
export function coarsen(
  fine: Level,
  heaviest: number,
  random: (below: number) => number,
): { coarse: Level; coarseOf: Int32Array } {
  const { starts: fineStarts, neighbours: fineNeighbours } = fine;
  const mates = match(fine, heaviest, random);
  const coarseOf = new Int32Array(mates.length);
  let count = 0;
  for (let v = 0; v < mates.length; v++) {
    if (mates[v] >= v) coarseOf[v] = coarseOf[mates[v]] = count++;
  }
  const room = fineStarts[mates.length] - fineStarts[0];
  const [starts, weights] = [new Int32Array(count + 1), new Int32Array(count)];
  const [neighbours, strengths] = [new Int32Array(room), new Int32Array(room)];
  const slots = new Int32Array(count).fill(-1);
  const fineStrengths = fine.strengths;
  let end = 0;
  for (let v = 0; v < mates.length; v++) {
    if (mates[v] < v) continue;
    const c = coarseOf[v];
    const first = end;
    for (let member = v;; member = mates[v]) {
      weights[c] += fine.weights[member];
      const last = fineStarts[member + 1];
      for (let k = fineStarts[member]; k < last; k++) {
        const u = coarseOf[fineNeighbours[k]];
        if (u === c) continue;
        let slot = slots[u];
        if (slot < first) {
          slot = slots[u] = end++;
          neighbours[slot] = u;
        }
        strengths[slot] += fineStrengths ? fineStrengths[k] : 1;
      }
      if (member === mates[v]) break;
    }
    starts[c + 1] = end;
  }
  return { coarse: { starts, neighbours, weights, strengths }, coarseOf };
}
