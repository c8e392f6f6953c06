// At small strain W ignores the skew part ω of X. Transposing X then keeps W, and the bound is concave,
// so symmetric H and Z lose nothing. With them l(X) = l(sym X) + ω · Zω, or + ζω² in 2D, and W − l is
// bounded below only if Z, or ζ in 2D, is not positive. In 3D, det X holds ω · (sym X)ω, so ζ = 0.

import { eigen, plus, unitVector } from "../../numerics/dense.ts";
import type { Landscape, Point } from "./landscape.ts";
import { mirror, norm, outer, scaled, skew } from "./matrices.ts";
import type { Minors } from "./minors.ts";

/** Orthonormal coefficients that span the polyaffine functions worth trying. */
export function symmetricBasis({ size, degrees }: Minors): number[][] {
  const count = size * size;
  return degrees.flatMap((degree, k) => {
    const other = k - k % count + mirror(size, k % count);
    if (degree === 3 || other < k) return [];
    const sum = plus(
      unitVector(degrees.length, k),
      1,
      unitVector(degrees.length, other),
    );
    return [scaled(1 / norm(sum), sum)];
  });
}

/** Removes from c what makes W − l fall along skew matrices, and gives far points that show that fall. */
export function withoutSkewFall(
  landscape: Landscape,
  c: readonly number[],
): { c: readonly number[]; witnesses: Point[] } {
  const { density: { size }, leaves, length, minors, rest } = landscape;
  const far = (spin: readonly number[]): Point => {
    const base = leaves[0] ?? landscape.point(rest);
    const X = plus(base.X, 1e5 * length, spin);
    return { X, energy: base.energy, minors: minors.of(X) };
  };
  if (size < 3) {
    return c[4] > 0
      ? { c: c.with(4, 0), witnesses: [far([0, -1, 1, 0])] }
      : { c, witnesses: [] };
  }
  const rising = eigen([9, 12, 15].map((k) => c.slice(k, k + 3)))
    .filter(({ value }) => value > 0);
  const Z = rising.reduce(
    (Z, { value, vector }) => plus(Z, -value, outer(vector, vector)),
    c.slice(9, 18),
  );
  return {
    c: [...c.slice(0, 9), ...Z, 0],
    witnesses: rising.map(({ vector }) => far(skew(vector))),
  };
}
