import { isOpaque } from "../graph/forward.ts";
import { inOrder, type Node } from "../graph/node.ts";
import { slopesOfLinear, vanishesAtRest } from "./linear.ts";
import type { Problem } from "./problem.ts";

/**
 * Added to every increment under a power. It is far below the rounding error of
 * any strain, and keeps the curvature of x^1.02 finite.
 */
export const TINY = 1e-30;

/** A term (odd × u + even × |u|)^exponent, for the unknown u of one kink. */
export interface Power {
  readonly radius: Node;
  readonly odd: Node;
  readonly even: Node;
  readonly exponent: Node;
  /** The node that holds the term's value. */
  readonly value: Node;
  /** The node that holds its derivative by `base`. */
  readonly slope: Node;
  readonly base: Node;
}

/**
 * Newton's method cannot follow x^1.02 or x^51. So each power of a rate is
 * replaced by its tangent, and the solver, which knows the exponent, puts the
 * exact curve back in its own model.
 */
export function linearisePowers(p: Problem): Power[] {
  const { g } = p;
  const powers: Power[] = [];
  const [from, to]: Node[][] = [[], []];
  for (const node of inOrder([p.objective], isOpaque)) {
    if (node.op !== "pow" || !p.areFixed([node.args[1]])) continue;
    const [base, exponent] = node.args;
    const support = p.supportOf([base]);
    const slopes = support.length > 0 && slopesOfLinear(p, base, support);
    if (!slopes || !vanishesAtRest(p, base)) continue;
    const [first] = support;
    if (
      support.length === 1 && !p.kinkOf(first) &&
      p.unknown(first)?.lower === g.zero
    ) {
      p.addKink([first]);
    }
    const { members, radius } = p.kinkOf(first) ?? { members: [] };
    const own = [radius, ...(members.length === 1 ? members : [])];
    if (!radius || !support.every((input) => own.includes(input))) continue;
    const [even, odd] = [radius, members[0]].map((input) =>
      slopes[support.indexOf(input)] ?? g.zero
    );
    const steepest = g.add(g.make("abs", odd), g.make("abs", even));
    const shifted = g.add(g.make("max", base, 0), g.mul(TINY, steepest));
    const value = g.make("hold", g.make("pow", shifted, exponent));
    const slope = g.make(
      "hold",
      g.div(g.mul(exponent, value), g.make("max", shifted, 1e-300)),
    );
    from.push(node);
    to.push(g.add(value, g.mul(slope, g.make("delta", base))));
    powers.push({ radius, odd, even, exponent, value, slope, base: shifted });
  }
  p.replace(from, to);
  return powers;
}
