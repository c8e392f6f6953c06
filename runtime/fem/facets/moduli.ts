import { jacobian } from "../../../dsl/graph/forward.ts";
import { gradient } from "../../../dsl/graph/reverse.ts";
import { evaluate, thaw } from "../../../dsl/graph/rewrite.ts";
import { strainFactors, strainIndex } from "../../../dsl/kinematics.ts";
import type { Material } from "../../../dsl/material.ts";
import { moduliOf } from "../../../dsl/update/volumetric.ts";
import { eigen } from "../../numerics/dense.ts";

/** What facet terms need of a material's stiffness at rest. An isotropic one has Lamé's constants here. */
export interface Stiffness {
  /** The stiffness is at most that with these constants. */
  readonly lambda: number;
  readonly mu: number;
  /** A shear modulus, and no more than the least eigenvalue. */
  readonly softest: number;
  /** The part of the trace of the stress that is λ div u. */
  readonly share: number;
}

const known = new WeakMap<Material, Stiffness>();

function measure(material: Material): Stiffness {
  const { graph: g, kinematics, size, strain, frozen, energy, sample } =
    material;
  const stress = gradient(g, thaw(g, frozen, [energy])[0], strain);
  const entries = evaluate(
    jacobian(g, stress, strain).flat(),
    (input) => sample(input, 0, 1e-7),
  );
  const roots = strainFactors(kinematics, size).map(Math.sqrt);
  const C = roots.map((a, i) =>
    roots.map((b, j) => a * b * entries[i * strain.length + j])
  );
  const normal = [0, 1, 2].slice(0, size).map((i) =>
    strainIndex(kinematics, size, i, i)
  );
  const lambda = Math.max(
    0,
    Math.min(
      ...normal.flatMap((i) =>
        normal.filter((j) => j !== i).map((j) => C[i][j])
      ),
    ),
  );
  const values = (less: number): number[] =>
    eigen(
      C.map((row, i) =>
        row.map((entry, j) =>
          entry - less * Number(normal.includes(i) && normal.includes(j))
        )
      ),
    )
      .map(({ value }) => value);
  const { shear, bulk } = moduliOf(material);
  return {
    lambda,
    mu: Math.max(shear, Math.max(...values(lambda)) / 2),
    softest: kinematics === "small" && !material.volumeChange
      ? Math.min(shear, ...values(0))
      : shear,
    share: lambda / (size * bulk) || 0,
  };
}

export function stiffnessOf(material: Material): Stiffness {
  if (!known.has(material)) known.set(material, measure(material));
  return known.get(material)!;
}
