import type { Hypothesis } from "../../../body.ts";
import { type Family, traitsOf } from "../../../family.ts";
import { reads } from "../../../graph/node.ts";
import type { Material } from "../../../material.ts";
import type { CellShape } from "../../../mesh.ts";
import type { Span } from "../../../syntax/source.ts";
import { expressionsOf } from "../../../update/restate.ts";
import { fail } from "../../problems.ts";

const PLURALS: Readonly<Record<CellShape, string>> = {
  triangle: "triangles",
  quad: "quadrilaterals",
  tetra: "tetrahedra",
  hexa: "hexahedra",
};

/** What an element is asked to serve. */
export interface Demands {
  readonly shapes: readonly CellShape[];
  readonly materials: readonly Material[];
  readonly hypothesis?: Hypothesis;
  readonly periodic: boolean;
}

/** A reason and an alternative. */
type Objection = readonly [string, string] | undefined | false;

function toShapes(family: Family, { shapes }: Demands): Objection {
  const { shapes: own, continuity } = traitsOf(family);
  const odd = shapes.find((shape) => !own.includes(shape));
  return odd && [
    `'${family.name}' has no stable form on ${PLURALS[odd]}`,
    continuity === "whole"
      ? "use taylor_hood(2)"
      : "use sipg(1), or taylor_hood(2)",
  ];
}

function toAllButLagrange(
  { name, degree }: Family,
  { materials, hypothesis }: Demands,
): Objection {
  if (name === "lagrange") return;
  const plain = `use lagrange(${degree})`;
  if (materials.some(({ relaxation }) => relaxation)) {
    return traitsOf({ name }).pressure === "always"
      ? [
        "the layers of a relaxed material differ in volume, which a pressure would forbid",
        plain,
      ]
      : [
        `a relaxed material has no stiffness against the extra modes of '${name}'`,
        plain,
      ];
  }
  if (materials[0].kinematics === "none") {
    return ["without mechanics there is no pressure, and nothing locks", plain];
  }
  return hypothesis === "plane stress" &&
    [
      "nothing locks in plane stress, so the element needs no pressure or other cure",
      plain,
    ];
}

function toMaterials(family: Family, { materials }: Demands): Objection {
  const { name } = family;
  const { pressure, continuity } = traitsOf(family);
  const rigid = materials.find(({ volumeChange }) => volumeChange);
  if (rigid && pressure === "never") {
    return [
      `'${rigid.name}' is incompressible, and '${name}' has no pressure`,
      "use taylor_hood(2), or leave the element out",
    ];
  }
  const coupled = materials.find(({ electric, fields }) =>
    electric || fields.length > 0
  );
  if (coupled && (continuity !== "whole" || name === "hierarchical")) {
    return [
      `'${coupled.name}' has a voltage or a field, which '${name}' cannot carry`,
      "leave the element out",
    ];
  }
  const remembering = materials.find((material) =>
    material.states.length > 0 || reads(expressionsOf(material), "previous")
  );
  return remembering && continuity === "none" && name !== "ldg" && [
    `'${name}' takes the stress on facets, where '${remembering.name}' has no history`,
    "use ldg(2) on simplices, or leave the element out",
  ];
}

function toSetting(
  family: Family,
  { hypothesis, periodic }: Demands,
): Objection {
  const { name } = family;
  if (
    periodic &&
    (traitsOf(family).continuity !== "whole" || name === "hierarchical")
  ) {
    return [
      `'${name}' cannot join the sides of a periodic body`,
      "leave the element out",
    ];
  }
  const flat = traitsOf(family).continuity === "weak" ||
    ["qme", "qe1", "qe2", "ldg"].includes(name);
  return hypothesis === "axisymmetric" && flat &&
    [
      `'${name}' would not pass the patch test on an axisymmetric body`,
      "use mixed_dg(2), or leave the element out",
    ];
}

function toOptions(
  { name, pressure, penalty, stabilisation, integration }: Family,
  { materials }: Demands,
): Objection {
  if (penalty === 0 && traitsOf({ name }).continuity === "none") {
    return [
      `without a penalty the cells of '${name}' fall apart`,
      "leave 'penalty' out",
    ];
  }
  if (stabilisation === 0 && name === "ldg") {
    return [
      "without stabilisation the pressure of 'ldg' is not unique",
      "leave 'stabilisation' out",
    ];
  }
  if (stabilisation && pressure !== "discontinuous") {
    return [
      "only a discontinuous pressure has jumps to stabilise",
      "add: pressure = discontinuous",
    ];
  }
  return integration === "selective" &&
    (pressure !== undefined || materials[0].kinematics === "finite") &&
    [
      "selective integration is for small strains, without a pressure",
      "leave 'integration' out",
    ];
}

/** Refuses an element that cannot serve, with the reason and an alternative. */
export function requireSuits(
  span: Span,
  family: Family,
  demands: Demands,
): void {
  for (
    const object of [
      toShapes,
      toAllButLagrange,
      toMaterials,
      toSetting,
      toOptions,
    ]
  ) {
    const objection = object(family, demands);
    if (objection) fail(span, ...objection);
  }
}
