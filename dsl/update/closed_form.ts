import type { Node } from "../graph/node.ts";
import { provedEqual } from "../graph/prove.ts";
import { gradient } from "../graph/reverse.ts";
import { substitute } from "../graph/rewrite.ts";
import type { Problem, Unknown } from "./problem.ts";
import { quadraticIn } from "./radial.ts";

/** A step whose results are expressions of the strain and the old states. */
export interface ExplicitStep {
  readonly potential: Node;
  readonly stress: readonly Node[];
  readonly states: readonly Node[];
  /** The potential's derivatives by the fields, then by their gradients. */
  readonly forces: readonly Node[];
  /** One entry for an incompressible material, else none. */
  readonly volumeChange: readonly Node[];
  /** The step where every unknown is held at a threshold, and the condition for that. */
  readonly elastic?: { readonly when: Node; readonly step: ExplicitStep };
}

/** The bounds of an unknown. In an instantaneous step, a dissipative one cannot move. */
export function boundsOf(
  p: Problem,
  { input, lower, upper }: Unknown,
): [Node, Node] {
  const { g } = p;
  const dissipative = p.supportOf([p.potentials[1]]);
  const pinned = dissipative.includes(input) ||
    dissipative.includes(p.kinkOf(input)?.radius!);
  const instant = pinned ? g.make("eq", g.input("dt"), 0) : g.zero;
  return [
    g.select(instant, 0, lower ?? -Infinity),
    g.select(instant, 0, upper ?? Infinity),
  ];
}

/** Where slope × x + curvature × x²/2 leads from 0. Without curvature it runs downhill for ever. */
function vertexOf(p: Problem, slope: Node, curvature: Node): Node {
  const { g } = p;
  const convex = g.make("lt", 0, curvature);
  // The same in fewer operations, but for a NaN at no slope, should the curvature be lost.
  if (curvature.uniform && p.sample([convex])[0]) {
    const lost = g.select(g.make("eq", g.input("dt"), 0), 0, Infinity);
    return g.neg(g.mul(g.select(convex, g.div(1, curvature), lost), slope));
  }
  const runaway = g.select(
    g.make("eq", slope, 0),
    0,
    g.select(g.make("lt", slope, 0), Infinity, -Infinity),
  );
  return g.select(
    convex,
    g.div(g.neg(slope), g.select(convex, curvature, 1)),
    runaway,
  );
}

/** The nearest value within an unknown's bounds; NaN if they leave no room. */
function clamped(p: Problem, value: Node, unknown: Unknown): Node {
  const { g } = p;
  const [lower, upper] = boundsOf(p, unknown);
  const above = g.select(g.make("le", value, lower), lower, value);
  const within = g.select(g.make("le", upper, above), upper, above);
  return unknown.lower && unknown.upper
    ? g.select(g.make("le", lower, upper), within, NaN)
    : within;
}

/**
 * The objective's gradient, with each radial return's share as a number times
 * the gradient of its squared force. The tangent is of rank one in that vector.
 */
function slopesOf(p: Problem, variables: readonly Node[]): Node[] {
  const { g } = p;
  const squares = [...new Set(p.squares)];
  const slopes = gradient(g, p.objective, [...variables, ...squares]);
  const factors = slopes.splice(variables.length);
  const normals = squares.map((square) => gradient(g, square, variables));
  return slopes.map((slope, k) =>
    g.add(slope, g.dot(factors, normals.map((normal) => normal[k])))
  );
}

/**
 * The exact minimum of a problem that is a parabola in each unknown. The stress
 * is the objective's derivative at fixed unknowns, and differentiating that
 * through the solution gives the consistent tangent.
 */
export function solveInClosedForm(
  p: Problem,
  volumeChange: readonly Node[],
): ExplicitStep | undefined {
  const { g, unknowns, material: { strain } } = p;
  if (p.kinks.length + p.equalities.length + p.frozen.length > 0) {
    return undefined;
  }
  const inputs = unknowns.map(({ input }) => input);
  const quadratic = quadraticIn(p, inputs);
  if (!quadratic) return undefined;
  const { slopes, curvature } = quadratic;
  const diagonal = curvature.flatMap((row, i) =>
    row.map((h, j) => i === j ? h : g.zero)
  );
  if (!provedEqual(curvature.flat(), diagonal)) return undefined;
  const solution = unknowns.map((unknown, k) =>
    clamped(p, vertexOf(p, slopes[k], curvature[k][k]), unknown)
  );
  const forces = slopesOf(p, [...strain, ...p.fieldInputs]);
  const stress = p.conjugates(forces.splice(0, strain.length));
  const stepAt = (values: readonly Node[]): ExplicitStep => {
    const [potential, ...rest] = substitute(
      g,
      [p.objective, ...stress, ...forces, ...p.states],
      inputs,
      values,
    );
    return {
      potential,
      stress: rest.splice(0, strain.length),
      forces: rest.splice(0, forces.length),
      states: rest,
      volumeChange,
    };
  };
  const step = stepAt(solution);
  if (unknowns.length === 0 || unknowns.some(({ lower }) => lower !== g.zero)) {
    return step;
  }
  const when = solution.map((value) => g.make("le", value, 0)).reduce((a, b) =>
    g.make("and", a, b)
  );
  return { ...step, elastic: { when, step: stepAt(inputs.map(() => g.zero)) } };
}
