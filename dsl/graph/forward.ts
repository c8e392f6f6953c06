import { exert } from "./effort.ts";
import type { Graph } from "./graph.ts";
import { inOrder, type Node } from "./node.ts";
import { isCondition } from "./operations.ts";
import { branches, partial } from "./partials.ts";
import { diagonalChange } from "./spectrum.ts";

/** Whether no derivative passes through a node. */
export function isOpaque(node: Node): boolean {
  return node.op === "hold" || isCondition(node.op);
}

/**
 * Forward mode: prepares the derivative of `roots` along any direction in
 * `variables`. These may be inner nodes, which then count as independent.
 */
export function directional(
  g: Graph,
  roots: readonly Node[],
  variables: readonly Node[],
): (direction: readonly Node[]) => Node[] {
  const independent = new Set(variables);
  const order = inOrder(roots, (n) => independent.has(n) || isOpaque(n))
    .filter((n) => !independent.has(n) && !isOpaque(n) && n.op !== "spectrum");
  return (direction) => {
    exert(order.length + variables.length);
    const rates = new Map(variables.map((node, k) => [node, direction[k]]));
    const rate = (node: Node): Node => rates.get(node) ?? g.zero;
    const moves = (node: Node): boolean => rate(node) !== g.zero;
    for (const node of order) {
      if (node.op === "eigenvalue") rates.set(node, rate(diagonalChange(node)));
      if (node.op === "eigenvalue" || !node.args.some(moves)) continue;
      const choice = branches(g, node);
      rates.set(
        node,
        choice
          ? g.select(choice[0], rate(choice[1]), rate(choice[2]))
          : g.sum(node.args.map((arg, k) =>
            moves(arg) ? partial(g, node, k, rate(arg)) : g.zero
          )),
      );
    }
    return roots.map(rate);
  };
}

/** The derivatives of `roots` by `variables`: one row a root. */
export function jacobian(
  g: Graph,
  roots: readonly Node[],
  variables: readonly Node[],
): Node[][] {
  const along = directional(g, roots, variables);
  const columns = variables.map((moved) =>
    along(variables.map((node) => node === moved ? g.one : g.zero))
  );
  return roots.map((_, row) => columns.map((column) => column[row]));
}

export function derivative(g: Graph, root: Node, variable: Node): Node {
  return jacobian(g, [root], [variable])[0][0];
}
