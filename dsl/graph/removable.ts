import type { Graph } from "./graph.ts";
import { inOrder, isConstant, type Node } from "./node.ts";
import { rewrite, substitute } from "./rewrite.ts";

/** Stands in for a norm of 0. It is far below any real one, and its inverse cubed is still a number. */
export const FAINT = 1e-80;

/** Whether a square has been lifted off 0 by that of `FAINT`. */
export function isLifted({ op, args }: Node): boolean {
  return op === "add" && args.some((arg) => isConstant(arg, FAINT * FAINT));
}

/** The roots that a product or a power has as factors. */
function rootsIn(divisor: Node): Node[] {
  const isProduct = ({ op }: Node): boolean =>
    ["mul", "div", "neg", "pow"].includes(op);
  return inOrder([divisor], (node) => !isProduct(node))
    .filter(({ op, uniform }) => op === "sqrt" && !uniform);
}

/** Takes 0/0 at a faint norm, where a norm is divided by: s / norm(s) is 0 at s = 0, and sinh(q) / q is 1. */
export function withLimitsAtZero(g: Graph, roots: readonly Node[]): Node[] {
  return rewrite(g, roots, ({ op }, [above, below]) => {
    const norms = op === "div" ? rootsIn(below) : [];
    if (norms.length === 0) return undefined;
    const vanishes = (node: Node): Node => g.make("eq", node, 0);
    const faint = norms.map((norm) =>
      g.select(g.make("and", vanishes(norm), vanishes(above)), FAINT, norm)
    );
    const [a, b] = substitute(g, [above, below], norms, faint);
    return g.div(a, b);
  }, ({ op }) => op === "hold");
}
