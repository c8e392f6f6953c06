import type { Graph } from "./graph.ts";
import { isConstant, type Node } from "./node.ts";
import { isLifted } from "./removable.ts";

/** n x^(n−1), but 0 where that is infinite at x = 0 although x^n is finite. */
function powerSlope(g: Graph, x: Node, n: Node): Node {
  const slope = g.mul(n, g.make("pow", x, g.sub(n, 1)));
  if (isConstant(n) && n.value < 0) return slope;
  const steep = g.make("and", g.make("eq", x, 0), g.make("lt", n, 1));
  return g.select(steep, 0, slope);
}

/** The derivative of a moment by the invariant that multiplies z^power. */
function momentSlope(g: Graph, node: Node, at: number, power: number): Node {
  const args = [...node.args];
  const [m, k] = [args[at].value, args[at + 1].value];
  args.splice(at, 2, g.constant(m + power), g.constant(k + 1));
  const op = node.op as "expMoment" | "resolventMoment";
  return g.mul(op === "expMoment" ? k : -k, g.make(op, ...args));
}

/**
 * The derivative of a node by its argument number `k`, times `seed`. Both modes
 * of differentiation use it for all but the operations that choose a branch.
 */
export function partial(g: Graph, node: Node, k: number, seed: Node): Node {
  const [a, b] = node.args;
  const times = (factor: Node | number): Node => g.mul(seed, factor);
  const cosine = (): Node => g.make("sqrt", g.sub(1, g.mul(a, a)));
  switch (node.op) {
    case "add":
    case "delta":
      return seed;
    case "sub":
      return k === 0 ? seed : g.neg(seed);
    case "neg":
      return g.neg(seed);
    case "mul":
      if (a === b) return k === 0 ? g.mul(times(2), a) : g.zero;
      return times(node.args[1 - k]);
    case "div":
      return k === 0 ? g.div(seed, b) : g.neg(g.mul(g.div(seed, b), node));
    case "pow":
      if (k === 0) return times(powerSlope(g, a, b));
      return times(
        g.select(g.make("eq", a, 0), 0, g.mul(node, g.make("log", a))),
      );
    case "sqrt":
      if (isLifted(a)) return times(g.div(0.5, node));
      return times(g.select(g.make("eq", node, 0), 0, g.div(0.5, node)));
    case "exp":
      return times(node);
    case "log":
      return g.div(seed, a);
    case "sin":
      return times(g.make("cos", a));
    case "cos":
      return g.neg(times(g.make("sin", a)));
    case "tan":
      return times(g.add(1, g.mul(node, node)));
    case "asin":
      return g.div(seed, cosine());
    case "acos":
      return g.neg(g.div(seed, cosine()));
    case "atan":
      return g.div(seed, g.add(1, g.mul(a, a)));
    case "atan2":
      return g.div(times(k === 0 ? b : g.neg(a)), g.dot([a, b], [a, b]));
    case "sinh":
      return times(g.make("cosh", a));
    case "cosh":
      return times(g.make("sinh", a));
    case "tanh":
      return times(g.sub(1, g.mul(node, node)));
    // The slope at 0 is 1 and not 0, which gives abs(x)^n its curvature there.
    case "abs":
      return times(g.select(g.make("lt", a, 0), -1, 1));
    case "expMoment":
      return times(momentSlope(g, node, 2, 1 - k));
    case "resolventMoment":
      return times(momentSlope(g, node, 3, 2 - k));
    default:
      throw new Error(`no derivative for '${node.op}'`);
  }
}

/** A node that equals one of two others, as its condition and those two. */
export function branches(
  g: Graph,
  node: Node,
): readonly [test: Node, yes: Node, no: Node] | undefined {
  const [a, b, c] = node.args;
  if (node.op === "select") return [a, b, c];
  if (node.op === "min") return [g.make("lt", a, b), a, b];
  if (node.op === "max") return [g.make("lt", a, b), b, a];
  return undefined;
}
