import { derivative, isOpaque } from "../graph/forward.ts";
import {
  dependents,
  inOrder,
  isConstant,
  type Node,
  reads,
} from "../graph/node.ts";
import { provedEqual, provedNonNegative, provedZero } from "../graph/prove.ts";
import { rewrite, substitute } from "../graph/rewrite.ts";
import {
  signFromRest,
  signOf,
  vanishesAtRest,
  withoutCancelled,
} from "./linear.ts";
import type { Problem } from "./problem.ts";
import { completeSquares, type Square, writtenSquares } from "./squares.ts";

/** A node as a function of one root: `rebuild(√form)`. */
interface Rooted {
  readonly form: Node;
  /** If the form is the square of a scalar, that scalar. */
  readonly signed?: Node;
  readonly rebuild: (root: Node, signed: Node) => Node;
}

function asRooted(p: Problem, node: Node): Rooted | undefined {
  const { g } = p;
  const [a, b] = node.args;
  const of = (written: Node, rebuild: Rooted["rebuild"]): Rooted => {
    const signed = withoutCancelled(p, written);
    return { form: g.mul(signed, signed), signed, rebuild };
  };
  const positive = (root: Node, signed: Node): Node =>
    g.mul(0.5, g.add(root, signed));
  switch (node.op) {
    case "sqrt":
      return { form: a, rebuild: (root) => root };
    case "abs":
      return of(a, (root) => root);
    case "max":
      return of(
        g.sub(a, b),
        (root, signed) => g.add(b, positive(root, signed)),
      );
    case "min":
      return of(
        g.sub(b, a),
        (root, signed) => g.sub(b, positive(root, signed)),
      );
    case "pow":
      if (isConstant(b) && Number.isInteger(b.value)) return undefined;
      return { form: a, rebuild: (root) => g.make("pow", root, g.mul(2, b)) };
    default:
      return undefined;
  }
}

/**
 * Whether the objective may have a convex corner there, in which a minimum can sit. Lifting is
 * exact either way, so a sample only saves its cost: the residual would find a corner that is missed.
 */
function mayBeCorner(p: Problem, node: Node): boolean {
  const { g } = p;
  const past = g.input("scratch");
  const base = node.op === "max" || node.op === "min" ? node.args[1] : g.zero;
  const stand = node.op === "min" ? g.sub(base, past) : g.add(base, past);
  const [objective] = substitute(g, [p.objective], [node], [stand]);
  // A power of the excess is taken to start flat.
  const [slope] = rewrite(
    g,
    p.without([derivative(g, objective, past)], [past]),
    ({ op, args }) => op === "pow" && args[0] === g.zero ? g.zero : undefined,
  );
  if (provedZero([slope]) || provedNonNegative(g.neg(slope))) return false;
  const samples = [0, 1, 2].map((trial) => p.sample([slope], trial)[0]);
  return reads([slope], "time", "position") || !samples.some((one) => one < 0);
}

/** Makes the terms of a sum of squares unknowns of their own, tied by equations. */
function bySlack(p: Problem, terms: readonly Node[]): Node {
  const distinct = Map.groupBy(terms, (term) => term);
  const members = [...distinct].map(([term, copies]) => {
    const slack = p.addUnknown();
    p.equalities.push(p.g.sub(slack, p.g.mul(Math.sqrt(copies.length), term)));
    return slack;
  });
  return p.addKink(members);
}

/** The radius of the kink that has exactly these members, if they allow one. */
function radiusOf(p: Problem, members: readonly Node[]): Node | undefined {
  const known = p.kinkOf(members[0]);
  if (known) {
    const same = known.members.length === members.length &&
      members.every((member) => known.members.includes(member));
    return same ? known.radius : undefined;
  }
  const allowed = members.length === 1 ||
    members.every((member) => p.isLoose(member));
  return allowed ? p.addKink(members) : undefined;
}

