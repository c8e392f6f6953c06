import { tangentPairs } from "../../dsl/layout.ts";
import { strainPairs } from "../../dsl/kinematics.ts";
import type { Study } from "../../dsl/study.ts";
import type { Matrix } from "../numerics/dense.ts";

/**
 * The isotropic medium whose inverse is the preconditioner. It is scaled to
 * 2μ = 1, which makes the norm of a preconditioned residual a stress.
 */
export interface Reference {
  readonly lambda: number;
  readonly mu: number;
  readonly permittivity: number;
  /** The modulus of the scheme `regularised`. */
  readonly regularisation: number;
  /** On the mean of the driven variables. At finite strain it resists rotation too. */
  readonly stiffness: Matrix;
}

type Driven = Pick<Study, "kinematics" | "size" | "fieldScale">;

const MU = 0.5;

/** The weights of a stored tangent's entries in its bulk modulus, its mean shear modulus and its permittivity. */
export function moduliWeights(
  { kinematics, size, fieldScale }: Driven,
  symmetric: boolean,
): number[][] {
  const pairs = strainPairs(kinematics, size);
  const entries = tangentPairs(
    pairs.length + (fieldScale ? size : 0),
    symmetric,
  ).map(([a, b]) => {
    if (Math.max(a, b) >= pairs.length) {
      return { dilation: 0, trace: 0, electric: Number(a === b) };
    }
    const [[i, j], [k, l]] = [pairs[a], pairs[b]];
    const copies = symmetric && a !== b ? 2 : 1;
    const shear = i === k && j === l || i === l && j === k;
    return {
      // C_iikk, and C_ijij of the part with minor symmetries.
      dilation: i === j && k === l ? copies : 0,
      trace: !shear ? 0 : i === j ? 1 : kinematics === "small" ? 2 : copies / 2,
      electric: 0,
    };
  });
  return [
    entries.map(({ dilation }) => dilation / size ** 2),
    entries.map(({ dilation, trace }) =>
      (trace - dilation / size) / (size * size + size - 2)
    ),
    entries.map(({ electric }) => electric / size),
  ];
}

/** How far the ratio of bulk to shear may be from that of least condition number. */
const MOST_MISMATCH = 4;

/**
 * From each slab's ranges of those moduli. The geometric mean of each range gives
 * the least condition number; and as only positive moduli count, the medium is
 * convex even where the material is not. In a `linear` cell, a medium in proportion
 * to the softest phase gathers that phase's eigenvalues in one, which saves up to
 * half the iterations at high contrast. `modulus` is that of `regularised`.
 */
export function referenceMedium(
  ranges: Matrix,
  { kinematics, size, fieldScale }: Driven,
  linear: boolean = false,
  modulus: number = 0,
): Reference {
  const least = (at: number): number => Math.min(...ranges.map((r) => r[at]));
  const [bulk, shear, electric] = [0, 2, 4].map((at) =>
    Math.sqrt(least(at)) * Math.sqrt(Math.max(...ranges.map((r) => r[at + 1])))
  );
  const [mean, softest] = [bulk / shear, least(0) / least(2)];
  const near = Math.max(mean / softest, softest / mean) <= MOST_MISMATCH;
  const lambda = MU *
    (Math.min(1e5, Math.max(0.2, (linear && near ? softest : mean) || 2)) -
      2 / size);
  const permittivity = MU * electric / shear || 1;
  const pairs = strainPairs(kinematics, size);
  const variables = [
    ...new Array(pairs.length + (fieldScale ? size : 0)).keys(),
  ];
  const stiffness = variables.map((a) =>
    variables.map((b) => {
      if (Math.max(a, b) >= pairs.length) return a === b ? permittivity : 0;
      const [[i, j], [k, l]] = [pairs[a], pairs[b]];
      const own = a !== b ? 0 : i !== j && kinematics === "small" ? 1 : 2;
      return own * MU + (i === j && k === l ? lambda : 0);
    })
  );
  const regularisation = MU * (modulus / shear || 1);
  return { lambda, mu: MU, permittivity, regularisation, stiffness };
}
