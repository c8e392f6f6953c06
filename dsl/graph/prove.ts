// Identities that hold for all values of all inputs, up to the rounding of
// constants, wherever both sides are defined. False only means "not proved".

import { fingerprint, refuted } from "./fingerprint.ts";
import type { Node } from "./node.ts";
import { monomial, type Term } from "./polynomial.ts";
import { Prover } from "./prover.ts";

export { provedNonNegative } from "./sign.ts";

/** The effort that a proof may take, and what each further entry adds to it. */
const [BUDGET, BUDGET_OF_ENTRY] = [200_000, 2000];

/** What folding constants may leave, beside the like terms of a tensor's other entries. */
const RESIDUE = 1e-13;

/** Whether two tensors are the same function. Their entries should be of one kind. */
export function provedEqual(a: readonly Node[], b: readonly Node[]): boolean {
  const open = [...a.keys()].filter((k) => a[k] !== b[k]);
  if (open.length === 0) return true;
  const scale = [...a, ...b].reduce(
    (most, node) => Math.max(most, Math.abs(fingerprint(node).value) || 0),
    0,
  );
  if (open.some((k) => refuted(a[k], b[k], scale))) return false;
  const prover = new Prover(BUDGET + BUDGET_OF_ENTRY * open.length);
  const first = open.findIndex((k) =>
    refuted(a[k], b[k]) || !prover.equal(a[k], b[k])
  );
  return first < 0 || equalButForResidues(prover, a, b, open.slice(first));
}

export function provedZero(nodes: readonly Node[]): boolean {
  if (nodes.some((node) => refuted(node))) return false;
  const prover = new Prover(BUDGET + BUDGET_OF_ENTRY * nodes.length);
  return nodes.every((node) => prover.equal(node));
}

/**
 * Where the graph has folded constants that cancel, an entry that should be 0 is
 * 1e-11 x, say. That is rounding only if another entry has a term like 1e5 x.
 */
function equalButForResidues(
  prover: Prover,
  a: readonly Node[],
  b: readonly Node[],
  open: readonly number[],
): boolean {
  const expansions = new Map<Node, Term[]>();
  const sizes = new Map<string, number>();
  for (const node of new Set([...a, ...b])) {
    const terms = prover.expanded(node);
    if (!terms?.every((one) => Number.isFinite(one.magnitude))) return false;
    expansions.set(node, terms);
    for (const one of terms) {
      const key = monomial(one);
      sizes.set(key, Math.max(sizes.get(key) ?? 0, Math.abs(one.coefficient)));
    }
  }
  return open.every((k) => {
    const gaps = new Map<string, number>();
    for (const [node, sign] of [[a[k], 1], [b[k], -1]] as const) {
      for (const one of expansions.get(node)!) {
        const key = monomial(one);
        gaps.set(key, (gaps.get(key) ?? 0) + sign * one.coefficient);
      }
    }
    return [...gaps].every(([key, gap]) =>
      Math.abs(gap) <= RESIDUE * sizes.get(key)!
    ) || prover.equal(a[k], b[k]);
  });
}
