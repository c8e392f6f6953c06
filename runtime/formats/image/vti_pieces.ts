import { EXPORT_AGAIN, type Fail } from "../fail.ts";
import { allocate, checkMemory } from "./limits.ts";
import type { Values } from "./scalar_types.ts";
import { voxelsPerAxis, type VtkArray } from "./vtk_ids.ts";

export interface Piece {
  /** The first and the last point along x, y and z. */
  readonly extent: readonly number[];
  readonly arrays: readonly VtkArray[];
}

export function pointsOf(extent: readonly number[]): number[] {
  return [0, 2, 4].map((i) => extent[i + 1] - extent[i] + 1);
}

function countOf(extent: readonly number[], on: VtkArray["on"]): number {
  return voxelsPerAxis(pointsOf(extent), on).reduce((a, b) => a * b);
}

/** The arrays of the whole image, from pieces that must cover it. They may overlap. */
export function joinPieces(
  whole: readonly number[],
  pieces: readonly Piece[],
  fail: Fail,
): readonly VtkArray[] {
  // Asked for pieces of an image that it cannot split, VTK repeats the whole.
  const last = pieces.at(-1);
  if (last?.extent.join() === whole.join()) return last.arrays;
  const refuse = (): never =>
    fail(
      "the pieces do not fill the WholeExtent with the same arrays; " +
        `save the image as one piece, or ${EXPORT_AGAIN}`,
    );
  // VTK writes empty pieces when it is asked for more than the image splits into.
  const filled = pieces.filter(({ extent }) =>
    pointsOf(extent).every((n) => n > 0)
  );
  const isInside = ({ extent }: Piece): boolean =>
    extent.every((end, i) =>
      Number.isInteger(end) && (i % 2 ? end <= whole[i] : end >= whole[i])
    );
  const cells = filled.reduce(
    (n, { extent }) => n + countOf(extent, "cells"),
    0,
  );
  if (
    filled.length === 0 || !filled.every(isInside) ||
    cells < countOf(whole, "cells")
  ) refuse();

  return filled[0].arrays.map((array, k) => ({
    ...array,
    open(count): Values {
      // The pieces, their union and the ids.
      checkMemory(16 * Math.max(count, cells) + 5 * count, fail);
      const holders = filled.filter(({ extent }) =>
        array.on === "points" || hasCells(whole, extent)
      );
      const parts = holders.map(({ extent, arrays: { [k]: own } }) =>
        own?.name === array.name && own.on === array.on && own.isScalar
          ? own.open(countOf(extent, own.on))
          : refuse()
      );
      const all = allocate(Float64Array, count, fail);
      const isSet = allocate(Uint8Array, count, fail);
      holders.forEach(({ extent }, piece) =>
        eachPlace(whole, extent, array.on, (own, place) => {
          all[place] = parts[piece](own);
          isSet[place] = 1;
        })
      );
      return isSet.includes(0) ? refuse() : (index) => all[index];
    },
  }));
}

/** A piece that is flat where the image is not has only points. */
function hasCells(
  whole: readonly number[],
  extent: readonly number[],
): boolean {
  const all = pointsOf(whole);
  return pointsOf(extent).every((n, axis) => n > 1 || all[axis] === 1);
}

/** Visits a piece's values in order, with the place of each in the whole. */
function eachPlace(
  whole: readonly number[],
  extent: readonly number[],
  on: VtkArray["on"],
  visit: (own: number, place: number) => void,
): void {
  const [width, height] = voxelsPerAxis(pointsOf(whole), on);
  const [nx, ny, nz] = voxelsPerAxis(pointsOf(extent), on);
  const [x0, y0, z0] = [0, 2, 4].map((i) => extent[i] - whole[i]);
  let own = 0;
  for (let z = z0; z < z0 + nz; z++) {
    for (let y = y0; y < y0 + ny; y++) {
      const row = (z * height + y) * width;
      for (let x = x0; x < x0 + nx; x++) visit(own++, row + x);
    }
  }
}
