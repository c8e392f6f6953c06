import { derivative, isOpaque } from "../graph/forward.ts";
import { dependents, inOrder, type Node } from "../graph/node.ts";
import { provedEqual, provedZero } from "../graph/prove.ts";
import { rewrite, substitute } from "../graph/rewrite.ts";
import { hasDegree, vanishesAtRest } from "./linear.ts";
import type { Problem } from "./problem.ts";

function isUnknown({ role }: Node): boolean {
  return role === "unknown";
}

/** For an `if` that compares and has two finite branches: what is positive where it takes the first. */
function marginOf({ g }: Problem, { op, args }: Node): Node | undefined {
  const [test, yes, no] = args;
  const compares = op === "select" && (test.op === "lt" || test.op === "le");
  if (!compares || Number.isNaN(yes.value + no.value)) return undefined;
  return g.sub(test.args[1], test.args[0]);
}

/** What a margin is a linear function of: an unknown, or a norm or the like of some. */
function variableOf(margin: Node): Node | undefined {
  const moving = dependents([margin], isUnknown);
  return inOrder([margin], isOpaque).findLast((part) =>
    moving.has(part) && !["add", "sub", "neg", "mul", "div"].includes(part.op)
  );
}

/** `if s > 0 then b + k s else b` as b + k pos(s). Where s is a rate, k may be linear in it too. */
function asKink(p: Problem, node: Node, margin: Node): Node | undefined {
  const { g } = p;
  const [, yes, no] = node.args;
  const [gap, variable] = [g.sub(yes, no), variableOf(margin)];
  if (!variable) return undefined;
  const [slope, run] = [gap, margin].map((one) => derivative(g, one, variable));
  const halfway = g.sub(variable, g.div(margin, g.mul(2, run)));
  const [rise] = vanishesAtRest(p, margin) && isUnknown(variable)
    ? substitute(g, [slope], [variable], [halfway])
    : [slope];
  const proportional = run !== g.zero && p.supportOf([run]).length === 0 &&
    hasDegree([rise], p.supportOf([rise]), Number(rise !== slope)) &&
    provedEqual([g.mul(gap, run)], [g.mul(rise, margin)]);
  if (!proportional) return undefined;
  const factor = g.select(g.make("eq", run, 0), 0, g.div(rise, run));
  return g.add(no, g.mul(factor, g.make("max", margin, 0)));
}

/** Writes each `if` that is a kink as one. Any other compares a difference, in which old + Δ − old keeps a tiny Δ. */
export function branchesAsKinks(p: Problem): void {
  const { g } = p;
  p.transform((nodes) => {
    const moving = dependents(nodes, isUnknown);
    const visible = new Set(inOrder([...p.conditions, ...p.frozen], isOpaque));
    return rewrite(g, nodes, (original, args) => {
      if (!visible.has(original) || !marginOf(p, original)) return undefined;
      if (!moving.has(original.args[0])) return undefined;
      const node = g.select(args[0], args[1], args[2]);
      const margin = marginOf(p, node);
      if (!margin) return node;
      const [test, yes, no] = node.args;
      return asKink(p, node, margin) ??
        g.select(g.make(test.op as "lt" | "le", 0, margin), yes, no);
    });
  });
}

/** Whether an `if` is left that can be at a tie while the unknowns rest. */
export function hasTies(p: Problem): boolean {
  const { g, material: { states } } = p;
  const margins = inOrder([...p.conditions, ...p.frozen], isOpaque)
    .flatMap((node) => marginOf(p, node) ?? []);
  const olds = g.inputs("old", states.length);
  const frozen = g.inputs("frozen", p.frozen.length);
  return margins.some((margin) => {
    const support = p.supportOf([margin]);
    return support.length > 0 &&
      provedZero(p.without([margin], [...support, ...olds, ...frozen]));
  });
}
