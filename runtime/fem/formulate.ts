import type { BodyStudy } from "../../dsl/body.ts";
import { traitsOf } from "../../dsl/family.ts";
import {
  restingStrain,
  strainIndex,
  strainPairs,
} from "../../dsl/kinematics.ts";
import type { Material } from "../../dsl/material.ts";
import { withNullLagrangian } from "../../dsl/update/null_lagrangian.ts";
import { withTiedFields } from "../../dsl/update/tied_fields.ts";
import { withPressure } from "../../dsl/update/volumetric.ts";
import {
  type Feature,
  type Field,
  type Formulation,
  type Link,
  suppliedField,
  wired,
} from "./formulation.ts";
import { type Element, type Table, tabulate } from "./reference/element.ts";
import type { Pair } from "./reference/families.ts";
import { identityOf } from "./reference/memo.ts";
import { ruleOf } from "./reference/quadrature.ts";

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
  { hypothesis, kinematics, family }: BodyStudy,
  { shape, degree }: Element,
  map: Element,
  mixed: boolean,
  tied: boolean,
): number {
  // The gradients of nonconforming boxes are linear, and a lifted gradient has the degree of its function.
  if (!shape.simplex) {
    return traitsOf(family).continuity === "weak" ? 2 : 2 * degree;
  }
  if (family.name === "ldg") {
    return 2 * degree + (shape.dimension - 1) * (map.degree - 1);
  }
  const curved = (shape.dimension - 1) * (map.degree - 1) + degree - 1;
  const raised = tied || hypothesis === "axisymmetric"
    ? 2
    : Number(mixed && kinematics === "finite");
  return Math.max(2 * degree - 2, curved) + raised;
}

/** With a `nullModulus`, the energy takes the form that has the full gradient. */
export function formulate(
  study: BodyStudy,
  declared: Material,
  map: Element,
  { u, p, volume, enhanced }: Pair,
  nullModulus?: number,
): Formulation {
  const { kinematics, size, space, hypothesis, family } = study;
  const broken = traitsOf(family).continuity === "none";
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
  const mixed = p || incompressible ? withPressure(plain) : plain;
  const count = mixed.strain.length;
  const material = nullModulus === undefined
    ? mixed
    : withNullLagrangian(mixed, space, nullModulus, incompressible);
  const axes = [0, 1, 2].slice(0, space);
  const index = (i: number, j: number): number =>
    strainIndex(kinematics, size, i, j);
  const field = (
    name: Field["name"],
    element: Element | undefined,
    features: readonly Feature[],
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
  const pairs = axes.flatMap((i) => axes.map((j) => [i, j]));
  const { features, variables } = wired(space, [
    ...pairs.map(([i, j]): Link => [i, j, index(i, j)]),
    ...hypothesis === "axisymmetric" ? [[0, "hoop", index(2, 2)] as const] : [],
    ...material === mixed
      ? []
      : pairs.map(([i, j], k): Link => [i, j, count + k]),
  ]);
  const fields: Field[] = [{
    ...field("u", u, features, variables, false, "u"),
    broken,
  }];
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
    const local = !p || p === volume && !incompressible && !broken;
    fields.push(field("pressure", p, ["value"], [[count - 1]], local));
  }
  if (volume && !incompressible) {
    fields.push(field("volume", volume, ["value"], [[count - 2]], !broken));
  }
  if (enhanced) {
    const links = pairs.map(([i, j], k): Link => [0, k, index(i, j)]);
    fields.push({
      ...suppliedField("enhanced", enhanced.length, 1, links),
      local: true,
    });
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
    key: [...[map, u, p ?? u].map(identityOf), nullModulus].join(),
    enhanced,
    map,
    rule,
    order,
    fields,
    material,
    rest: material.strain.map((_, k) => resting[k] ?? 0),
    fineness: tied && declared.parameterValues.length,
  };
}
