import type { Graph } from "../graph/graph.ts";
import type { Node } from "../graph/node.ts";
import { isMultiple } from "./coefficients.ts";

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
  constructor(private readonly g: Graph) {}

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
      if (known !== g.zero && isMultiple(g, known, -1, coefficient)) {
        total.delete(term);
      } else total.set(term, g.add(known, coefficient));
    }
    return total;
  }
}

/** The terms with their coefficients, oldest first, so that equal sums are written alike. */
export function termsOf(sum: Sum): [term: Node, coefficient: Node][] {
  return [...sum].sort(([a], [b]) => a.id - b.id);
}
