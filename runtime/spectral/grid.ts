import { type Seat, shareOf } from "../parallel/team.ts";
import { rowPitch, type TransformShape } from "../numerics/fft/transforms.ts";

/**
 * A periodic grid as planes along its last axis, which threads share out. A 2D
 * grid has planes of one row. A field of several components is stored plane by
 * plane, each plane component by component, in rows `pitch` apart.
 */
export interface Grid extends TransformShape {
  /** For x, y and z, the axis of the cell that it is. On a 2D grid y is none. */
  readonly axes: readonly (number | undefined)[];
  /** The voxel's edges along x, y and z. */
  readonly spacing: readonly number[];
  readonly voxels: number;
  readonly pitch: number;
  /** The numbers in one component of one plane. */
  readonly area: number;
}

/** Columns transformed together along z. Odd, so that their rows spread over the cache. */
const BLOCK_WIDTH = 65;

export function gridOf(
  cells: readonly number[],
  lengths: readonly number[],
): Grid {
  const axes = cells.length === 2 ? [0, undefined, 1] : [0, 1, 2];
  const [nx, ny, nz] = axes.map((axis) => axis === undefined ? 1 : cells[axis]);
  const pitch = rowPitch(nx);
  const columns = ny * pitch / 2;
  // An even number of blocks, of nearly equal widths, keeps two threads level.
  const blocks = 2 * Math.ceil(columns / BLOCK_WIDTH / 2);
  return {
    nx,
    ny,
    nz,
    width: Math.ceil(columns / blocks) | 1,
    axes,
    spacing: axes.map((axis) =>
      axis === undefined ? 1 : lengths[axis] / cells[axis]
    ),
    voxels: nx * ny * nz,
    pitch,
    area: ny * pitch,
  };
}

/** The part of a cell that a process holds: planes `first` up to `last`. Its arrays have no others. */
export interface Held {
  readonly first: number;
  readonly last: number;
  /** The number of its first voxel in the whole cell. */
  readonly offset: number;
  readonly voxels: number;
}

export function heldBy(seat: Seat, cells: readonly number[]): Held {
  const [first, last] = shareOf(seat, cells.at(-1)!);
  const plane = cells.slice(0, -1).reduce((a, b) => a * b);
  return { first, last, offset: first * plane, voxels: (last - first) * plane };
}

/** The blocks of columns that a seat transforms along z: from the first, up to the second. */
export function blocksOf(seat: Seat, { area, width }: Grid): [number, number] {
  return shareOf(seat, Math.ceil(area / 2 / width));
}
