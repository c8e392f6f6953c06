import { dependents, inOrder, type Node } from "./node.ts";
import { evaluate } from "./rewrite.ts";

const TRIALS = 4;

/** A number in [0, 1) that looks random but is the same in every run. */
export function scatter(a: number, b: number): number {
  let h = Math.imul(a + 1, 0x9e3779b1) ^ Math.imul(b + 1, 0x85ebca77);
  h = Math.imul(h ^ (h >>> 15), 0x2c1b3c6d);
  h = Math.imul(h ^ (h >>> 12), 0x297a2d39);
  return ((h ^ (h >>> 15)) >>> 0) / 2 ** 32;
}

/**
 * A value for each input, in general position, in trial number `trial`. At
 * `distance` 0 it gives the reference state, and by default strains of a few %.
 */
export type Sampler = (input: Node, trial: number, distance?: number) => number;

/**
 * How two lists of nodes compare at a few points in general position. That they
 * are alike there proves nothing: see `prove.ts`.
 */
export function compareAtSamples(
  a: readonly Node[],
  b: readonly Node[],
  sample: Sampler,
): "different" | "alike" | "undefined" {
  if (a.every((node, k) => node === b[k])) return "alike";
  const roots = [...a, ...b];
  const varying = dependents(
    roots,
    ({ role }) => !!role && role !== "parameter",
  );
  const tests = inOrder(roots, ({ op }) => op === "hold")
    .filter((node) =>
      (node.op === "lt" || node.op === "le") && varying.has(node)
    );
  let evidence = false;
  for (let trial = 0; trial < TRIALS * (tests.length > 0 ? 3 : 1); trial++) {
    // Samples stay near the reference state, so later trials force the other branches.
    const forced = tests.map((test) =>
      [test, (trial + Math.round(scatter(test.id, trial >> 1))) % 2] as const
    );
    const values = evaluate(
      roots,
      (input) => sample(input, trial),
      new Map(trial < TRIALS ? [] : forced),
    );
    if (!values.every(Number.isFinite)) continue;
    const size = values.reduce((most, v) => Math.max(most, Math.abs(v)), 0);
    const differs = (_: Node, k: number): boolean =>
      Math.abs(values[k] - values[a.length + k]) > 1e-11 * size;
    if (a.some(differs)) return "different";
    evidence = true;
  }
  return evidence ? "alike" : "undefined";
}
