import { voigtPairs } from "../../../dsl/voigt.ts";
import { axisSymbols, excessSymbol, factorsOf } from "../schemes.ts";
import { type CellSetup, VECTOR } from "../setup.ts";
import type { Slab } from "./slab.ts";

/** The factors of the symbol of ∇ᵀ∇, as `loops/green.ts` reads them. */
function symbolTables(
  { grid, scheme }: CellSetup,
): { planar: Float64Array; axial: Float64Array } {
  const { nx, ny, nz, spacing, pitch, area } = grid;
  const symbols = [nx, ny, nz].map((n, axis) =>
    axisSymbols(scheme, n, spacing[axis])
  );
  const columns = area / 2;
  const planar = new Float64Array(8 * columns);
  const axial = new Float64Array(7 * nz);
  voigtPairs(3).forEach(([i, j], k) => {
    const [x, y, z] = factorsOf(symbols, i, j);
    for (let m = 0; m < nz; m++) axial[7 * m + k] = z[m];
    for (let m = 0; m < columns; m++) {
      const mode = m % (pitch / 2);
      planar[k * columns + m] = x[mode] * y[Math.floor(m / (pitch / 2))];
      // A real transform keeps one of each pair of conjugate modes.
      planar[6 * columns + m] = mode === 0 || 2 * mode === nx ? 1 : 2;
    }
  });
  const [x, y, z] = [nx, ny, nz].map((n, axis) =>
    excessSymbol(scheme, n, spacing[axis])
  );
  for (let m = 0; m < nz; m++) axial[7 * m + 6] = z[m];
  for (let m = 0; m < columns; m++) {
    planar[7 * columns + m] = x[m % (pitch / 2)] +
      y[Math.floor(m / (pitch / 2))];
  }
  return { planar, axial };
}

/** Vector arithmetic, and the preconditioner in its three passes. Vectors are indices. */
export interface VectorMethods {
  /** to = a to + b from */
  combine(to: number, a: number, b: number, from: number): void;
  clear(vector: number): void;
  dot(force: number, displacement: number): number[];
  /** The largest entry of `VECTOR.residual`, and the voxel that its node belongs to. */
  largestForce(): number[];
  /** r −= alpha q, and q becomes r transformed in its planes. */
  forward(r: number, q: number, alpha: number): void;
  /** Applies G, for the reference medium given, to what `forward` left. Returns r·G r. */
  green(
    q: number,
    lambda: number,
    mu: number,
    permittivity: number,
    regularisation: number,
  ): number[];
  /** Finishes G r in q. */
  inverse(q: number): void;
  /** The same, then x += alpha p and p = G r + beta p. With beta = 0, p may hold anything. */
  turn(q: number, x: number, p: number, alpha: number, beta: number): void;
}

export function vectorMethods(slab: Slab): VectorMethods {
  const { loops, planes, planeSize, block, setup: { grid } } = slab;
  let tables: ReturnType<typeof symbolTables> | undefined;
  const medium = new Float64Array(16);
  const inverse = (q: number, z: number): Float64Array => {
    const plane = slab.plane(q, z);
    slab.transformPlane("inversePlane", plane);
    slab.pad(plane, false);
    return plane;
  };
  return {
    combine(to, a, b, from): void {
      for (const z of planes) {
        loops.combine(planeSize, slab.plane(to, z), a, b, slab.plane(from, z));
      }
    },
    clear(vector): void {
      for (const z of planes) slab.plane(vector, z).fill(0);
    },
    dot(force, displacement): number[] {
      let sum = 0;
      for (const z of planes) {
        sum += loops.dot(
          planeSize,
          slab.plane(force, z),
          slab.plane(displacement, z),
        );
      }
      return [sum / grid.voxels];
    },
    largestForce(): number[] {
      const { nx, ny, pitch, area } = grid;
      let [most, voxel] = [0, planes[0] * nx * ny];
      for (const z of planes) {
        slab.plane(VECTOR.residual, z).forEach((force, k) => {
          if (k % pitch >= nx || !(Math.abs(force) > most)) return;
          most = Math.abs(force);
          voxel = (z * ny + Math.floor(k % area / pitch)) * nx + k % pitch;
        });
      }
      return [most, voxel];
    },
    forward(r, q, alpha): void {
      for (const z of planes) {
        const plane = slab.plane(q, z);
        if (alpha === 0) plane.set(slab.plane(r, z));
        else loops.descend(planeSize, slab.plane(r, z), plane, alpha);
        slab.transformPlane("forwardPlane", plane);
      }
    },
    green(q, lambda, mu, permittivity, regularisation): number[] {
      const { planar, axial } = tables ??= symbolTables(slab.setup);
      medium.set([
        lambda + mu,
        mu,
        permittivity,
        1 / grid.voxels,
        regularisation,
      ]);
      let sum = 0;
      slab.throughColumns(q, q, false, (first, count) => {
        sum += loops.green(
          count,
          block,
          grid.nz,
          2 * grid.width,
          planar,
          first,
          grid.area / 2,
          axial,
          medium,
        );
      });
      return [sum / grid.voxels];
    },
    inverse(q): void {
      for (const z of planes) inverse(q, z);
    },
    turn(q, x, p, alpha, beta): void {
      for (const z of planes) {
        if (beta === 0) slab.plane(p, z).set(inverse(q, z));
        else {loops.turn(
            planeSize,
            slab.plane(x, z),
            slab.plane(p, z),
            inverse(q, z),
            alpha,
            beta,
          );}
      }
    },
  };
}
