import type { Graph } from "../graph/graph.ts";
import { dependents, inOrder, type Node } from "../graph/node.ts";

const PARTIAL = ["sqrt", "pow", "log", "asin", "acos", "tan"];

/** Whether a node has a value at any time and state while nothing moves. */
function isDefinedAtRest(node: Node): boolean {
  const varying = dependents(
    [node],
    ({ role }) => !!role && !["parameter", "rate", "dt"].includes(role),
  );
  const moving = dependents([node], ({ role }) => role === "rate");
  return inOrder([node]).every(({ op, args: [a, b] }) =>
    op === "div" ? !varying.has(b) && !moving.has(b) : !PARTIAL.includes(op) ||
      !varying.has(a) && (op === "sqrt" || !moving.has(a) || !varying.has(b))
  );
}

/**
 * A rate, or a dissipation, as 0 in a step of no `length`. It may have no value then:
 * primary creep is infinitely fast at t = 0.
 */
export function unlessInstant(g: Graph, length: Node, node: Node): Node {
  return isDefinedAtRest(node)
    ? node
    : g.select(g.make("eq", length, 0), 0, node);
}
