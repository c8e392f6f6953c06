import { exert } from "./effort.ts";
import type { Operation } from "./operations.ts";

/** Inputs that are the same for every point of a batch. */
const UNIFORM_ROLES = [
  "parameter",
  "time",
  "dt",
  "rotation",
  "pace",
  "modulus",
  "penalty",
  "fieldScale",
] as const;

/** What an input stands for. With an index, it identifies the input. */
export type Role =
  | (typeof UNIFORM_ROLES)[number]
  | "strain"
  | "deformation"
  | "efield"
  | "auxiliary"
  | "coupled"
  | "previous"
  | "field"
  | "gradient"
  | "flux"
  | "force"
  | "sampled"
  | "position"
  | "grain"
  | "pressure"
  | "direction"
  | "state"
  | "old"
  | "rate"
  | "unknown"
  | "frozen"
  | "multiplier"
  | "stiffening"
  | "ceiling"
  | "scratch";

export function isUniformRole(role: Role): boolean {
  return (UNIFORM_ROLES as readonly Role[]).includes(role);
}

/** One scalar, or one truth value. Equal expressions are the same object. */
export interface Node {
  readonly id: number;
  readonly op: Operation | "constant" | "input";
  readonly args: readonly Node[];
  /** A constant's value, or an input's index. */
  readonly value: number;
  readonly role?: Role;
  /** Whether it reads uniform inputs only, and so can leave a loop over points. */
  readonly uniform: boolean;
}

export function isConstant(node: Node, value?: number): boolean {
  return node.op === "constant" &&
    (value === undefined || node.value === value);
}

/** All that `roots` are made of, arguments first. It does not look inside a `leaf`. */
export function inOrder(
  roots: readonly Node[],
  leaf?: (node: Node) => boolean,
): Node[] {
  const order: Node[] = [];
  const seen = new Set<Node>();
  const path: Node[] = [];
  const next: number[] = [];
  const enter = (node: Node): void => {
    if (seen.has(node)) return;
    seen.add(node);
    path.push(node);
    next.push(leaf?.(node) ? node.args.length : 0);
  };
  for (const root of roots) {
    enter(root);
    while (path.length > 0) {
      const top = path.length - 1;
      if (next[top] < path[top].args.length) enter(path[top].args[next[top]++]);
      else {
        order.push(path.pop()!);
        next.pop();
      }
    }
  }
  exert(order.length);
  return order;
}

/** The nodes under `roots` that are, or are computed from, a `source`. */
export function dependents(
  roots: readonly Node[],
  source: (node: Node) => boolean,
): Set<Node> {
  const found = new Set<Node>();
  for (const node of inOrder(roots, source)) {
    if (source(node) || node.args.some((arg) => found.has(arg))) {
      found.add(node);
    }
  }
  return found;
}

/** Whether any of `roots` reads an input with one of `roles`. */
export function reads(roots: readonly Node[], ...roles: Role[]): boolean {
  return inOrder(roots).some(({ role }) => role && roles.includes(role));
}
