// What the checker needs of an expression, such as symmetry, is proved or else
// checked by the kernel. A sample only tells which mistakes to report at once.

import { closeness } from "../graph/closeness.ts";
import { inOrder, type Node } from "../graph/node.ts";
import { compareAtSamples } from "../graph/probe.ts";
import { provedEqual } from "../graph/prove.ts";
import { substitute, thaw } from "../graph/rewrite.ts";
import type { Context } from "./context.ts";

type Entries = readonly Node[];

function halves(nodes: Entries): [Entries, Entries] {
  return [nodes.slice(0, nodes.length / 2), nodes.slice(nodes.length / 2)];
}

function thawed(c: Context, a: Entries, b: Entries): Entries {
  return thaw(c.g, c.frozen, [...a, ...b]);
}

/** Whether two tensors are equal for all values of all inputs. */
export function alwaysEqual(c: Context, a: Entries, b: Entries): boolean {
  return a.every((node, k) => node === b[k]) ||
    provedEqual(...halves(thawed(c, a, b)));
}

/**
 * A condition on the parameters under which two tensors are always equal: true,
 * or that the tensor parameters which are symmetric now stay so.
 */
export function conditionOnParameters(
  c: Context,
  a: Entries,
  b: Entries,
): Node | undefined {
  const { g, mirrors } = c;
  if (alwaysEqual(c, a, b)) return g.one;
  const both = thawed(c, a, b);
  const lower = inOrder(both).filter((node) => mirrors.has(node));
  const upper = lower.map((node) => mirrors.get(node)!);
  if (lower.length === 0) return undefined;
  if (!provedEqual(...halves(substitute(g, both, lower, upper)))) {
    return undefined;
  }
  return lower.map((node, k) => closeness(g, [node], [upper[k]]))
    .reduce((all, one) => g.make("and", all, one));
}

/**
 * What a kernel must check to take two tensors for equal, which is true if that is
 * proved. There is nothing if a sample shows that they differ, or if `optional` and
 * no sample is finite.
 */
export function conditionOfEquality(
  c: Context,
  a: Entries,
  b: Entries,
  { optional = false }: { optional?: boolean } = {},
): Node | undefined {
  const proved = conditionOnParameters(c, a, b);
  if (proved) return proved;
  const seen = compareAtSamples(...halves(thawed(c, a, b)), c.sample);
  if (seen === "different" || seen === "undefined" && optional) {
    return undefined;
  }
  return closeness(c.g, a, b);
}

/** Each entry where `condition` holds, and NaN elsewhere. */
export function guarded(c: Context, condition: Node, entries: Entries): Node[] {
  return entries.map((entry) => c.g.select(condition, entry, NaN));
}
