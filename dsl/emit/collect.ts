import type { Graph } from "../graph/graph.ts";
import { inOrder, type Node } from "../graph/node.ts";
import type { Operation } from "../graph/operations.ts";
import { isLinear, MOST_TERMS, type Sum, Sums, termsOf } from "./sums.ts";

/** The operations that a loop has to do for each point. */
export function cost(roots: readonly Node[]): number {
  return inOrder(roots, (node) => node.uniform)
    .filter(({ uniform, op }) => !uniform && op !== "input" && op !== "neg")
    .length;
}

/**
 * Multiplies out every chain of linear operations. Changes of basis and stiffness
 * tensors then merge into a few coefficients, which leave the loop.
 */
export function collectTerms(
  g: Graph,
  roots: readonly Node[],
): Node[] {
  const algebra = new Sums(g);
  const sums = new Map<Node, Sum>();
  const built = (sum: Sum): Node =>
    g.sum(termsOf(sum).map(([term, c]) => g.mul(c, term)));
  const sumOf = (node: Node): Sum => {
    if (node.uniform || node.op === "input") return algebra.single(node);
    const args = node.args.map((arg) => sums.get(arg)!);
    if (isLinear(node)) {
      const total = algebra.combined(node, args);
      return total.size > MOST_TERMS ? algebra.single(built(total)) : total;
    }
    if (node.op !== "mul") {
      return algebra.single(g.make(node.op as Operation, ...args.map(built)));
    }
    // The factors of single terms move outside a product, so that its copies are found.
    const [[p, x], [q, y]] = args.map((sum): Node[] =>
      sum.size === 1 ? [...sum][0].toReversed() : [g.one, built(sum)]
    );
    return algebra.scaled(algebra.single(g.mul(x, y)), g.mul(p, q));
  };
  for (const node of inOrder(roots, (node) => node.uniform)) {
    sums.set(node, sumOf(node));
  }
  return roots.map((root) => built(sums.get(root)!));
}
