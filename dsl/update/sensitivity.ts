/**
 * Makes a step's tangent hold its sensitivities too. Each varied parameter gets a
 * further driven variable, which stays at zero. Along it the parameter moves at
 * unit rate, and the step's history at rates that the caller gives as `seeds`. The
 * new states join the stress, so that the tangent has their derivatives as well.
 */
import { jacobian } from "../graph/forward.ts";
import type { Node } from "../graph/node.ts";
import { scatter } from "../graph/probe.ts";
import { substitute } from "../graph/rewrite.ts";
import { previousOf } from "../kinematics.ts";
import type { Material } from "../material.ts";
import type { ExplicitStep } from "./closed_form.ts";
import type { IterativeStep } from "./iterative.ts";

type Step = ExplicitStep | IterativeStep;

/**
 * The side of the tangent. Its columns are the strains, the pressure over the
 * modulus and the varied parameters; its rows the stresses, the change of volume
 * and the new states. The shorter list is padded.
 */
export function sensitiveSize(
  { strain, states }: Material,
  varied: number,
): number {
  return strain.length + 1 + Math.max(varied, states.length);
}

/** The seeds follow the parameters: for each old state, then each old strain, one for each varied parameter. */
export function seedCount(
  { strain, states }: Material,
  varied: number,
): number {
  return (states.length + strain.length) * varied;
}

/** What the local solver holds fixed, but which moves with the parameters: active bounds and power laws. */
function heldParts(
  { graph: g }: Material,
  step: IterativeStep,
  change: (node: Node) => Node,
): [Node, Node][] {
  const { variables, unknownCount, kinks, lower, upper, powers } = step;
  const shifts = variables.slice(0, unknownCount).map((u, k) =>
    g.select(
      g.make("le", u, lower[k]),
      change(lower[k]),
      g.select(g.make("le", upper[k], u), change(upper[k]), 0),
    )
  );
  let first = 0;
  const radii = kinks.flatMap((members, k): [Node, Node][] => {
    const at = (first += members) - members;
    const sign = g.select(g.make("lt", variables[at], 0), -1, 1);
    return members === 1
      ? [[variables[unknownCount + k], g.mul(sign, shifts[at])]]
      : [];
  });
  const laws = powers.flatMap(({ value, slope, base, exponent }) => {
    const growth = g.mul(g.make("log", base), change(exponent));
    const steepening = g.sum([
      growth,
      g.div(change(exponent), exponent),
      g.mul(g.sub(exponent, 1), g.div(change(base), base)),
    ]);
    const rate = (node: Node, relative: Node): [Node, Node] => [
      node,
      g.select(g.make("eq", node, 0), 0, g.mul(node, relative)),
    ];
    return [rate(value, growth), rate(slope, steepening)];
  });
  return [
    ...shifts.map((shift, k): [Node, Node] => [variables[k], shift]),
    ...radii,
    ...laws,
  ];
}

/** `varied` indexes the material's `parameterValues`. */
export function withSensitivities(
  material: Material,
  step: Step,
  varied: readonly number[],
): { material: Material; step: Step } {
  const { graph: g, strain, states, parameterValues } = material;
  const added = sensitiveSize(material, varied.length) - strain.length;
  const extra = g.inputs("coupled", added, strain.length);
  const amplitudes = extra.slice(1, 1 + varied.length);
  const seeds = g.inputs(
    "parameter",
    seedCount(material, varied.length),
    parameterValues.length,
  );
  // `delta` is zero, but has the derivative of its argument.
  const nudges = amplitudes.map((one) => g.make("delta", one));
  const history = [
    ...g.inputs("old", states.length),
    ...strain.map((input) => previousOf(g, input)),
  ];
  const inputs: [Node, Node][] = [
    [g.input("pressure"), g.mul(g.input("modulus"), g.make("delta", extra[0]))],
    ...varied.map((k, j): [Node, Node] => [g.input("parameter", k), nudges[j]]),
    ...history.map((input, k): [Node, Node] => [
      input,
      g.dot(seeds.slice(k * varied.length, (k + 1) * varied.length), nudges),
    ]),
  ];
  const moved = (nodes: readonly Node[], by: [Node, Node][]): Node[] =>
    substitute(
      g,
      nodes,
      by.map(([node]) => node),
      by.map(([node, change]) => g.add(node, change)),
    );
  const change = (node: Node): Node =>
    g.dot(jacobian(g, moved([node], inputs), amplitudes)[0], nudges);
  const rows = extra.map((_, k) =>
    (k === 0 ? step.volumeChange[0] : step.states[k - 1]) ?? g.zero
  );
  return {
    material: {
      ...material,
      strain: [...strain, ...extra],
      parameterValues: [...parameterValues, ...seeds.map(() => 0)],
      sample: (input, trial, distance) =>
        seeds.includes(input)
          ? scatter(input.id, trial)
          : material.sample(input, trial, distance),
    },
    step: "stress" in step
      ? {
        ...step,
        elastic: undefined,
        stress: moved([...step.stress, ...rows], inputs),
      }
      : {
        ...step,
        variables: [...step.variables, ...extra],
        slopes: moved([...step.slopes, ...rows], [
          ...inputs,
          ...heldParts(material, step, change),
        ]),
      },
  };
}
