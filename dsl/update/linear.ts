import { jacobian } from "../graph/forward.ts";
import { dependents, type Node } from "../graph/node.ts";
import { provedEqual, provedNonNegative, provedZero } from "../graph/prove.ts";
import type { Problem } from "./problem.ts";

/** Whether these are polynomials in `inputs`, of at most this degree as they are written. */
export function hasDegree(
  roots: readonly Node[],
  inputs: readonly Node[],
  highest: number,
): boolean {
  const degrees = new Map<Node, number>();
  for (const node of dependents(roots, (node) => inputs.includes(node))) {
    const [a = 0, b = 0, c = 0] = node.args.map((arg) => degrees.get(arg) ?? 0);
    const degree = node.op === "input"
      ? 1
      : node.op === "mul"
      ? a + b
      : ["add", "sub", "neg"].includes(node.op)
      ? Math.max(a, b)
      : node.op === "div" && b === 0
      ? a
      : node.op === "select" && a === 0
      ? Math.max(b, c)
      : Infinity;
    if (degree > highest) return false;
    degrees.set(node, degree);
  }
  return true;
}

/** Whether a function of the unknowns is proved to be zero while they are. */
export function vanishesAtRest(p: Problem, node: Node): boolean {
  return provedZero(p.without([node], p.supportOf([node])));
}

/** Whether `node` is proved to be no more than the rounding of the constants in `scale`. */
export function isNegligible(p: Problem, node: Node, scale: Node): boolean {
  return provedZero([node]) || provedEqual([p.g.add(scale, node)], [scale]);
}

/** The slopes of a function that is linear in the unknowns, by those in its support. They are fixed for a step. */
export function slopesOfLinear(
  p: Problem,
  node: Node,
  support: readonly Node[],
): Node[] | undefined {
  if (!hasDegree([node], support, 1)) return undefined;
  const [slopes] = jacobian(p.g, [node], support);
  return p.areFixed(slopes) ? slopes : undefined;
}

/** A linear function without the unknowns that cancel in it. Any other is left as it is. */
export function withoutCancelled(p: Problem, node: Node): Node {
  const support = p.supportOf([node]);
  const slopes = support.length > 1 && slopesOfLinear(p, node, support);
  if (!slopes) return node;
  const { ratios } = asMultiples(p, slopes) ?? {};
  return p.without([node], support.filter((_, k) => ratios?.[k] === 0))[0];
}

/** Nodes as numbers times one `factor`. A sample suggests the numbers, and a proof confirms them. */
export function asMultiples(
  p: Problem,
  nodes: readonly Node[],
): { factor: Node; ratios: number[] } | undefined {
  const { g } = p;
  const values = p.sample(nodes);
  const largest = Math.max(...values.map(Math.abs));
  if (!(largest > 0 && largest < Infinity)) return undefined;
  const at = values.findIndex((value) => Math.abs(value) === largest);
  const factor = g.mul(Math.sign(values[at]), nodes[at]);
  const ratios = values.map((value) =>
    Math.abs(value) < 1e-14 * largest ? 0 : value / largest
  );
  const holds = nodes.every((node, k) =>
    isNegligible(p, g.sub(node, g.mul(ratios[k], factor)), factor)
  );
  return holds ? { factor, ratios } : undefined;
}

/**
 * The slopes of a linear function along each way that the unknowns can leave rest,
 * if all are one-sided: radii, and unknowns that cannot be negative.
 */
function slopesFromRest(p: Problem, node: Node): Node[] | undefined {
  const { g } = p;
  const support = p.supportOf([node]);
  const slopes = slopesOfLinear(p, node, support);
  if (!slopes) return undefined;
  const slopeOf = (input: Node): Node =>
    slopes[support.indexOf(input)] ?? g.zero;
  const ways = support.map((input) => {
    const { members = [], radius } = p.kinkOf(input) ?? {};
    if (members.length !== 1) {
      const oneSided = input === radius || p.unknown(input)?.lower === g.zero;
      return oneSided ? [slopeOf(input)] : undefined;
    }
    const [even, odd] = [slopeOf(radius!), slopeOf(members[0])];
    const forwards = p.unknown(members[0])?.lower === g.zero;
    return [g.add(even, odd), ...(forwards ? [] : [g.sub(even, odd)])];
  });
  return ways.every((way) => way !== undefined) ? ways.flat() : undefined;
}

/** A node s for which s × (node − its value at rest) is proved never to be negative. It is 1 or −1. */
export function signFromRest(p: Problem, node: Node): Node | undefined {
  const { g } = p;
  const slopes = slopesFromRest(p, node);
  if (!slopes) return undefined;
  for (const sign of [1, -1]) {
    if (slopes.every((slope) => provedNonNegative(g.mul(sign, slope)))) {
      return g.constant(sign);
    }
  }
  const { factor, ratios } = asMultiples(p, slopes) ?? {};
  const sign = [1, -1].find((s) => ratios?.every((ratio) => s * ratio >= 0));
  return sign === undefined ? undefined : g.mul(sign, signOf(p, factor!));
}

/** 1 or −1: a constant where that is proved. */
export function signOf({ g }: Problem, node: Node): Node {
  if (provedNonNegative(node)) return g.one;
  if (provedNonNegative(g.neg(node))) return g.constant(-1);
  return g.select(g.make("lt", node, 0), -1, 1);
}
