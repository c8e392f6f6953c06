import { uniformAt } from "../../numerics/random.ts";
import { VECTOR } from "../setup.ts";
import type { Slab } from "./slab.ts";
import type { Sweeper } from "./sweeper.ts";

/**
 * The forces that start a pattern. A ball is its radius and the three coordinates
 * of its centre, and is followed by one number for each driven variable.
 */
export interface SeedMethods {
  /** Fills `residual` with forces that depend on the seed and the voxel alone. */
  shake(seed: number): void;
  /** Comes after `before`. At a mean strain, the volume means of 1 and of the strain, each taken as 0 outside the ball. */
  meanInBall(...ballAndStrain: number[]): number[];
  /** Comes before `after`. Fills `residual` with the forces of a stress in the ball. */
  stressBall(...ballAndStress: number[]): void;
}

export function seedMethods(slab: Slab, sweeper: Sweeper): SeedMethods {
  const { planes, setup: { grid, displacements } } = slab;
  const { nx, ny, nz, pitch, area, axes, spacing } = grid;
  const { points, points: { work, length, coordinates } } = sweeper;
  const counts = [nx, ny, nz];

  const isInside = ([radius, ...centre]: number[], voxel: number): boolean => {
    const indices = [
      voxel % nx,
      Math.floor(voxel / nx) % ny,
      Math.floor(voxel / nx / ny),
    ];
    const gaps = axes.map((axis, k) => {
      if (axis === undefined) return 0;
      const gap = indices[k] + 0.5 - centre[axis] / spacing[k];
      return (gap - counts[k] * Math.round(gap / counts[k])) * spacing[k];
    });
    return Math.hypot(...gaps) <= radius;
  };

  /** Visits the points of a row, each with its place in the first work row. */
  const eachPoint = (
    ball: number[],
    y: number,
    z: number,
    visit: (at: number, inside: boolean) => void,
  ): void => {
    for (let x = 0; x < length; x++) {
      const inside = isInside(ball, (z * points.count + y) * length + x);
      coordinates.forEach((_, q) => visit(points.at(q, 0) + x, inside));
    }
  };

  return {
    shake(seed): void {
      for (const z of planes) {
        const plane = slab.plane(VECTOR.residual, z).fill(0);
        for (let voxel = 0; voxel < nx * ny; voxel++) {
          for (let c = 0; c < displacements; c++) {
            plane[c * area + Math.floor(voxel / nx) * pitch + voxel % nx] =
              uniformAt(seed, 3 * (z * nx * ny + voxel) + c) - 0.5;
          }
        }
      }
    },
    meanInBall(...strain): number[] {
      const ball = strain.splice(0, 4);
      const sums = new Float64Array(1 + strain.length);
      sweeper.run(strain, undefined, {
        row: (y, z) =>
          eachPoint(ball, y, z, (at, inside) => {
            if (!inside) return;
            sums[0]++;
            strain.forEach((_, k) =>
              sums[1 + k] += work[at + k * points.stride]
            );
          }),
      });
      return sweeper.means(sums);
    },
    stressBall(...stress): void {
      const ball = stress.splice(0, 4);
      sweeper.run(stress, VECTOR.residual, {
        from: VECTOR.search,
        row: (y, z) =>
          eachPoint(
            ball,
            y,
            z,
            (at, inside) =>
              stress.forEach((value, k) =>
                work[at + (stress.length + k) * points.stride] = inside
                  ? value
                  : 0
              ),
          ),
      });
    },
  };
}
