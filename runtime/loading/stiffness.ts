import { allPairs, voigtIndex, voigtPairs } from "../../dsl/voigt.ts";
import { type Matrix, zeros } from "../numerics/dense.ts";
import { cauchyStress } from "./cauchy.ts";
import type { Means } from "./controls.ts";
import { tangentRow } from "../../dsl/layout.ts";
import { strainIndex, strainPairs } from "../../dsl/kinematics.ts";
import type { Study } from "../../dsl/study.ts";

/** Six rows of six. In two dimensions the out-of-plane entries are 0. */
export function inVoigtOrder(matrix: Matrix, size: number): number[][] {
  const places = voigtPairs(size).map(([i, j]) => voigtIndex(i, j));
  return zeros(6).map((_, a) =>
    zeros(6).map((_, b) => matrix[places.indexOf(a)]?.[places.indexOf(b)] ?? 0)
  );
}

/**
 * From A = ∂P/∂F, the moduli that give the Truesdell rate of σ from the rate of
 * deformation: c_ijkl = F_jJ F_lL A_iJkL / J − δ_ik σ_jl. In the unloaded state
 * they are the small-strain stiffness.
 */
export function spatialModuli(
  a: Matrix,
  { strain: F, stress: P }: Means,
  n: number,
): number[][] {
  const sigma = cauchyStress(F, P);
  const pairs = voigtPairs(n);
  const at = (i: number, j: number): number => F[i * n + j] ?? Number(i === j);
  const volume = n === 2
    ? F[0] * F[3] - F[1] * F[2]
    : [0, 1, 2].reduce((sum, k) =>
      sum +
      at(0, k) *
        (at(1, (k + 1) % 3) * at(2, (k + 2) % 3) -
          at(1, (k + 2) % 3) * at(2, (k + 1) % 3)), 0);
  const stress = (i: number, j: number): number =>
    sigma[pairs.findIndex(([p, q]) => voigtIndex(p, q) === voigtIndex(i, j))];
  const c = (i: number, j: number, k: number, l: number): number =>
    allPairs(n).reduce(
        (sum, [J, L]) => sum + at(j, J) * at(l, L) * a[i * n + J][k * n + L],
        0,
      ) / volume -
    (i === k ? stress(j, l) : 0);
  return pairs.map(([i, j]) =>
    pairs.map(([k, l]) =>
      (c(i, j, k, l) + c(j, i, k, l) + c(i, j, l, k) + c(j, i, l, k)) / 4
    )
  );
}

/** For each entry ijkl of the moduli, its row in a stored tangent. */
export function fourthOrderRows(
  { kinematics, size, fieldScale }: Pick<
    Study,
    "kinematics" | "size" | "fieldScale"
  >,
  symmetric: boolean,
): number[] {
  const count = strainPairs(kinematics, size).length + (fieldScale ? size : 0);
  const variables = allPairs(size).map(([i, j]) =>
    strainIndex(kinematics, size, i, j)
  );
  return variables.flatMap((a) =>
    variables.map((b) => tangentRow(count, symmetric, a, b))
  );
}
