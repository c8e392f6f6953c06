import { DISTINCT, fingerprint } from "../graph/fingerprint.ts";
import type { Graph } from "../graph/graph.ts";
import type { Node } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";

/** Whether a = factor × b is proved. Nearly all pairs are told apart without a proof. */
export function isMultiple(
  g: Graph,
  a: Node,
  factor: number,
  b: Node,
): boolean {
  const [x, y] = [fingerprint(a).value, factor * fingerprint(b).value];
  return Math.abs(x - y) <= DISTINCT * Math.abs(x) &&
    provedEqual([a], [g.mul(factor, b)]);
}

/**
 * Tells uniform nodes that are the same function. Their fingerprints find the
 * candidates, and a proof decides.
 */
export class Coefficients {
  readonly #first = new Map<string, Node>();
  readonly #ratios = new Map<string, number | undefined>();

  constructor(private readonly g: Graph) {
    this.canonical(g.one);
  }

  /** The number a / b, if it is a power of two or its negative, by which scaling is exact. */
  ratio(a: Node, b: Node): number | undefined {
    const key = `${a.id} ${b.id}`;
    if (!this.#ratios.has(key)) {
      const rough = fingerprint(a).value / fingerprint(b).value;
      const exact = Math.sign(rough) *
        2 ** Math.round(Math.log2(Math.abs(rough)));
      const holds = Number.isFinite(exact) && isMultiple(this.g, a, exact, b);
      this.#ratios.set(key, holds ? exact : undefined);
    }
    return this.#ratios.get(key);
  }

  /** The same value as the first node that had its size, or as the negative of that. */
  canonical(node: Node): Node {
    if (node.op === "neg") return this.g.neg(this.canonical(node.args[0]));
    const key = Math.abs(fingerprint(node).value).toPrecision(9);
    if (!this.#first.has(key)) this.#first.set(key, node);
    const first = this.#first.get(key)!;
    const sign = this.ratio(node, first);
    return sign ? this.g.mul(sign, first) : node;
  }
}
