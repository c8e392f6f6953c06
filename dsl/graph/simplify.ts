import type { Graph } from "./graph.ts";
import { isConstant, type Node } from "./node.ts";
import type { Operation } from "./operations.ts";
import { provedNonNegative } from "./sign.ts";

type Rule = (g: Graph, a: Node, b: Node, c: Node) => Node | undefined;

/** The operand of a negation, or of a negative constant. Signs move outwards. */
function negated(g: Graph, node: Node): Node | undefined {
  if (node.op === "neg") return node.args[0];
  return isConstant(node) && node.value < 0
    ? g.constant(-node.value)
    : undefined;
}

/** Constants come first, then uniform values, then the rest by age. */
function precedes(a: Node, b: Node): boolean {
  const rank = (node: Node): number =>
    isConstant(node) ? 0 : node.uniform ? 1 : 2;
  return (rank(a) - rank(b) || a.id - b.id) <= 0;
}

/** A node as coefficient × rest, where the coefficient is cheaper than the rest. */
function factored(g: Graph, node: Node): [Node, Node] {
  const [first, second] = node.args;
  const splits = node.op === "mul" &&
    (isConstant(first) || first.uniform && !second.uniform);
  return splits ? [first, second] : [g.one, node];
}

function likeTerms(
  g: Graph,
  op: "add" | "sub",
  a: Node,
  b: Node,
): Node | undefined {
  const [p, x] = factored(g, a);
  const [q, y] = factored(g, b);
  return x === y ? g.mul(g.make(op, p, q), x) : undefined;
}

/** The square of a root: smooth at 0, where the root is not, and NaN below. */
function radicand(g: Graph, { args: [x] }: Node): Node {
  return provedNonNegative(x) ? x : g.select(g.make("le", 0, x), x, NaN);
}

const add: Rule = (g, a, b) => {
  if (!precedes(a, b)) [a, b] = [b, a];
  if (a === g.zero) return b;
  if (isConstant(a) && b.op === "add" && isConstant(b.args[0])) {
    return g.add(a.value + b.args[0].value, b.args[1]);
  }
  if (b.op === "neg") return g.sub(a, b.args[0]);
  if (a.op === "neg") return g.sub(b, a.args[0]);
  if (b.op === "sub" && b.args[1] === a) return b.args[0];
  return likeTerms(g, "add", a, b) ?? g.verbatim("add", a, b);
};

const sub: Rule = (g, a, b) => {
  if (isConstant(b)) return g.add(a, -b.value);
  if (b.op === "neg") return g.add(a, b.args[0]);
  if (a.op === "neg") return g.neg(g.add(a.args[0], b));
  if (isConstant(a)) return g.neg(g.add(-a.value, b));
  // (old + change) − old must give the change back without rounding.
  if (a.op === "add" && a.args.includes(b)) {
    return a.args[1 - a.args.indexOf(b)];
  }
  // So must now − (now − change), which comes here with its sides exchanged.
  if (a.op === "sub" && a.args[0] === b) return g.neg(a.args[1]);
  return likeTerms(g, "sub", a, b) ??
    (precedes(b, a) ? undefined : g.neg(g.sub(b, a)));
};

const mul: Rule = (g, a, b) => {
  if (!precedes(a, b)) [a, b] = [b, a];
  if (a === g.zero) return a;
  if (a === g.one) return b;
  const [minusA, minusB] = [negated(g, a), negated(g, b)];
  if (minusA) return g.neg(g.mul(minusA, b));
  if (minusB) return g.neg(g.mul(a, minusB));
  if (a === b && a.op === "sqrt") return radicand(g, a);
  if (a === b && a.op === "abs") return g.mul(a.args[0], a.args[0]);
  const [coefficient, rest] = factored(g, b);
  const gathers = rest.uniform ? isConstant(a) : a.uniform;
  if (coefficient !== g.one && gathers) {
    return g.mul(g.mul(a, coefficient), rest);
  }
  return g.verbatim("mul", a, b);
};

const div: Rule = (g, a, b) => {
  if (a === g.zero || b === g.one) return a;
  const [minusA, minusB] = [negated(g, a), negated(g, b)];
  if (minusA) return g.neg(g.div(minusA, b));
  if (minusB) return g.neg(g.div(a, minusB));
  const exact = isConstant(b) && Number.isInteger(Math.log2(b.value));
  if (exact) return g.mul(1 / b.value, a);
  if (b.op === "pow" && isConstant(b.args[1])) {
    return g.mul(a, g.make("pow", b.args[0], -b.args[1].value));
  }
  return undefined;
};

const pow: Rule = (g, base, exponent) => {
  if (!isConstant(exponent)) return undefined;
  const n = exponent.value;
  if (n === 0) return g.one;
  if (n === 1) return base;
  if (n === 2) return g.mul(base, base);
  if (n === 0.5) return g.make("sqrt", base);
  if (n % 2 === 0 && base.op === "abs") return g.make("pow", base.args[0], n);
  if (n % 2 === 0 && base.op === "sqrt") {
    return g.make("pow", radicand(g, base), n / 2);
  }
  return undefined;
};

// With the sign outside, pos(x) and pos(−x) disagree about which is active at
// 0, so that exactly one half of a split energy gives the tangent there.
function extremum(op: "min" | "max", other: "min" | "max"): Rule {
  return (g, a, b) => {
    if (a === b) return a;
    if (isConstant(a)) return g.make(op, b, a);
    if (a.op !== "neg" || b !== g.zero) return undefined;
    return g.neg(g.make(other, a.args[0], b));
  };
}

function logical(absorbing: 0 | 1): Rule {
  return (g, a, b) => {
    if (!precedes(a, b)) [a, b] = [b, a];
    if (isConstant(a)) return a.value === absorbing ? a : b;
    if (a === b) return a;
    if (b.op === "not" && b.args[0] === a) return g.constant(absorbing);
    const [op, dual] = absorbing
      ? ["or", "and"] as const
      : ["and", "or"] as const;
    if (b.op === dual && b.args.includes(a)) return a;
    if (b.op === op && b.args.includes(a)) return b;
    return g.verbatim(op, a, b);
  };
}

const select: Rule = (g, test, yes, no) => {
  if (isConstant(test)) return test.value ? yes : no;
  if (test.op === "not") return g.select(test.args[0], no, yes);
  if (yes.op === "select" && yes.args[0] === test) yes = yes.args[1];
  if (no.op === "select" && no.args[0] === test) no = no.args[2];
  return yes === no ? yes : g.verbatim("select", test, yes, no);
};

const RULES: Partial<Record<Operation, Rule>> = {
  add,
  sub,
  mul,
  div,
  pow,
  select,
  min: extremum("min", "max"),
  max: extremum("max", "min"),
  and: logical(0),
  or: logical(1),
  neg: (_g, a) => a.op === "neg" ? a.args[0] : undefined,
  not: (_g, a) => a.op === "not" ? a.args[0] : undefined,
  hold: (_g, a) => a.op === "hold" ? a : undefined,
  abs: (g, a) =>
    a.op === "neg"
      ? g.make("abs", a.args[0])
      : a.op === "abs" || a.op === "sqrt"
      ? a
      : undefined,
  sqrt: (g, a) =>
    a.op === "mul" && a.args[0] === a.args[1]
      ? g.make("abs", a.args[0])
      : undefined,
};

/** A simpler or canonical form of an operation, where one is known. */
export function simplify(
  g: Graph,
  op: Operation,
  args: readonly Node[],
): Node | undefined {
  return RULES[op]?.(g, args[0], args[1], args[2]);
}
