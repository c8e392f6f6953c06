// The value of a node at one arbitrary point. It can refute an identity, or
// suggest where to look for a proof. It never confirms one.

import { inOrder, type Node } from "./node.ts";
import { apply } from "./operations.ts";
import { scatter } from "./probe.ts";

export interface Fingerprint {
  readonly value: number;
  /** The rounding error is about this times the machine's precision. */
  readonly magnitude: number;
}

/** Two values differ if they do by more than this share of their magnitudes. */
export const DISTINCT = 1e-9;

const known = new WeakMap<Node, Fingerprint>();

export function fingerprint(root: Node): Fingerprint {
  if (!known.has(root)) {
    for (const node of inOrder([root], (one) => known.has(one))) {
      if (!known.has(node)) known.set(node, measure(node));
    }
  }
  return known.get(root)!;
}

function measure(node: Node): Fingerprint {
  const args = node.args.map((arg) => known.get(arg)!);
  const value = node.op === "constant"
    ? node.value
    : node.op === "input"
    ? 0.1 + 0.3 * scatter(node.id, 0)
    : apply(node.op, args.map((arg) => arg.value));
  return { value, magnitude: magnitudeOf(node, value, args) };
}

function magnitudeOf(
  { op }: Node,
  value: number,
  [a, b, c]: readonly Fingerprint[],
): number {
  switch (op) {
    case "add":
    case "sub":
    case "min":
    case "max":
      return a.magnitude + b.magnitude;
    case "mul":
      return a.magnitude * Math.abs(b.value) + b.magnitude * Math.abs(a.value);
    case "div":
      return (a.magnitude + b.magnitude * Math.abs(value)) / Math.abs(b.value);
    case "neg":
    case "abs":
    case "hold":
      return a.magnitude;
    case "select":
      return (a.value ? b : c).magnitude;
    default:
      return Math.abs(value);
  }
}

/** Whether two nodes differ at the sample, by more than rounding and a share of `scale`. */
export function refuted(a: Node, b?: Node, scale: number = 0): boolean {
  const p = fingerprint(a);
  const q = b ? fingerprint(b) : { value: 0, magnitude: 0 };
  return Math.abs(p.value - q.value) >
    DISTINCT * (p.magnitude + q.magnitude + scale);
}