/**
 * √(Σ squares) as a multiple of a kink's radius. An anisotropic metric becomes
 * the Euclidean one by a change of unknowns, which is returned with it.
 */
function rootOf(
  p: Problem,
  squares: readonly Square[],
  support: readonly Node[],
): { root: Node; from: Node[]; to: Node[] } {
  const { g } = p;
  const members = squares.map(({ pivot }) => support[pivot]);
  const weights = squares.map(({ weight }) => weight);
  const scale = g.make("sqrt", weights[0]);
  const ratios = weights.map((weight) =>
    g.make("sqrt", g.div(weight, weights[0]))
  );
  const isRound =
    squares.every(({ row }) => row.every((entry) => entry === g.zero)) &&
    provedEqual(weights, weights.map(() => weights[0]));
  const radius = isRound && radiusOf(p, members);
  if (radius) return { root: g.mul(scale, radius), from: [], to: [] };
  const fixed = p.areFixed(
    squares.flatMap(({ weight, row }) => [weight, ...row]),
  );
  if (!fixed || !members.every((member) => p.isLoose(member))) {
    const terms = squares.map(({ row }, k) =>
      g.mul(ratios[k], g.add(members[k], g.dot(row, support)))
    );
    return { root: g.mul(scale, bySlack(p, terms)), from: [], to: [] };
  }
  const fresh = members.map(() => p.addUnknown());
  const solved = [...support];
  for (let k = squares.length - 1; k >= 0; k--) {
    solved[squares[k].pivot] = g.sub(
      g.div(fresh[k], ratios[k]),
      g.dot(squares[k].row, solved),
    );
  }
  const to = squares.map(({ pivot }) => solved[pivot]);
  return { root: g.mul(scale, p.addKink(fresh)), from: members, to };
}

/** Replaces a node by a smooth function of a kink's radius, if it is a kink. */
function lift(p: Problem, node: Node): boolean {
  const { g } = p;
  const rooted = asRooted(p, node);
  if (!rooted) return false;
  const { form, signed, rebuild } = rooted;
  const ofRates = vanishesAtRest(p, signed ?? form);
  const sign = ofRates && signed && signFromRest(p, signed);
  if (sign) {
    p.replace([node], [rebuild(g.mul(sign, signed), signed)]);
    return true;
  }
  if (!ofRates && (node.op === "pow" || !mayBeCorner(p, node))) return false;
  const support = p.supportOf([form]);
  const squares = ofRates ? completeSquares(p, form, support) : undefined;
  if (squares?.length) {
    const { root, from, to } = rootOf(p, squares, support);
    // A multiple of one unknown is rebuilt so that pos(x) is exactly 0 for x < 0.
    const [only] = support;
    const slope = signed && support.length === 1 &&
      p.kinkOf(only)?.members.every((member) => member === only) &&
      derivative(g, signed, only);
    p.replace([node], [
      slope
        ? rebuild(
          g.mul(g.mul(signOf(p, slope), slope), p.kinkOf(only)!.radius),
          g.mul(slope, only),
        )
        : rebuild(root, signed ?? g.zero),
    ]);
    p.replace(from, to);
    return true;
  }
  const terms = signed
    ? [signed]
    : node.op === "sqrt" && writtenSquares(p, form);
  if (!terms) return false;
  const radius = bySlack(p, terms);
  p.replace([node], [rebuild(radius, p.kinkOf(radius)!.members[0])]);
  return true;
}

/** Finds every `abs`, `norm`, `pos`, `min` and `max` that the minimum may sit on. */
export function liftKinks(p: Problem): void {
  const smooth = new Set<Node>();
  const isUnknown = ({ role }: Node): boolean => role === "unknown";
  search: while (true) {
    const moving = dependents(p.conditions, isUnknown);
    for (const node of inOrder(p.conditions, isOpaque)) {
      if (!moving.has(node) || smooth.has(node)) continue;
      if (lift(p, node)) continue search;
      smooth.add(node);
    }
    return;
  }
}
