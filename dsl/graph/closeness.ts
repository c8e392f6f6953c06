import type { Graph } from "./graph.ts";
import { inOrder, type Node } from "./node.ts";

/** Of the largest entry, and of the terms that an entry is the sum of. */
const [OF_ENTRIES, OF_TERMS] = [1e-10, 1e-13];

const ARITHMETIC = ["add", "sub", "neg", "mul", "div", "select"];

/** The condition that two tensors are equal but for rounding, for a kernel to check. */
export function closeness(
  g: Graph,
  a: readonly Node[],
  b: readonly Node[],
): Node {
  const abs = (node: Node): Node => g.make("abs", node);
  const largest = [...new Set([...a, ...b])].map(abs)
    .reduce((most, entry) => g.make("max", most, entry));
  const open = [...a.keys()].filter((k) => a[k] !== b[k]);
  const sizes = termSizes(g, open.flatMap((k) => [a[k], b[k]]));
  return open.reduce((all, k) => {
    const terms = g.add(sizes.get(a[k])!, sizes.get(b[k])!);
    const allowed = g.dot([OF_ENTRIES, OF_TERMS], [largest, terms]);
    return g.make("and", all, g.make("le", abs(g.sub(a[k], b[k])), allowed));
  }, g.one);
}

/** A running error bound: at rest, a stress is the rounding error of far larger terms. */
function termSizes(g: Graph, roots: readonly Node[]): Map<Node, Node> {
  const sizes = new Map<Node, Node>();
  const abs = (node: Node): Node => g.make("abs", node);
  const sizeOf = (node: Node): Node => {
    const [a, b] = node.args;
    const [p, q, r] = node.args.map((arg) => sizes.get(arg)!);
    switch (node.op) {
      case "add":
      case "sub":
        return g.add(p, q);
      case "neg":
        return p;
      case "mul":
        return g.make("max", g.mul(p, abs(b)), g.mul(q, abs(a)));
      case "div":
        return g.div(p, abs(b));
      case "select":
        return g.select(a, q, r);
      default:
        return abs(node);
    }
  };
  for (const node of inOrder(roots, ({ op }) => !ARITHMETIC.includes(op))) {
    sizes.set(node, sizeOf(node));
  }
  return sizes;
}
