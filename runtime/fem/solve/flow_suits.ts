import { hasSymmetricTangent } from "../../../dsl/emit/kernel.ts";
import type { Discretisation } from "../discretisation.ts";
import { isMultiplier } from "../formulation.ts";
import { refuse } from "../refuse.ts";

const NEWTON = "remove the 'solver' line";

/** Refuses `solver flow` for a body whose equilibrium is not the minimum of an energy. */
export function requireMinimum({ study, ranges }: Discretisation): void {
  const { span, materials, family, loads, kinematics, fieldScale } = study;
  const because = (reason: string, at = span, hint: string = NEWTON): never =>
    refuse(at, `'solver flow' descends to a minimum, and ${reason}`, hint);
  const rigid = materials.find(({ volumeChange }) => volumeChange);
  const skew = materials.find((material) => !hasSymmetricTangent(material));
  if (fieldScale) because("a voltage makes equilibrium a saddle");
  if (materials.some(({ fields }) => fields.length > 0)) {
    because("the multipliers of a field make equilibrium a saddle");
  }
  if (rigid) {
    because(
      `the pressure of the incompressible '${rigid.name}' makes equilibrium a saddle`,
    );
  }
  if (ranges.some(({ field }) => isMultiplier(field))) {
    because(
      `the pressure of the element '${family.name}' makes equilibrium a saddle`,
      span,
      "choose an element without one, such as lagrange(2)",
    );
  }
  if (skew) because(`the stress of '${skew.name}' has no potential`);
  if (["nipg", "iipg"].includes(family.name)) {
    because(
      `the facet terms of '${family.name}' have no potential`,
      span,
      "use sipg",
    );
  }
  for (const { arc, conditions, span } of loads) {
    if (arc) because("'arclength' follows equilibria that are none", span);
    const pressure = conditions.find(({ kind }) => kind === "pressure");
    if (pressure && kinematics === "finite") {
      because(
        "a pressure that follows the surface is not taken from a potential",
        pressure.place.span,
      );
    }
  }
}
