import type { Graph } from "./graph.ts";
import { inOrder, isConstant, type Node } from "./node.ts";
import { provedNonNegative } from "./sign.ts";

const partial = new WeakMap<Node, boolean>();

/** Whether a node may be NaN because an argument has left a function's domain. */
export function mayBeUndefined(root: Node): boolean {
  for (const node of inOrder([root], (one) => partial.has(one))) {
    if (partial.has(node)) continue;
    partial.set(node, node.args.some((a) => partial.get(a)) || isPartial(node));
  }
  return partial.get(root)!;
}

function isPartial({ op, value, args: [a, b] }: Node): boolean {
  switch (op) {
    case "constant":
      return Number.isNaN(value);
    case "pow":
      return !(isConstant(b) && Number.isInteger(b.value)) &&
        !provedNonNegative(a);
    case "sqrt":
    case "log":
      return !provedNonNegative(a);
    default:
      return ["asin", "acos", "expMoment", "resolventMoment"].includes(op);
  }
}

/** `value`, but NaN where one of `operands` is. */
export function whereDefined(
  g: Graph,
  value: Node,
  operands: readonly Node[],
): Node {
  return operands.filter(mayBeUndefined).reduce(
    (result, operand) => g.select(g.make("eq", operand, operand), result, NaN),
    value,
  );
}

/**
 * The graph takes 0 a for 0 and (b + a) − a for b, as derivatives need it to. What
 * a model writes must keep the domain of a. `result` is of one operation on a and b.
 */
export function keepingDomains(g: Graph, result: Node, a: Node, b: Node): Node {
  if (isConstant(result)) return whereDefined(g, result, [a, b]);
  const bare = (node: Node): Node => node.op === "neg" ? node.args[0] : node;
  const cancels = (part: Node, { op, args }: Node): boolean =>
    (op === "add" || op === "sub") && args.includes(bare(part)) &&
    args.includes(bare(result));
  if (cancels(a, bare(b))) return whereDefined(g, result, [a]);
  return cancels(b, bare(a)) ? whereDefined(g, result, [b]) : result;
}

/** A term that is 0 while a uniform `condition` holds, and else NaN. It is in no derivative. */
export function barrier(g: Graph, condition: Node): Node {
  return g.select(condition, 0, NaN);
}

/** The conditions of the barriers in a node. */
export function barriersIn(root: Node): Node[] {
  return inOrder([root]).filter(({ op, uniform, args }) =>
    op === "select" && uniform && isConstant(args[1], 0) &&
    Number.isNaN(args[2].value)
  ).map(({ args }) => args[0]);
}
