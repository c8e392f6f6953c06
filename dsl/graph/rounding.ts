import { isOpaque } from "./forward.ts";
import type { Graph } from "./graph.ts";
import { inOrder, type Node } from "./node.ts";
import { branches, partial } from "./partials.ts";
import { diagonalChange } from "./spectrum.ts";

/**
 * A bound on the rounding error of each root, to first order and in units of the
 * machine's precision: running error analysis (Higham 2002, section 3.3).
 */
export function roundingBounds(g: Graph, roots: readonly Node[]): Node[] {
  const bounds = new Map<Node, Node>();
  const size = (node: Node): Node => g.make("abs", node);
  const boundOf = (node: Node): Node => bounds.get(node) ?? g.zero;
  const measure = (node: Node): Node => {
    const { op, args } = node;
    if (op === "input" || op === "hold") return size(node);
    if (op === "neg" || op === "abs" || op === "delta") return boundOf(args[0]);
    if (op === "eigenvalue") return boundOf(diagonalChange(node));
    const choice = branches(g, node);
    if (choice) {
      const [test, yes, no] = choice;
      // Either side of a min or max may be the true one.
      return op === "select"
        ? g.select(test, boundOf(yes), boundOf(no))
        : g.make("max", boundOf(yes), boundOf(no));
    }
    const carried = args.map((arg, k) =>
      boundOf(arg) === g.zero
        ? g.zero
        : g.mul(size(partial(g, node, k, g.one)), boundOf(arg))
    );
    return g.sum([...carried, size(node)]);
  };
  for (const node of inOrder(roots, (node) => node.uniform || isOpaque(node))) {
    const exact = node.uniform || node.op === "spectrum" ||
      node.role === "ceiling" ||
      isOpaque(node) && node.op !== "hold";
    if (!exact) bounds.set(node, measure(node));
  }
  return roots.map(boundOf);
}
