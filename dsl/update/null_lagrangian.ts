import { tabulate, trace } from "../graph/matrix.ts";
import type { Material } from "../material.ts";

/**
 * Adds μ/2 ((div u)² − ∇u : ∇uᵀ) to the potential, whose integral depends on the boundary values
 * alone. That turns μ ε : ε into μ/2 ∇u : ∇u, which needs no inequality of Korn's. The gradient
 * follows as variables of its own, row by row, so that the stress remains the material's.
 */
export function withNullLagrangian(
  material: Material,
  space: number,
  modulus: number,
  incompressible: boolean,
): Material {
  const { graph: g, strain, parameterValues, coupling = g.zero } = material;
  const h = tabulate(
    space,
    (i, j) => g.input("coupled", strain.length + 1 + space * i + j),
  );
  const divergence = trace(g, h);
  // A mixed element has a volume of its own, and the square is that one's.
  const volume = incompressible
    ? g.zero
    : strain.find(({ role }) => role === "auxiliary") ?? divergence;
  const crossed = g.sum(
    h.flatMap((row, i) => row.map((entry, j) => g.mul(entry, h[j][i]))),
  );
  const square = g.mul(volume, g.sub(g.mul(2, divergence), volume));
  return {
    ...material,
    strain: [...strain, ...h.flat()],
    parameterValues: [...parameterValues, modulus / 2],
    coupling: g.add(
      coupling,
      g.mul(
        g.input("parameter", parameterValues.length),
        g.sub(square, crossed),
      ),
    ),
  };
}
