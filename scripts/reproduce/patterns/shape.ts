// Measures of a pattern's shape, which noise fails.
import { jsTransforms } from "../../../runtime/numerics/fft/js_transforms.ts";
import { rowPitch } from "../../../runtime/numerics/fft/transforms.ts";
import { savedArray } from "../saved_array.ts";

/** A number for each voxel of a periodic square grid, with x running fastest. */
export type Pattern = Float64Array;

/** Of an array that has `count` components, the first. */
export function savedPattern(
  folder: string,
  step: number,
  name: string,
  count: number = 1,
): Pattern {
  return savedArray(folder, step, name).filter((_, k) => k % count === 0);
}

export function sideOf({ length }: Pattern): number {
  return Math.round(Math.sqrt(length));
}

function meanOf(pattern: Pattern): number {
  return pattern.reduce((a, b) => a + b) / pattern.length;
}

/** The mean number of voxels along x₁ between two crossings of the mean value. Noise has 2. */
export function layerWidth(pattern: Pattern): number {
  const [n, mean] = [sideOf(pattern), meanOf(pattern)];
  const crossings = pattern.filter((value, k) =>
    value > mean !== pattern[k - k % n + (k + 1) % n] > mean
  );
  return pattern.length / crossings.length;
}

interface Mode {
  /** In cycles for each voxel. */
  readonly wave: readonly [number, number];
  readonly power: number;
}

function modesOf(pattern: Pattern): Mode[] {
  const n = sideOf(pattern);
  const [pitch, mean] = [rowPitch(n), meanOf(pattern)];
  const plane = new Float64Array(n * pitch);
  pattern.forEach((value, k) =>
    plane[Math.floor(k / n) * pitch + k % n] = value - mean
  );
  jsTransforms({ nx: n, ny: n, nz: 1, width: 0 }).forwardPlane(plane, 0);
  return Array.from({ length: plane.length / 2 }, (_, k) => {
    const [i, j] = [k % (pitch / 2), Math.floor(2 * k / pitch)];
    const copies = i === 0 || 2 * i === n ? 1 : 2;
    return {
      wave: [i / n, (2 * j > n ? j - n : j) / n],
      power: copies * (plane[2 * k] ** 2 + plane[2 * k + 1] ** 2),
    };
  });
}

function shareOf(pattern: Pattern, picks: (mode: Mode) => boolean): number {
  const modes = modesOf(pattern);
  const power = (some: Mode[]): number =>
    some.reduce((sum, { power }) => sum + power, 0);
  return power(modes.filter(picks)) / power(modes);
}

/** The share of the variance in waves shorter than four voxels along an axis. Noise has 0.75. */
export function highModeShare(pattern: Pattern): number {
  return shareOf(pattern, ({ wave }) => wave.some((k) => Math.abs(k) > 0.25));
}

/** The share of the variance in waves within 10° of some normals, given in degrees from x₁. Noise has about 0.1 for each. */
export function shareAlong(
  pattern: Pattern,
  normals: readonly number[],
): number {
  const off = (angle: number): number =>
    Math.abs(angle - 180 * Math.round(angle / 180));
  return shareOf(
    pattern,
    ({ wave: [x, y] }) =>
      normals.some((normal) =>
        off(Math.atan2(y, x) * 180 / Math.PI - normal) <= 10
      ),
  );
}
