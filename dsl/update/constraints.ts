import { jacobian } from "../graph/forward.ts";
import { inOrder, type Node, reads } from "../graph/node.ts";
import { provedNonNegative } from "../graph/prove.ts";
import { hasDegree, signFromRest, signOf } from "./linear.ts";
import type { Problem } from "./problem.ts";

interface Linear {
  readonly input: Node;
  readonly slope: Node;
  readonly rest: Node;
}

/** A constraint as slope × input + rest, for each unknown that enters it that way. */
function linearIn(p: Problem, constraint: Node): Linear[] {
  const support = p.supportOf([constraint]);
  const [slopes] = jacobian(p.g, [constraint], support);
  const sizes = p.sample(slopes).map(Math.abs);
  const noise = 1e-12 * Math.max(...sizes.filter(Number.isFinite));
  return support.flatMap((input, k) =>
    p.unknown(input) && p.areFixed([slopes[k]]) && sizes[k] > noise &&
      hasDegree([constraint], [input], 1)
      ? { input, slope: slopes[k], rest: p.without([constraint], [input])[0] }
      : []
  );
}

/** Whether a slope that is not 0 in one step is not in any: it reads only the step's length. */
function neverVanishes(slope: Node): boolean {
  return inOrder([slope]).every(({ role }) => !role || role === "dt");
}

/** Drops an inequality that can only gain in a step, if it holds at first. */
function keepsItself(p: Problem, inequality: Node): boolean {
  const { g } = p;
  const [rest] = p.without([inequality], p.supportOf([inequality]));
  if (
    signFromRest(p, inequality) !== g.one || !p.areFixed([rest]) ||
    reads([rest], "time", "position") || !(p.sample([rest], 0, 0)[0] >= 0)
  ) return false;
  if (!provedNonNegative(rest)) p.assume(g.make("le", 0, rest));
  return true;
}

/** Turns an inequality on a single unknown into a bound. */
function tighten(p: Problem, inequality: Node): boolean {
  const { g } = p;
  const found = linearIn(p, inequality).find(({ rest }) => p.areFixed([rest]));
  if (!found || (p.kinkOf(found.input)?.members.length ?? 1) > 1) return false;
  const { input, slope, rest } = found;
  const limit = g.neg(g.div(rest, slope));
  const sign = neverVanishes(slope) ? signOf(p, slope) : slope;
  const [rising, falling] = [g.make("lt", 0, sign), g.make("lt", sign, 0)];
  p.assume(g.make("or", g.make("or", rising, falling), g.make("le", 0, rest)));
  const narrowed = (
    op: "min" | "max",
    applies: Node,
    bound: Node | undefined,
  ): Node | undefined => {
    if (applies === g.zero) return bound;
    const added = g.select(applies, limit, op === "max" ? -Infinity : Infinity);
    return g.make(op, bound ?? added, added);
  };
  p.unknowns = p.unknowns.map((one) =>
    one.input === input
      ? {
        input,
        lower: narrowed("max", rising, one.lower),
        upper: narrowed("min", falling, one.upper),
      }
      : one
  );
  return true;
}

/**
 * Solves a constraint for a loose unknown. An inequality leaves its slack as a
 * new unknown with a bound.
 */
function eliminate(
  p: Problem,
  list: "equalities" | "inequalities",
  at: number,
): boolean {
  const { g } = p;
  const found = linearIn(p, p[list][at]).findLast(({ input, slope }) =>
    p.isLoose(input) && neverVanishes(slope)
  );
  if (!found) return false;
  const { input, slope, rest } = found;
  p[list].splice(at, 1);
  const solution = g.neg(g.div(rest, slope));
  const slack = list === "inequalities"
    ? g.mul(signOf(p, slope), p.addUnknown(g.zero))
    : g.zero;
  p.replace([input], [g.add(solution, slack)]);
  return true;
}

/**
 * Removes the constraints that bounds or a change of unknowns can take over.
 * Before the kinks are found, only linear equations are: any other change could
 * hide a kink's form.
 */
export function simplifyConstraints(p: Problem, kinksFound: boolean): void {
  for (let at = p.equalities.length - 1; at >= 0; at--) {
    const [equation] = p.equalities.slice(at);
    const slopes = jacobian(p.g, [equation], p.supportOf([equation]));
    if (kinksFound || p.areFixed(slopes[0])) eliminate(p, "equalities", at);
  }
  p.inequalities = p.inequalities.filter((inequality) =>
    !tighten(p, inequality) && !(kinksFound && keepsItself(p, inequality))
  );
  if (!kinksFound) return;
  for (let at = p.inequalities.length - 1; at >= 0; at--) {
    eliminate(p, "inequalities", at);
  }
  for (const inequality of p.inequalities.splice(0)) {
    // Scaled like the unknowns that it balances, whatever the inequality's unit.
    const { g } = p;
    const slope = linearIn(p, inequality)[0]?.slope ?? g.one;
    const scale = g.select(g.make("eq", slope, 0), 1, g.make("abs", slope));
    p.equalities.push(g.sub(inequality, g.mul(scale, p.addUnknown(g.zero))));
  }
}
