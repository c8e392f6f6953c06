import { coarsen, type Level } from "./coarsen.ts";
import { type Graph, totalWeight } from "./graph.ts";
import { Heap } from "./heap.ts";

/** Vertices are on side 0, on side 1, or between them. */
const BETWEEN = 2;
const COARSEST = 60;
const SEEDS = 4;
const LARGEST_SHARE = 0.65;

interface Cut {
  readonly sides: Uint8Array;
  /** The weight of each side, and of the separator. */
  readonly loads: number[];
  separator: number[];
}

/** The separator's weight, a little more if the sides are uneven. */
function priceOf(loads: readonly number[]): number {
  return loads[BETWEEN] / Math.sqrt(loads[0] * loads[1] + 1e-3);
}

/** Finds small vertex separators by the multilevel method (Karypis and Kumar 1998). */
export class Separators {
  readonly #heap: Heap;
  /** The vertices that changed side in a pass: complemented if they left the separator. */
  readonly #moves: Int32Array;
  #state = 1;

  constructor(capacity: number) {
    this.#heap = new Heap(capacity);
    this.#moves = new Int32Array(2 * capacity);
  }

  /** The best of some attempts on a connected graph. */
  find(graph: Graph, attempts: number): number[] {
    return this.#cut(graph, totalWeight(graph), attempts, graph.weights.length)
      .separator;
  }

  readonly #random = (below: number): number => {
    this.#state = Math.imul(this.#state, 1664525) + 1013904223 | 0;
    return (this.#state >>> 8) * below / 2 ** 24 | 0;
  };

  #cut(level: Level, total: number, attempts: number, finest: number): Cut {
    const count = level.weights.length;
    // Attempts share the finest levels, where nearly all the time goes.
    if (attempts > 1 && count < finest / 8) {
      return bestOf(attempts, () => this.#cut(level, total, 1, finest));
    }
    if (count > COARSEST) {
      const heaviest = 2 * total / COARSEST;
      const { coarse, coarseOf } = coarsen(level, heaviest, this.#random);
      if (coarse.weights.length < 0.9 * count) {
        const cut = this.#cut(coarse, total, attempts, finest);
        return this.#refine(level, project(cut, coarseOf));
      }
    }
    return bestOf(SEEDS, () => this.#refine(level, this.#grow(level, total)));
  }

  /** Grows side 0 breadth first from a random vertex. */
  #grow({ starts, neighbours, weights }: Graph, total: number): Cut {
    const sides = new Uint8Array(weights.length).fill(1);
    const seed = this.#random(weights.length);
    const queue = [seed];
    const loads = [0, total - weights[seed], weights[seed]];
    sides[seed] = BETWEEN;
    let head = 0;
    while (loads[0] + weights[queue[head]] < loads[1] || head === 0) {
      const v = queue[head++];
      sides[v] = 0;
      loads[0] += weights[v];
      loads[BETWEEN] -= weights[v];
      for (let k = starts[v]; k < starts[v + 1]; k++) {
        const u = neighbours[k];
        if (sides[u] !== 1) continue;
        sides[u] = BETWEEN;
        loads[1] -= weights[u];
        loads[BETWEEN] += weights[u];
        queue.push(u);
      }
    }
    return { sides, loads, separator: queue.slice(head) };
  }

  #refine(graph: Graph, cut: Cut): Cut {
    let side = cut.loads[0] < cut.loads[1] ? 0 : 1;
    for (let pass = 0, idle = 0; pass < 20 && idle < 2; pass++) {
      idle = this.#shift(graph, cut, side) ? 0 : idle + 1;
      side = 1 - side;
    }
    return cut;
  }

  /**
   * Moves vertices of the separator to one side, best first and uphill too, and
   * keeps the best state met (Fiduccia and Mattheyses 1982; Ashcraft and Liu 1994).
   */
  #shift(graph: Graph, cut: Cut, to: number): boolean {
    const { starts, neighbours, weights } = graph;
    const { sides, loads, separator } = cut;
    const heap = this.#heap;
    const moves = this.#moves;
    const from = 1 - to;
    const heaviest = LARGEST_SHARE * (loads[0] + loads[1] + loads[BETWEEN]);
    const patience = Math.min(3 * separator.length, 300);
    heap.size = 0;
    for (const v of separator) {
      let gain = weights[v];
      for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
        if (sides[neighbours[k]] === from) gain -= weights[neighbours[k]];
      }
      heap.push(v, gain);
    }
    let best = priceOf(loads);
    let moved = 0;
    let kept = 0;
    for (let idle = 0; heap.size > 0 && idle < patience; idle++) {
      const v = heap.pop();
      if (loads[to] + weights[v] > heaviest) break;
      sides[v] = to;
      loads[to] += weights[v];
      loads[BETWEEN] -= weights[v];
      moves[moved++] = ~v;
      for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
        const u = neighbours[k];
        if (sides[u] !== from) continue;
        sides[u] = BETWEEN;
        loads[from] -= weights[u];
        loads[BETWEEN] += weights[u];
        moves[moved++] = u;
        let gain = weights[u];
        for (let l = starts[u], end = starts[u + 1]; l < end; l++) {
          const next = neighbours[l];
          if (sides[next] === from) gain -= weights[next];
          else if (sides[next] === BETWEEN) heap.raise(next, weights[u]);
        }
        heap.push(u, gain);
      }
      const price = priceOf(loads);
      if (price < best) {
        best = price;
        kept = moved;
        idle = -1;
      } else if (price > 1.5 * best) break;
    }
    while (moved > kept) {
      const move = moves[--moved];
      const v = move < 0 ? ~move : move;
      loads[sides[v]] -= weights[v];
      sides[v] = move < 0 ? BETWEEN : from;
      loads[sides[v]] += weights[v];
    }
    if (kept === 0) return false;
    for (let k = 0; k < kept; k++) if (moves[k] >= 0) separator.push(moves[k]);
    cut.separator = separator.filter((v) => sides[v] === BETWEEN);
    return true;
  }
}

function bestOf(attempts: number, attempt: () => Cut): Cut {
  let best = attempt();
  for (let k = 1; k < attempts; k++) {
    const cut = attempt();
    if (priceOf(cut.loads) < priceOf(best.loads)) best = cut;
  }
  return best;
}

function project(coarse: Cut, coarseOf: Int32Array): Cut {
  const sides = new Uint8Array(coarseOf.length);
  const separator: number[] = [];
  for (let v = 0; v < sides.length; v++) {
    sides[v] = coarse.sides[coarseOf[v]];
    if (sides[v] === BETWEEN) separator.push(v);
  }
  return { sides, loads: coarse.loads, separator };
}
