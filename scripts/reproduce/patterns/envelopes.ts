// Closed forms for the non-convex models. They share no code with the solver.

/** St Venant-Kirchhoff with λ = 1, at F = [[1 − γ, −2γ, 0], [0, 1, 0], [0, 0, 1]]. */
export function kirchhoff(
  gamma: number,
  mu: number,
): { uniform: number; envelope: number } {
  const [trace, det] = [(1 - gamma) ** 2 + 4 * gamma ** 2 + 1, 1 - gamma];
  const spread = Math.sqrt(Math.max(0, trace ** 2 / 4 - det ** 2));
  // The squares of the singular values.
  const [a, b, c] = [trace / 2 - spread, 1, trace / 2 + spread].sort((x, y) =>
    x - y
  );
  const nu = 1 / (2 * (1 + mu));
  const ramp = (x: number): number => Math.max(x, 0) ** 2;
  return {
    uniform: (a + b + c - 3) ** 2 / 2 +
      mu * ((a - 1) ** 2 + (b - 1) ** 2 + (c - 1) ** 2),
    // Le Dret and Raoult (1995).
    envelope: mu * (1 + nu) * (
      ramp(c - 1) + ramp(b + nu * c - 1 - nu) / (1 - nu ** 2) +
      ramp((1 - nu) * a + nu * (b + c) - 1 - nu) / (1 - nu ** 2) / (1 - 2 * nu)
    ),
  };
}

/** A neo-Hooke well with μ = 1 and the stretch diag(well, 1/well, 1), at F = diag(a, 1/a, 1). */
function wellEnergy(a: number, well: number): number {
  return (a / well - well / a) ** 2 / 2;
}

/** The soft minimum of two of them, of which the first is at I. At kT = 0 it is the lower. */
export function twoWells(
  a: number,
  kT: number,
  well: number = 1.2,
  level: number = 4.5e-5,
): number {
  const [first, second] = [wellEnergy(a, 1), wellEnergy(a, well) + level];
  const mixing = kT &&
    kT * Math.log1p(Math.exp(-Math.abs(first - second) / kT));
  return Math.min(first, second) - mixing;
}

/** The share of the second well in that uniform state. */
export function uniformFraction(a: number, kT: number): number {
  return Math.exp((twoWells(a, kT) - wellEnergy(a, 1.2) - 4.5e-5) / kT);
}

/** Single slip with μ = 1 at the angle `phi`, in the uniform shear F₁₂. */
export function singleSlip(shear: number, phi: number, H: number): number {
  const [c, s] = [Math.cos(phi), Math.sin(phi)];
  const [along, across] = [[c + shear * s, s], [shear * c - s, c]];
  const resolved = along[0] * across[0] + along[1] * across[1];
  return (shear ** 2 - resolved ** 2 / (Math.hypot(...along) ** 2 + H)) / 2;
}
