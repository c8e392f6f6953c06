import { inOrder } from "../../graph/node.ts";
import { scatter } from "../../graph/probe.ts";
import { previousOf } from "../../kinematics.ts";
import type { Material } from "../../material.ts";
import { simplifyConstraints } from "../constraints.ts";
import { poseProblem } from "../increments.ts";
import { type Point, SAMPLES, short, show, valuesAt } from "./witness.ts";

/** So short a step that the states themselves hardly change in it. */
const INCREMENT = 1e-6;

/** Samples the dissipation over the rates that the `require` lines and bounds admit. */
export function dissipationFaults(material: Material): string[] {
  const { graph: g, strain, states, outputs } = material;
  if (material.dissipation === g.zero) return [];
  const p = poseProblem(material);
  simplifyConstraints(p, false);
  if (p.equalities.length > 0 && material.equalities.length > 0) return [];
  const rest = valuesAt(material, strain, new Map());
  const strainMatters = inOrder([material.dissipation]).some(({ role }) =>
    role === "previous"
  );
  const bounds = p.unknowns.map(({ lower, upper }) =>
    valuesAt(material, [lower ?? g.constant(-1), upper ?? g.one], new Map())
  );
  const draw = (trial: number): number[] =>
    [...bounds, ...strain.map(() => strainMatters ? [-1, 1] : [0, 0])].map(
      ([lower, upper], k) => {
        const step = INCREMENT * Math.round(20 * scatter(trial, k) - 10) / 10;
        return [step, -step, 0].find((one) => lower <= one && one <= upper) ??
          0;
      },
    );
  const pointOf = (steps: number[], dt: number): Point =>
    new Map([
      [g.input("dt"), dt],
      ...p.unknowns.map(({ input }, k) => [input, steps[k]] as const),
      ...strain.flatMap((input, k) =>
        [[input, rest[k] + steps[bounds.length + k]], [
          previousOf(g, input),
          rest[k],
        ]] as const
      ),
    ]);
  const dissipationAt = (steps: number[], dt: number): number => {
    const [value, ...margins] = valuesAt(material, [
      p.potentials[1],
      ...p.inequalities,
    ], pointOf(steps, dt));
    return margins.every((margin) => margin >= 0) ? value : NaN;
  };
  const describe = (steps: number[], dt: number): string => {
    const reached = valuesAt(material, p.states, pointOf(steps, dt));
    const moved = new Map(
      g.inputs("state", states.length).map((input, k) => [input, reached[k]]),
    );
    const rates = outputs.flatMap(({ name, data, shape }) => {
      const [now, old] = [moved, new Map()].map((point) =>
        valuesAt(material, data, point)
      );
      const rate = now.map((value, k) =>
        Math.round((value - old[k]) / INCREMENT * 1e4) / 1e4 * INCREMENT / dt
      );
      return rate.some((value) => value)
        ? `rate(${name}) = ${show(rate, shape)}`
        : [];
    });
    const flow = steps.slice(bounds.length).map((step) => step / dt);
    if (strainMatters) {
      rates.push(`the strain rates ${show(flow, [flow.length])}`);
    }
    return rates.slice(0, 3).join(", ") || "rest";
  };
  const faults = new Map<string, string>();
  for (let trial = 0; trial < SAMPLES; trial++) {
    const dt = INCREMENT * 10 ** [0, 3, -3, 6, 1, -1][trial % 6];
    const [a, b] = [
      draw(2 * trial),
      draw(2 * trial + 1).map((step) => trial % 5 ? step : 0),
    ];
    const middle = a.map((step, k) => (step + b[k]) / 2);
    const [first, second, between] = [a, b, middle].map((steps) =>
      dissipationAt(steps, dt)
    );
    const margin = 1e-3 * (Math.abs(first) + Math.abs(second));
    if (first < -(margin || 0) && !faults.has("negative")) {
      faults.set(
        "negative",
        `the dissipation is negative: it is ${short(first)} at ${
          describe(a, dt)
        }`,
      );
    }
    if (between > (first + second) / 2 + margin && !faults.has("concave")) {
      faults.set(
        "concave",
        `the dissipation is not convex: it is ${short(first)} at ${
          describe(a, dt)
        } and ${short(second)} at ${describe(b, dt)}, but ${
          short(between)
        } half way between`,
      );
    }
  }
  return [...faults.values()];
}
