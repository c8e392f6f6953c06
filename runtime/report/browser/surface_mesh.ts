import type { Colour } from "../drawing/colour.ts";
import { colourOf, colourScale } from "../drawing/colour_scale.ts";
import {
  directionalModulus,
  unitVector,
  type Vector,
} from "../drawing/directional_modulus.ts";
import type { Surface } from "../payload.ts";

export interface SurfacePoint {
  readonly point: Vector;
  readonly normal: Vector;
  readonly colour: Colour;
}

/** The points n E(n) / max E, in rings of latitude that repeat their first point. */
export function surfaceMesh(surface: Surface): SurfacePoint[][] {
  const rings = 90;
  const step = Math.PI / rings;
  const scale = colourScale([surface.min, surface.max], 0);
  const modulus = (azimuth: number, elevation: number): number =>
    directionalModulus(surface.compliance, unitVector(azimuth, elevation));

  const at = (azimuth: number, elevation: number): SurfacePoint => {
    const n = unitVector(azimuth, elevation);
    const value = modulus(azimuth, elevation);
    // The normal of r = E(n) is n − ∇E / E, with the gradient along the sphere.
    const h = 1e-6;
    const normal: [number, number, number] = [...n];
    for (
      const tangent of [
        unitVector(azimuth + Math.PI / 2, 0),
        unitVector(azimuth, elevation + Math.PI / 2),
      ]
    ) {
      const near = directionalModulus(surface.compliance, [
        n[0] + h * tangent[0],
        n[1] + h * tangent[1],
        n[2] + h * tangent[2],
      ]);
      tangent.forEach((t, k) => normal[k] -= t * (near / value - 1) / h);
    }
    return {
      point: times(value / surface.max, n),
      normal: times(1 / Math.hypot(...normal), normal),
      colour: colourOf(scale, value),
    };
  };
  return Array.from({ length: rings + 1 }, (_, ring) =>
    Array.from(
      { length: 2 * rings + 1 },
      (_, i) => at(i * step, ring * step - Math.PI / 2),
    ));
}

/** The triangles between `count` rings of `length` points, numbered ring by ring. */
export function joinRings(count: number, length: number): Uint32Array {
  const corners = [];
  for (let above = length; above < count * length; above++) {
    if (above % length === 0) continue;
    const below = above - length;
    corners.push(below - 1, below, above, below - 1, above, above - 1);
  }
  return Uint32Array.from(corners);
}

export function times(factor: number, v: Vector): Vector {
  return [factor * v[0], factor * v[1], factor * v[2]];
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
