import type { Graph } from "../graph/graph.ts";
import { inOrder, type Node } from "../graph/node.ts";
import type { Sampler } from "../graph/probe.ts";
import { evaluate } from "../graph/rewrite.ts";

/** Longer sums are left as they are, since others may share them. */
export const MOST_TERMS = 12;

/** Σ coefficient × term, with uniform coefficients. The constant part has the term 1. */
export type Sum = ReadonlyMap<Node, Node>;

/** Whether a node that varies from point to point is a sum of multiples of its arguments. */
export function isLinear({ op, args }: Node): boolean {
  return op === "add" || op === "sub" || op === "neg" ||
    op === "mul" && args[0].uniform;
}

/** The algebra of sums. */
export class Sums {
  constructor(private readonly g: Graph, private readonly sample: Sampler) {}

  single(node: Node): Sum {
    const { g } = this;
    if (node.op === "neg") return this.scaled(this.single(node.args[0]), -1);
    return new Map(
      node === g.zero ? [] : [node.uniform ? [g.one, node] : [node, g.one]],
    );
  }

  scaled(sum: Sum, factor: Node | number): Sum {
    return new Map([...sum].map(([term, c]) => [term, this.g.mul(factor, c)]));
  }

  /** The sum for a node that `isLinear`, from those of its arguments. */
  combined({ op, args }: Node, [a, b]: readonly Sum[]): Sum {
    if (op === "neg") return this.scaled(a, -1);
    if (op === "mul") return this.scaled(b, args[0]);
    const { g } = this;
    const total = new Map(a);
    for (const [term, coefficient] of op === "sub" ? this.scaled(b, -1) : b) {
      const known = total.get(term) ?? g.zero;
      if (known !== g.zero && this.#cancel(known, coefficient)) {
        total.delete(term);
      } else total.set(term, g.add(known, coefficient));
    }
    return total;
  }

  /** Whether two coefficients that depend on the parameters alone add up to nothing. */
  #cancel(a: Node, b: Node): boolean {
    const [x, y] = evaluate(
      [a, b],
      (input) => input.role === "parameter" ? this.sample(input, 0) : NaN,
    );
    const chooses = inOrder([a, b]).some(({ op }) => op === "select");
    return !chooses && Math.abs(x + y) <= 4 * Number.EPSILON * Math.abs(x);
  }
}

/** The terms with their coefficients, oldest first, so that equal sums are written alike. */
export function termsOf(sum: Sum): [term: Node, coefficient: Node][] {
  return [...sum].sort(([a], [b]) => a.id - b.id);
}
