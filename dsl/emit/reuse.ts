import type { Graph } from "../graph/graph.ts";
import { inOrder, type Node } from "../graph/node.ts";
import type { Operation } from "../graph/operations.ts";
import { Coefficients } from "./coefficients.ts";
import { isLinear, MOST_TERMS, type Sum, Sums, termsOf } from "./sums.ts";

/** A value in two ways: multiplied out, and from the sums that are computed anyway. */
interface Forms {
  readonly full: Sum;
  readonly short: Sum;
}

/**
 * Like `collectTerms`, but builds on the sums that a product or a store needs in
 * any case. A return map meets the same few in many guises: the trial stress is
 * in its energy, its driving force, its stress and its tangent.
 */
export function reuseSums(
  g: Graph,
  roots: readonly Node[],
): Node[] {
  const [sums, coefficients] = [new Sums(g), new Coefficients(g)];
  const order = inOrder(roots, (node) => node.uniform);
  const needed = new Set([
    ...roots,
    ...order.flatMap((node) => node.uniform || isLinear(node) ? [] : node.args),
  ]);
  const forms = new Map<Node, Forms>();
  const rebuilt = new Map<Node, Node>();
  const computed = new Map<string, { full: Sum; node: Node }[]>();

  /** Those with the same terms. */
  const relativesOf = (sum: Sum): { full: Sum; node: Node }[] => {
    const key = termsOf(sum).map(([{ id }]) => id).join();
    if (!computed.has(key)) computed.set(key, []);
    return computed.get(key)!;
  };
  const recalled = (sum: Sum): Sum | undefined => {
    for (const { full, node } of sum.size > 1 ? relativesOf(sum) : []) {
      const [ratio, ...others] = [...sum].map(([term, c]) =>
        coefficients.ratio(c, full.get(term)!)
      );
      if (ratio && others.every((other) => other === ratio)) {
        return sums.scaled(sums.single(node), ratio);
      }
    }
    return undefined;
  };
  /** With one product for all the terms whose coefficients differ at most in sign. */
  const built = (sum: Sum): Node => {
    const groups = new Map<Node, Node>();
    for (const [term, coefficient] of termsOf(sum)) {
      const c = coefficients.canonical(coefficient);
      const [size, signed] =
        c.op === "neg" || c.op === "constant" && c.value < 0
          ? [g.neg(c), g.neg(term)]
          : [c, term];
      groups.set(size, g.add(groups.get(size) ?? g.zero, signed));
    }
    return g.sum([...groups].map(([size, terms]) => g.mul(size, terms)));
  };
  const settle = (node: Node, value: Node, full?: Sum): void => {
    const short = sums.single(value);
    rebuilt.set(node, value);
    forms.set(node, { full: full ?? short, short });
    if (full) relativesOf(full).push({ full, node: value });
  };

  for (const node of order) {
    if (node.uniform || node.op === "input") settle(node, node);
    else if (!isLinear(node)) {
      const args = node.args.map((arg) => rebuilt.get(arg)!);
      settle(node, g.make(node.op as Operation, ...args));
    } else {
      const args = node.args.map((arg) => forms.get(arg)!);
      const full = sums.combined(node, args.map(({ full }) => full));
      const short = recalled(full) ??
        sums.combined(node, args.map(({ short }) => short));
      const best = full.size < short.size ? full : short;
      if (full.size > MOST_TERMS) settle(node, built(best));
      else if (needed.has(node)) settle(node, built(best), full);
      else forms.set(node, { full, short });
    }
  }
  return roots.map((root) => rebuilt.get(root)!);
}
