import type { BodyStudy } from "../../../dsl/body.ts";
import { traitsOf } from "../../../dsl/family.ts";
import type { Discretisation } from "../discretisation.ts";
import { stiffnessOf } from "./moduli.ts";
import { sampleOf } from "./sample.ts";

/** For a body that is held all round: the factor of its null Lagrangian, if its element is meant for the full gradient. */
export function nullModulusOf(
  { family, kinematics, hypothesis, materials }: BodyStudy,
): number | undefined {
  const meant = traitsOf(family).continuity === "weak" ||
    family.name === "mixed_dg";
  const elastic = kinematics === "small" &&
    materials.every(({ states }) => states.length === 0);
  if (!meant || !elastic || hypothesis === "axisymmetric") return undefined;
  const modulus = Math.min(...materials.map((one) => stiffnessOf(one).softest));
  return modulus > 0 ? modulus : undefined;
}

/** The force of the null Lagrangian on some facets, which is no part of a reaction. */
export function nullForceOn(
  space: Discretisation,
  facets: readonly number[],
  state: Float64Array,
): number[] {
  const { nullModulus, domain: { space: d } } = space;
  const force = new Array<number>(d).fill(0);
  for (const facet of nullModulus ? facets : []) {
    const { areas, normals, sides: [{ indices, slope }] } = sampleOf(space, {
      facet,
    });
    areas.forEach((area, q) =>
      indices.forEach((index, a) => {
        for (let i = 0; i < d; i++) {
          for (let c = 0; c < d; c++) {
            force[i] += nullModulus! * area * state[index + c] *
              (slope(c, q, a, c) * normals[q][i] -
                slope(c, q, a, i) * normals[q][c]);
          }
        }
      })
    );
  }
  return force;
}
