import type { Graph } from "../graph/graph.ts";
import { inOrder, isConstant, type Node } from "../graph/node.ts";
import { apply, type Operation } from "../graph/operations.ts";
import { type Sampler, scatter } from "../graph/probe.ts";

const ARITHMETIC = ["add", "sub", "mul", "div", "neg"];
const TRIALS = [0, 1, 2];
const ROUNDING = 16 * Number.EPSILON;

/**
 * Tells uniform nodes that are the same rational function, by their values at
 * random points (Schwartz 1980). So two parameters that happen to be equal stay
 * apart. One trial keeps their sizes, where a tiny factor may matter.
 */
export class Coefficients {
  readonly #values = new Map<Node, number[]>();
  readonly #first = new Map<string, Node>();

  constructor(private readonly g: Graph, private readonly sample: Sampler) {
    this.canonical(g.one);
  }

  /** The number a / b, if it is a power of two or its negative, by which scaling is exact. */
  ratio(a: Node, b: Node): number | undefined {
    const [x, y] = [this.#valuesOf(a), this.#valuesOf(b)];
    const rough = x[0] / y[0];
    const exact = Math.sign(rough) *
      2 ** Math.round(Math.log2(Math.abs(rough)));
    return x.every((v, k) => Math.abs(v / (exact * y[k]) - 1) <= ROUNDING)
      ? exact
      : undefined;
  }

  /** The same value as the first node that had its size, or as the negative of that. */
  canonical(node: Node): Node {
    if (node.op === "neg") return this.g.neg(this.canonical(node.args[0]));
    const key = Math.abs(this.#valuesOf(node)[0]).toPrecision(9);
    if (!this.#first.has(key)) this.#first.set(key, node);
    const first = this.#first.get(key)!;
    const sign = this.ratio(node, first);
    return sign ? this.g.mul(sign, first) : node;
  }

  #valuesOf(root: Node): number[] {
    const values = this.#values;
    const isLeaf = (node: Node): boolean =>
      values.has(node) || !ARITHMETIC.includes(node.op);
    const valueOf = (node: Node, trial: number): number => {
      if (isConstant(node)) return node.value;
      if (!isLeaf(node)) {
        const args = node.args.map((arg) => values.get(arg)![trial]);
        return apply(node.op as Operation, args);
      }
      const sized = trial === 2 && node.role === "parameter";
      return (sized && this.sample(node, 0) || 1) *
        (1 + 0.25 * scatter(node.id, trial));
    };
    for (const node of inOrder([root], isLeaf)) {
      if (values.has(node)) continue;
      values.set(node, TRIALS.map((trial) => valueOf(node, trial)));
    }
    return values.get(root)!;
  }
}
