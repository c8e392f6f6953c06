// What VTK's two formats share: which array holds the ids, and on what grid.

import { excerpt } from "../excerpt.ts";
import type { VoxelImage } from "../voxel_image.ts";
import type { Fail } from "../fail.ts";
import { allocate, checkMemory, checkSpacing, voxelCount } from "./limits.ts";
import type { Values } from "./scalar_types.ts";

export interface VtkArray {
  readonly name: string;
  readonly on: "cells" | "points";
  /** One number for each cell or point, so not a vector, a string or a bit. */
  readonly isScalar: boolean;
  /** Checks that the file can hold `count` values. They are then asked for in order. */
  open(count: number): Values;
}

export interface VtkGrid {
  /** Points along x, y and z. */
  readonly points: readonly number[];
  readonly spacing: readonly number[];
  readonly arrays: readonly VtkArray[];
}

/** In order of preference: a grain tells more than its phase. */
const CONVENTIONAL_NAMES = [
  /^material(ids?)?$/,
  /^(featureids?|grainids?|grains?)$/,
  /^(microstructure|labels?|ids?)$/,
  /^phase(s|ids?)?$/,
];

/** With point data, each point stands for a voxel. */
export function voxelsPerAxis(
  points: readonly number[],
  on: VtkArray["on"],
): number[] {
  return points.map((n) => on === "cells" && n > 1 ? n - 1 : n);
}

export function chooseIds(
  grid: VtkGrid,
  name: string | undefined,
  fail: Fail,
): VoxelImage {
  const arrays = ["cells", "points"].flatMap((on) =>
    grid.arrays.filter((array) => array.on === on)
  );
  if (arrays.length === 0) {
    fail("the file has no cell or point array; export it with the ids");
  }
  const chosen = name === undefined
    ? conventional(arrays)
    : arrays.find((array) => array.name === name) ??
      fail(`there is no array ${excerpt(name)}; name one of ${list(arrays)}`);
  if (chosen === undefined) return onlySuitable(grid, arrays, fail);
  const image = readIds(grid, chosen, fail);
  return typeof image === "string"
    ? fail(`${image}; mend it, or name another of ${list(arrays)}`)
    : image;
}

function conventional(arrays: readonly VtkArray[]): VtkArray | undefined {
  const named = CONVENTIONAL_NAMES.flatMap((pattern) =>
    arrays.filter(({ name, isScalar }) =>
      isScalar && pattern.test(name.toLowerCase().replace(/[ _-]/g, ""))
    )
  );
  return named.find(({ on }) => on === "cells") ?? named[0];
}

function onlySuitable(
  grid: VtkGrid,
  arrays: readonly VtkArray[],
  fail: Fail,
): VoxelImage {
  const objections: string[] = [];
  for (const on of ["cells", "points"]) {
    const suitable: VtkArray[] = [];
    let image: VoxelImage | undefined;
    for (const array of arrays.filter((array) => array.on === on)) {
      const result = readIds(grid, array, fail);
      if (typeof result === "string") objections.push(result);
      else {
        suitable.push(array);
        image = result;
      }
    }
    if (suitable.length > 1) {
      fail(`several arrays could hold the ids; name one of ${list(suitable)}`);
    }
    if (image !== undefined) return image;
  }
  return fail(
    `no array holds ids: ${
      objections.join(", ")
    }; export one whole number for each voxel`,
  );
}

/** The image, or why this array does not hold ids. */
function readIds(
  { points, spacing }: VtkGrid,
  array: VtkArray,
  fail: Fail,
): VoxelImage | string {
  const label = `array ${excerpt(array.name)}`;
  if (!array.isScalar) return `${label} is not one number for each voxel`;
  const cells = voxelsPerAxis(points, array.on);
  const count = voxelCount(cells, fail);
  checkSpacing(spacing, cells, fail);
  const values = array.open(count);
  checkMemory(4 * count, fail);
  const ids = allocate(Int32Array, count, fail);
  for (let i = 0; i < count; i++) {
    const value = values(i);
    ids[i] = value;
    if (ids[i] !== value) {
      return `${label} has ${value} at index ${i}, which is not a 32-bit whole number`;
    }
  }
  return { cells, spacing, ids };
}

function list(arrays: readonly VtkArray[]): string {
  return arrays.map(({ name }) => excerpt(name)).join(", ");
}
