import { isOpaque } from "../graph/forward.ts";
import { dependents, inOrder, type Node } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";
import { substitute } from "../graph/rewrite.ts";
import { hasDegree } from "./linear.ts";
import { TINY } from "./powers.ts";
import type { Problem } from "./problem.ts";

/** d, if form(c v) is c^d form(v) as it is written. */
function degreeOfHomogeneity(
  p: Problem,
  form: Node,
  support: readonly Node[],
): Node | undefined {
  const { g } = p;
  const degrees = new Map<Node, Node>();
  const degreeOf = ({ op, args }: Node): Node | undefined => {
    const [a, b] = args.map((arg) => degrees.get(arg) ?? g.zero);
    if (op === "input") return g.one;
    if (op === "mul") return g.add(a, b);
    if (op === "div") return g.sub(a, b);
    if (op === "sqrt") return g.mul(0.5, a);
    if (op === "pow") return b === g.zero ? g.mul(a, args[1]) : undefined;
    if (!["add", "sub", "neg", "abs", "min", "max"].includes(op)) return;
    const terms = args.filter((arg) => arg !== g.zero)
      .map((arg) => degrees.get(arg) ?? g.zero);
    return provedEqual([terms[0]], [terms.at(-1)!]) ? terms[0] : undefined;
  };
  for (const node of dependents([form], (node) => support.includes(node))) {
    const degree = degreeOf(node);
    if (!degree) return undefined;
    degrees.set(node, degree);
  }
  return degrees.get(form);
}

/** form^e as c^(d e) (form(v / c) + (TINY / c)^d)^e. The size c of v cancels, and keeps the powers in range. */
function rounded(p: Problem, node: Node): Node | undefined {
  const { g } = p;
  const [form, exponent = g.constant(0.5)] = node.args;
  const support = p.supportOf([form]);
  const owners = new Set(support.map((input) => p.kinkOf(input) ?? input));
  if (owners.size < 2 || hasDegree([form], support, 1)) return undefined;
  const degree = degreeOfHomogeneity(p, form, support);
  if (!degree || degree === g.zero || !p.areFixed([exponent])) return undefined;
  const size = g.make(
    "hold",
    g.add(TINY, g.sum(support.map((input) => g.make("abs", input)))),
  );
  const scaled = support.map((input) => g.div(input, size));
  const [shape] = substitute(g, [form], support, scaled);
  const tip = g.make("pow", g.div(TINY, size), degree);
  return g.mul(
    g.make("pow", size, g.mul(degree, exponent)),
    g.make("pow", g.add(shape, tip), exponent),
  );
}

/**
 * A root such as (a⁴ + b⁴)^(1/4) has an apex at rest, but is no Euclidean norm. This
 * rounds its tip, within an increment that counts as none. Returns whether there was one.
 */
export function roundApexes(p: Problem): boolean {
  const done = new Set<Node>();
  let found = false;
  search: while (true) {
    for (const node of inOrder(p.conditions, isOpaque)) {
      const isRoot = node.op === "sqrt" ||
        node.op === "pow" && !Number.isInteger(node.args[1].value || 0.5);
      if (!isRoot || done.has(node)) continue;
      done.add(node);
      const smooth = rounded(p, node);
      if (!smooth) continue;
      inOrder([smooth]).forEach((part) => done.add(part));
      p.replace([node], [smooth]);
      found = true;
      continue search;
    }
    return found;
  }
}
