import { determinantOf, flattens } from "../../loading/inversion.ts";
import { inverse } from "../../numerics/dense.ts";
import { VECTOR } from "../setup.ts";
import type { Slab } from "./slab.ts";
import type { Sweeper } from "./sweeper.ts";

/**
 * The passes that look for a voxel that is inside out, at finite strain. Each takes the mean F, and
 * comes after `before`. They see each F relative to the mean, whose own way the load path checks.
 */
export interface InversionMethods {
  /** Returns 1 if some point is so far from the mean that it may be inverted, or on its way there; else 0. */
  strays(...mean: number[]): number[];
  /** Notes the gradients of `VECTOR.committed`. */
  recollect(...mean: number[]): void;
  /** The first voxel whose det F has not stayed positive since those, and its det F; or nothing. */
  inverted(...mean: number[]): number[];
}

export function inversionMethods(
  slab: Slab,
  sweeper: Sweeper,
): InversionMethods {
  const { points, points: { work, stride, length, coordinates } } = sweeper;
  const { regions, strain: { length: variables } } = slab.setup;
  const size = Math.floor(Math.sqrt(variables));
  const entries = size * size;
  const relative = new Float64Array(entries);
  let earlier = new Float64Array(0);

  const inverseOf = (mean: readonly number[]): number[] =>
    inverse(
      Array.from({ length: size }, (_, i) =>
        mean.slice(i * size, (i + 1) * size)),
    ).flat();

  /** Visits the runs of solid points: where the first is in `work`, their number, and the first's voxel. */
  const eachRun = (
    mean: readonly number[],
    from: number,
    visit: (at: number, count: number, voxel: number) => void,
  ): void =>
    sweeper.run(mean, undefined, {
      from,
      row: (y, z) =>
        points.forEachRun(y, z, (region, first, last) => {
          if (regions[region].material === undefined) return;
          const voxel = (z * points.count + y) * length + first;
          for (let q = 0; q < coordinates.length; q++) {
            visit(points.at(q, 0) + first, last - first, voxel);
          }
        }),
    });

  /** Visits each solid point, with its gradient in `relative`. */
  const eachPoint = (
    mean: readonly number[],
    from: number,
    visit: (index: number, voxel: number) => void,
  ): void => {
    const undo = inverseOf(mean);
    let index = 0;
    eachRun(mean, from, (at, count, voxel) => {
      for (let x = 0; x < count; x++) {
        for (let k = 0; k < entries; k++) {
          const j = k % size;
          let sum = 0;
          for (let m = 0; m < size; m++) {
            sum += undo[k - j + m] * work[at + (m * size + j) * stride + x];
          }
          relative[k] = sum;
        }
        visit(index++, voxel + x);
      }
    });
  };

  const squares = new Float64Array(length);
  return {
    strays(...mean): number[] {
      // Matrices within 1 of the identity are invertible, and so is any on the way between two.
      const most = 1 / inverseOf(mean).reduce((sum, v) => sum + v * v, 0);
      let far = false;
      eachRun(mean, VECTOR.displacement, (at, count) => {
        squares.fill(0, 0, count);
        for (let k = 0; k < entries; k++) {
          const [row, centre] = [at + k * stride, mean[k]];
          for (let x = 0; x < count; x++) {
            const gap = work[row + x] - centre;
            squares[x] += gap * gap;
          }
        }
        for (let x = 0; x < count; x++) far ||= squares[x] >= most;
      });
      return [Number(far)];
    },
    recollect(...mean): void {
      const count = slab.planes.length * points.count * length;
      earlier = new Float64Array(entries * count * coordinates.length);
      eachPoint(
        mean,
        VECTOR.committed,
        (index) => earlier.set(relative, index * entries),
      );
    },
    inverted(...mean): number[] {
      let found: number[] = [];
      const before = new Float64Array(entries);
      eachPoint(mean, VECTOR.displacement, (index, voxel) => {
        for (let k = 0; k < entries; k++) {
          before[k] = earlier[index * entries + k];
        }
        if (found.length > 0 || !flattens(before, relative, size)) return;
        const volume = determinantOf(mean, size);
        found = [voxel, volume * determinantOf(relative, size)];
      });
      earlier = new Float64Array(0);
      return found;
    },
  };
}
