import { derivative } from "../graph/forward.ts";
import type { Node, Role } from "../graph/node.ts";
import { evaluate, substitute, thaw } from "../graph/rewrite.ts";
import type { Field, Material } from "../material.ts";
import { statesOf } from "./field_laws.ts";
import { fieldInCrystal, vectorInCrystal } from "./frame.ts";
import { typicalModulus } from "./modulus.ts";
import { restate } from "./restate.ts";

/** The variables of one field, by component, as places among the material's. A `value` or `potential` is followed by its gradient. */
export interface Tie {
  readonly field: Field;
  /** The penalty on a unit of the variable `value`, given 1 / h². */
  readonly stiffness: (fineness: number) => number;
  readonly value: readonly (readonly number[])[];
  readonly multiplier: readonly (readonly number[])[];
  /** Only a conserved field has one. */
  readonly potential: readonly (readonly number[])[];
}

/** The largest curvature of the energy in any of some inputs, near the start; or its slope, where it has none. */
function curvatureIn(
  { graph: g, energy, frozen, sample }: Material,
  inputs: readonly Node[],
): number {
  const [whole] = thaw(g, frozen, [energy]);
  const slopes = inputs.map((input) => derivative(g, whole, input));
  const sizes = [
    slopes.map((slope, k) => derivative(g, slope, inputs[k])),
    slopes,
  ].map((nodes) =>
    Math.max(
      0,
      ...[0, 0.1].flatMap((distance) =>
        evaluate(nodes, (input) => sample(input, 0, distance))
      ).map(Math.abs).filter(Number.isFinite),
    )
  );
  return sizes[0] || sizes[1];
}

function curvatureOf(material: Material, field: Field): number {
  return curvatureIn(
    material,
    statesOf(field).map((k) => material.graph.input("state", k)),
  ) || typicalModulus(material);
}

/** The amount of a field that stores as much energy as a unit strain, in the first material that has it. */
export function unitOfField(
  materials: readonly Material[],
  name: string,
): number {
  const material = materials.find(({ fields }) =>
    fields.some((field) => field.name === name)
  )!;
  return Math.sqrt(
    typicalModulus(material) /
      curvatureOf(
        material,
        material.fields.find((field) => field.name === name)!,
      ),
  );
}

/**
 * A material whose fields a mesh can carry. Each stays a state z of the points, with all its bounds
 * and kinks. Its gradient is that of a nodal copy χ, which a multiplier and a penalty tie to it:
 * λ (χ − z) + β (χ − z)² / 2. A conserved field has its flux as one more state, and a nodal
 * potential that holds it to the balance of mass. The parameter after the material's own is 1 / h².
 */
export function withTiedFields(
  material: Material,
  all: readonly Material[],
  space: number,
  oriented: boolean,
): { material: Material; ties: Tie[] } {
  const { graph: g, fields, size, parameterValues } = material;
  const [strain, states] = [[...material.strain], [...material.states]];
  const [from, to, terms]: Node[][] = [[], [], []];
  const ties = fields.map((field): Tie => {
    const own = statesOf(field);
    const unit = unitOfField(all, field.name);
    const fresh = (count: number, first: Role): number[][] =>
      own.map(() =>
        Array.from(
          { length: count },
          (_, k) =>
            strain.push(g.input(k === 0 ? first : "coupled", strain.length)) -
            1,
        )
      );
    const [value, multiplier, potential] = [
      fresh(1 + space, "auxiliary"),
      fresh(1, "coupled"),
      field.conserved ? fresh(1 + space, "coupled") : [],
    ];
    const turned = (nodes: readonly Node[]): Node[] =>
      oriented ? fieldInCrystal(material, field, nodes) : [...nodes];
    const seen = (
      places: readonly number[][],
      feature: number,
      factor: number,
    ): Node[] =>
      turned(
        places.map((row) =>
          feature < row.length ? g.mul(factor, strain[row[feature]]) : g.zero
        ),
      );
    const gradientOf = (
      places: readonly number[][],
      factor: number,
    ): Node[][] => {
      const slopes = Array.from(
        { length: size },
        (_, j) => seen(places, 1 + j, factor),
      );
      return own.map((_, c) =>
        oriented
          ? vectorInCrystal(material, slopes.map((row) => row[c]))
          : slopes.map((row) => row[c])
      );
    };
    const steepness = curvatureIn(
      material,
      own.flatMap((k) => g.inputs("gradient", 3, 3 * k)),
    );
    // The first part keeps a point's problem convex; the second charges z what χ would pay for waves as short.
    const curvature = 2 * curvatureOf(material, field);
    const penalty = g.add(
      curvature,
      g.mul(steepness, g.input("parameter", parameterValues.length)),
    );
    const [copies, slopes, pulls] = [
      seen(value, 0, unit),
      gradientOf(value, unit),
      seen(multiplier, 0, 1 / unit),
    ];
    const starts = turned(own.map((k) => states[k].initial));
    own.forEach((k, c) => {
      const gap = g.sub(copies[c], g.input("state", k));
      states[k] = { ...states[k], initial: starts[c] };
      terms.push(g.mul(gap, g.add(pulls[c], g.mul(g.mul(0.5, penalty), gap))));
      from.push(...g.inputs("gradient", size, 3 * k));
      to.push(...slopes[c]);
      if (!field.conserved) return;
      const change = (index: number): Node =>
        g.sub(g.input("state", index), g.input("old", index));
      terms.push(g.neg(g.mul(seen(potential, 0, 1 / unit)[c], change(k))));
      gradientOf(potential, 1 / unit)[c].forEach((slope, j) => {
        const carried = slope === g.zero
          ? undefined
          : states.push({ initial: g.zero }) - 1;
        from.push(g.input("flux", 3 * k + j));
        to.push(carried === undefined ? g.zero : g.input("rate", carried));
        if (carried !== undefined) terms.push(g.mul(slope, change(carried)));
      });
    });
    return {
      field,
      stiffness: (fineness) => unit ** 2 * (curvature + steepness * fineness),
      value,
      multiplier,
      potential,
    };
  });
  const local = restate(material, (nodes) => substitute(g, nodes, from, to));
  return {
    material: {
      ...local,
      strain,
      states,
      fields: [],
      parameterValues: [...parameterValues, 0],
      coupling: g.sum(terms),
    },
    ties,
  };
}
