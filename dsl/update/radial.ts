import { jacobian } from "../graph/forward.ts";
import type { Node } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";
import { gradient } from "../graph/reverse.ts";
import { hasDegree } from "./linear.ts";
import type { Problem } from "./problem.ts";

/** The objective's slopes and curvature in `inputs`, if it is quadratic in them. */
export function quadraticIn(
  p: Problem,
  inputs: readonly Node[],
): { slopes: Node[]; curvature: Node[][] } | undefined {
  const { g, objective } = p;
  if (!hasDegree([objective], inputs, 2)) return undefined;
  const slopes = gradient(g, objective, inputs);
  return {
    slopes: p.without(slopes, inputs),
    curvature: jacobian(g, slopes, inputs),
  };
}

/**
 * Finds the radial return. If the objective is g·u + h |u|²/2 plus a function of
 * |u|, its minimum lies along −g, and the length of u is all that is unknown.
 */
export function reduceRadially(p: Problem): void {
  const { g } = p;
  for (const kink of [...p.kinks]) {
    const { members, radius } = kink;
    const worthIt = members.length > 1 || p.unknowns.length === 1;
    const constrained = p.supportOf(p.equalities).some((input) =>
      members.includes(input)
    );
    if (
      !worthIt || constrained ||
      !members.every((member) => p.isUnbounded(member))
    ) continue;
    const quadratic = quadraticIn(p, members);
    if (!quadratic) continue;
    const { slopes, curvature } = quadratic;
    const [[h]] = curvature;
    const round = curvature.flatMap((row, i) =>
      row.map((_, j) => i === j ? h : g.zero)
    );
    if (!provedEqual(curvature.flat(), round)) continue;
    const square = g.dot(slopes, slopes);
    const force = g.make("sqrt", square);
    if (force.op === "sqrt") p.squares.push(square);
    const [atCentre] = p.without([p.objective], members);
    p.potentials[0] = g.add(
      atCentre,
      g.mul(radius, g.sub(g.mul(g.mul(0.5, h), radius), force)),
    );
    const ratio = g.select(g.make("eq", force, 0), 0, g.div(radius, force));
    p.kinks = p.kinks.filter((other) => other !== kink);
    p.replace(members, slopes.map((slope) => g.neg(g.mul(ratio, slope))));
    p.unknowns.push({ input: radius, lower: g.zero });
  }
}
