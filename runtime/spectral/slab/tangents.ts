import { EllipticitySearch } from "../../numerics/acoustic.ts";
import type { Points } from "./points.ts";
import type { Slab } from "./slab.ts";

/** Visits stored tangents, each as its first place and the step between its entries. */
function eachTangent(
  { setup: { linear, regions }, planes }: Slab,
  points: Points,
  every: boolean,
  visit: (tangents: Float64Array, at: number, step: number) => void,
): void {
  const solid = (region: number): boolean =>
    regions[region].material !== undefined;
  if (linear) {
    return regions.forEach((_, region) =>
      solid(region) &&
      visit(points.tangents[planes[0]], region * points.entries, 1)
    );
  }
  for (const z of planes) {
    for (let y = 0; y < points.count; y++) {
      points.forEachRun(y, z, (region, first, last) => {
        for (
          let q = 0;
          solid(region) && q < (every ? points.coordinates.length : 1);
          q++
        ) {
          const at = points.storedAt(y, q, points.entries);
          for (let x = first; x < (every ? last : first + 1); x++) {
            visit(points.tangents[z], at + x, points.length);
          }
        }
      });
    }
  }
}

export function extremeModuli(slab: Slab, points: Points): number[] {
  const { moduli } = slab.setup;
  const range = moduli.flatMap(() => [Infinity, 0]);
  // One point of each run is sample enough for a preconditioner.
  eachTangent(
    slab,
    points,
    false,
    (tangents, at, step) =>
      moduli.forEach((weights, which) => {
        const value = weights.reduce(
          (sum, weight, k) => sum + weight * tangents[at + k * step],
          0,
        );
        if (!(value > 0)) return;
        range[2 * which] = Math.min(range[2 * which], value);
        range[2 * which + 1] = Math.max(range[2 * which + 1], value);
      }),
  );
  return range;
}

/** The sum of the mean shear moduli of its voxels, at their first points. */
export function totalShear(
  { setup: { linear, moduli, regions }, planes }: Slab,
  points: Points,
): number {
  let sum = 0;
  for (const z of planes) {
    for (let y = 0; y < points.count; y++) {
      points.forEachRun(y, z, (region, first, last) => {
        if (regions[region].material === undefined) return;
        const row = points.storedAt(y, 0, points.entries);
        for (let x = first; x < last; x++) {
          moduli[1].forEach((weight, k) =>
            sum += weight *
              (linear
                ? points.tangents[planes[0]][region * points.entries + k]
                : points.tangents[z][row + x + k * points.length])
          );
        }
      });
    }
  }
  return sum;
}

export function leastEllipticity(slab: Slab, points: Points): number[] {
  const { fourthOrder, grid: { axes } } = slab.setup;
  const search = new EllipticitySearch(
    fourthOrder.length === 16 ? 2 : 3,
    axes[1] === undefined ? 2 : 3,
  );
  const moduli = new Float64Array(fourthOrder.length);
  eachTangent(slab, points, true, (tangents, at, step) => {
    for (let k = 0; k < moduli.length; k++) {
      moduli[k] = tangents[at + fourthOrder[k] * step];
    }
    search.offer(moduli);
  });
  return search.result();
}
