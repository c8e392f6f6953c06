import type { BodyStudy } from "../../dsl/body.ts";
import {
  restingStrain,
  strainIndex,
  strainPairs,
} from "../../dsl/kinematics.ts";
import type { Material } from "../../dsl/material.ts";
import { withPressure } from "../../dsl/update/volumetric.ts";
import { type Element, type Table, tabulate } from "./reference/element.ts";
import { pairOf } from "./reference/families.ts";
import { type Rule, ruleOf } from "./reference/quadrature.ts";
import { withTiedFields } from "../../dsl/update/tied_fields.ts";

/** What a material sees of a basis function: its derivative along an axis, its value, or that over the radius. */
export type Feature = number | "value" | "hoop";

/** One of the unknown functions on a cell. */
export interface Field {
  /** A material's own field has a nodal `copy`, and a `multiplier` or two: see `withTiedFields`. */
  readonly name:
    | "u"
    | "voltage"
    | "copy"
    | "multiplier"
    | "pressure"
    | "volume"
    | "thickness";
  /** Parts share the nodes of fields with the same label. One without a label jumps where the material does. */
  readonly label?: string;
  /** Of a copy and its multipliers: see `Tie`. */
  readonly stiffness?: (fineness: number) => number;
  /** Absent for a field that has a value at each quadrature point. */
  readonly element?: Element;
  /** At the quadrature points. */
  readonly table: Table;
  readonly features: readonly Feature[];
  /** By component and feature: the material's variable that it adds to, or −1. */
  readonly variables: readonly (readonly number[])[];
  /** Whether it is eliminated cell by cell. Such fields come last. */
  readonly local: boolean;
}

/** How a kind of cell feeds a material: each of its variables is a sum of features of fields. */
export interface Formulation {
  readonly map: Element;
  readonly rule: Rule;
  /** Of the rule. */
  readonly order: number;
  readonly fields: readonly Field[];
  /** With any variables that the fields need besides the strain. */
  readonly material: Material;
  /** The variables where all fields vanish. */
  readonly rest: readonly number[];
  /** The parameter of the material that is to be 1 / h², if it has one. */
  readonly fineness?: number;
}

function identityTable(count: number): Table {
  return {
    count,
    values: Float64Array.from(
      { length: count * count },
      (_, k) => Number(k % (count + 1) === 0),
    ),
    slopes: new Float64Array(3 * count * count),
  };
}

/** Enough for the stiffness of a linear material on an affine cell, and for the patch test on any. */
function orderOf(
  { hypothesis, kinematics }: BodyStudy,
  { shape, degree }: Element,
  map: Element,
  mixed: boolean,
  tied: boolean,
): number {
  if (!shape.simplex) return 2 * degree;
  const curved = (shape.dimension - 1) * (map.degree - 1) + degree - 1;
  const raised = tied || hypothesis === "axisymmetric"
    ? 2
    : Number(mixed && kinematics === "finite");
  return Math.max(2 * degree - 2, curved) + raised;
}

export function formulate(
  study: BodyStudy,
  declared: Material,
  map: Element,
): Formulation {
  const { kinematics, size, space, hypothesis, family } = study;
  const { u, p, volume } = pairOf(family, map.shape);
  const tied = declared.fields.length > 0
    ? withTiedFields(
      declared,
      study.materials,
      space,
      study.orientations.length > 0,
    )
    : undefined;
  const order = orderOf(study, u, map, p !== undefined, tied !== undefined);
  const rule = ruleOf(map.shape, order);
  const incompressible = declared.volumeChange !== undefined;
  const plain = tied?.material ?? declared;
  const material = p || incompressible ? withPressure(plain) : plain;
  const count = material.strain.length;
  const axes = [0, 1, 2].slice(0, space);
  const index = (i: number, j: number): number =>
    strainIndex(kinematics, size, i, j);
  const field = (
    name: Field["name"],
    element: Element | undefined,
    features: Feature[],
    variables: Field["variables"],
    local: boolean,
    label?: string,
  ): Field => ({
    name,
    label,
    element,
    table: element
      ? tabulate(element, rule.points)
      : identityTable(rule.weights.length),
    features,
    variables,
    local,
  });
  const hoop = hypothesis === "axisymmetric";
  const fields = [
    field(
      "u",
      u,
      hoop ? [...axes, "hoop"] : axes,
      axes.map((
        i,
      ) => [
        ...axes.map((j) => index(i, j)),
        ...hoop ? [i === 0 ? index(2, 2) : -1] : [],
      ]),
      false,
      "u",
    ),
  ];
  if (material.electric) {
    // The unknown is the voltage over −fieldScale, whose gradient is the material's variable.
    const first = strainPairs(kinematics, size).length;
    fields.push(
      field("voltage", u, axes, [axes.map((j) => first + j)], false, "voltage"),
    );
  }
  for (
    const { field: { name }, stiffness, value, multiplier, potential }
      of tied?.ties ?? []
  ) {
    const own = [
      field("copy", u, ["value", ...axes], value, false, `copy ${name}`),
      field(
        "multiplier",
        u,
        ["value"],
        multiplier,
        false,
        `multiplier ${name}`,
      ),
      field(
        "multiplier",
        u,
        ["value", ...axes],
        potential,
        false,
        `potential ${name}`,
      ),
    ];
    fields.push(
      ...own.filter(({ variables }) => variables.length > 0).map((one) => ({
        ...one,
        stiffness,
      })),
    );
  }
  if (p || incompressible) {
    // A cell cannot be solved for the pressure of an incompressible material, unless it can change its thickness.
    const local = !p || p === volume && !incompressible;
    fields.push(field("pressure", p, ["value"], [[count - 1]], local));
  }
  if (volume && !incompressible) {
    fields.push(field("volume", volume, ["value"], [[count - 2]], true));
  }
  if (hypothesis === "plane stress") {
    fields.push(
      field(
        "thickness",
        undefined,
        ["value"],
        [0, 1, 2].map((i) => [index(i, 2)]),
        true,
      ),
    );
  }
  const resting = restingStrain(kinematics, size);
  return {
    map,
    rule,
    order,
    fields,
    material,
    rest: material.strain.map((_, k) => resting[k] ?? 0),
    fineness: tied && declared.parameterValues.length,
  };
}

/** The scalar unknowns of some fields on one cell. */
export function unknownsOf(fields: readonly Field[]): number {
  return fields.reduce(
    (count, { table, variables }) => count + table.count * variables.length,
    0,
  );
}

/** The basis functions of some fields on one cell. */
export function functionsOf(fields: readonly Field[]): number {
  return fields.reduce((count, { table }) => count + table.count, 0);
}

/** Whether a field enforces a constraint, which makes equilibrium a saddle. */
export function isMultiplier({ name }: Field): boolean {
  return name === "pressure" || name === "multiplier";
}
