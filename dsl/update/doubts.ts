import { GraphTooLarge, withinEffort } from "../graph/effort.ts";
import { split } from "../graph/matrix.ts";
import { inOrder, type Node } from "../graph/node.ts";
import { scatter } from "../graph/probe.ts";
import { gradient } from "../graph/reverse.ts";
import { evaluate } from "../graph/rewrite.ts";
import { previousOf, strainPairs } from "../kinematics.ts";
import { MOST } from "../limits.ts";
import type { Material } from "../material.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { componentName } from "../voigt.ts";
import { simplifyConstraints } from "./constraints.ts";
import { poseProblem } from "./increments.ts";
import { typicalModulus } from "./modulus.ts";
import { atOnePoint } from "./restate.ts";

const SAMPLES = 60;
/** So short a step that the states themselves hardly change in it. */
const INCREMENT = 1e-6;

/** Values of inputs. The rest are those of the reference state. */
type Point = ReadonlyMap<Node, number>;

function valuesAt(
  { sample }: Material,
  nodes: readonly Node[],
  point: Point,
): number[] {
  return evaluate(nodes, (input) => {
    if (point.has(input)) return point.get(input)!;
    return input.role === "time" ? 0 : sample(input, 0, 0);
  });
}

function short(value: number): number {
  return Number(value.toPrecision(4));
}

function show(values: readonly number[], shape: readonly number[]): string {
  if (shape.length === 0) return String(short(values[0]));
  return `[${
    split(values, shape[0]).map((part) => show(part, shape.slice(1))).join(", ")
  }]`;
}

function frameDependence(
  material: Material,
  modulus: number,
): string | undefined {
  const { kinematics, strain, energy, size } = material;
  if (kinematics !== "finite") return undefined;
  const energyAt = (F: number[]): number =>
    valuesAt(
      material,
      [energy],
      new Map(F.map((entry, k) => [strain[k], entry])),
    )[0];
  for (let trial = 0; trial < SAMPLES / 4; trial++) {
    const F = strainPairs(kinematics, size).map(([i, j], k) =>
      Number(i === j) +
      Math.round(40 * (scatter(trial, k) - 0.5)) / 100 / (1 + trial % 5)
    );
    const axis = size === 2 ? 2 : 2 - trial % 3;
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    const [cos, sin] = [Math.sqrt(3) / 2, 0.5];
    const turned = strainPairs(kinematics, size).map(([i, j], k) =>
      i === a
        ? cos * F[k] - sin * F[b * size + j]
        : i === b
        ? cos * F[k] + sin * F[a * size + j]
        : F[k]
    );
    const [before, after] = [energyAt(F), energyAt(turned)];
    if (Math.abs(after - before) > 1e-9 * (modulus + Math.abs(before))) {
      return `the energy is not frame-indifferent: it is ${
        short(before)
      } at F = ${show(F, [size, size])}, but ${
        short(after)
      } once that is turned by 30 deg about axis ${axis + 1}`;
    }
  }
  return undefined;
}

function stressAtRest(material: Material, modulus: number): string | undefined {
  const { graph: g, energy, strain, volumeChange, kinematics, size } = material;
  const slopes = (node: Node): number[] =>
    valuesAt(
      material,
      gradient(g, node, strain.filter(({ role }) => role !== "efield")),
      new Map(),
    );
  const product = (a: number[], b: number[]): number =>
    a.reduce((sum, v, k) => sum + v * b[k], 0);
  let stress = slopes(energy);
  if (volumeChange) {
    // The pressure takes up any part along the constraint.
    const normal = slopes(volumeChange);
    const pressure = product(stress, normal) / product(normal, normal);
    stress = stress.map((value, k) => value - pressure * normal[k]);
  }
  const sizes = stress.map(Math.abs);
  const worst = sizes.indexOf(Math.max(...sizes));
  if (!(sizes[worst] > 1e-9 * modulus)) return undefined;
  const [name, rest] = kinematics === "small"
    ? ["sig", "eps = 0"]
    : ["P", "F = I"];
  const component = componentName(name, strainPairs(kinematics, size)[worst]);
  return `the reference state carries stress: ${component} = ${
    short(stress[worst])
  } at ${rest}`;
}

/** Samples the dissipation over the rates that the `require` lines and bounds admit. */
function dissipationFaults(material: Material): string[] {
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

function findingsOf(material: Material): (string | undefined)[] {
  try {
    return withinEffort(MOST.kernelEffort, () => {
      const modulus = typicalModulus(material);
      return [
        frameDependence(material, modulus),
        stressAtRest(material, modulus),
        ...dissipationFaults(material),
      ];
    });
  } catch (error) {
    if (!(error instanceof GraphTooLarge)) throw error;
    return ["the physics is not checked: the material is too large to sample"];
  }
}

/** Warnings of physics that is probably not what was meant, each with a witness. */
export function doubtsAbout(materials: readonly Material[]): Diagnostic[] {
  const seen = new Set<string>();
  return materials.map(atOnePoint).flatMap((material) => {
    const { name, span } = material;
    return findingsOf(material)
      .flatMap((finding): Diagnostic[] => {
        const kind = `${span.source.file} ${name} ${finding?.split(":")[0]}`;
        if (!finding || seen.has(kind)) return [];
        seen.add(kind);
        const hint =
          "this check works from samples: it can find a fault, but cannot prove that there is none";
        return [{
          severity: "warning",
          span,
          message: `in '${name}', ${finding}`,
          hint,
        }];
      });
  });
}
