import { jacobian } from "../graph/forward.ts";
import type { Node } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";
import { FAINT } from "../graph/removable.ts";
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

/** The tangent has radius / force in it, which an iteration does not resolve if the force is rounding. */
function offsetNearCentre({ g, strainSize }: Problem, force: Node): Node {
  const faint = g.mul(g.mul(1e-9, g.input("modulus")), strainSize);
  return g.select(g.make("lt", force, faint), g.mul(1e-7, strainSize), 0);
}

/** The size of the force −`slopes`, and the increments of length `radius` along it. */
function alongForce(
  p: Problem,
  slopes: readonly Node[],
  radius: Node,
): { force: Node; flow: Node[] } {
  const { g } = p;
  const last = slopes.at(-1)!;
  if (slopes.length === 1) {
    const sign = g.select(g.make("lt", last, 0), 1, -1);
    return { force: g.make("abs", last), flow: [g.mul(sign, radius)] };
  }
  // A flow with no threshold needs a direction where its force vanishes.
  const plain = g.dot(slopes, slopes);
  const faint = g.select(g.make("eq", plain, 0), FAINT, 0);
  const tilt = g.mul(faint, g.mul(2, last));
  const square = g.add(g.add(plain, tilt), FAINT * FAINT);
  const force = g.make("sqrt", square);
  if (force.op === "sqrt") p.squares.push(square);
  p.offsets.push(offsetNearCentre(p, force));
  const ratio = g.div(radius, force);
  return {
    force,
    flow: slopes.with(-1, g.add(last, faint))
      .map((slope) => g.neg(g.mul(ratio, slope))),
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
    const { force, flow } = alongForce(p, slopes, radius);
    const [atCentre] = p.without([p.objective], members);
    p.potentials[0] = g.add(
      atCentre,
      g.mul(radius, g.sub(g.mul(g.mul(0.5, h), radius), force)),
    );
    p.kinks = p.kinks.filter((other) => other !== kink);
    p.replace(members, flow);
    p.unknowns.push({ input: radius, lower: g.zero });
  }
}
