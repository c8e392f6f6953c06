// "Simple Legacy Formats" in the VTK documentation: structured points only.

import { excerpt } from "../excerpt.ts";
import type { VoxelImage } from "../voxel_image.ts";
import { failAt } from "../fail.ts";
import { voxelCount } from "./limits.ts";
import { Scanner } from "../scanner.ts";
import { pointsOf } from "./vti_pieces.ts";
import { checkVersion } from "./vtk_version.ts";
import { chooseIds, voxelsPerAxis, type VtkArray } from "./vtk_ids.ts";
import { readLegacyArrays } from "./vtk_legacy_arrays.ts";

export function readLegacyVtk(
  bytes: Uint8Array,
  file: string,
  array?: string,
): VoxelImage {
  const input = new Scanner(bytes, file);
  const binary = readPreamble(input);
  const arrays: VtkArray[] = [];
  let points: number[] | undefined;
  let spacing = [1, 1, 1];
  let section: { on: VtkArray["on"]; tuples: number } | undefined;

  for (let word = input.word(); word !== ""; word = input.word()) {
    const keyword = word.toUpperCase();
    if (/^(DIMENSIONS|EXTENT)$/.test(keyword) && section === undefined) {
      points = keyword === "EXTENT"
        ? pointsOf(input.finiteNumbers(6, "six ends of the extent"))
        : input.finiteNumbers(3, "three dimensions");
      voxelCount(voxelsPerAxis(points, "cells"), input.fail);
    } else if (keyword === "SPACING" || keyword === "ASPECT_RATIO") {
      spacing = input.finiteNumbers(3, "three spacings");
    } else if (keyword === "ORIGIN") {
      input.finiteNumbers(3, "three coordinates of the origin");
    } else if (keyword === "CELL_DATA" || keyword === "POINT_DATA") {
      const on = keyword === "CELL_DATA" ? "cells" : "points";
      if (points === undefined) input.unexpected(word, "DIMENSIONS");
      section = { on, tuples: readTupleCount(input, points!, on) };
    } else {
      const found = readLegacyArrays(input, word, binary, section?.tuples);
      // A FIELD before the first section describes the whole image.
      const on = section?.on;
      if (on) found.forEach((one) => arrays.push({ ...one, on }));
    }
  }
  if (points === undefined) return input.unexpected("", "DIMENSIONS");
  return chooseIds({ points, spacing, arrays }, array, failAt(file));
}

/** Reads up to the geometry, and tells whether the data are binary. */
function readPreamble(input: Scanner): boolean {
  input.word();
  const version = /version\s*(\S+)/i.exec(input.restOfLine())?.[1];
  checkVersion("legacy", version, input.fail);
  input.restOfLine(); // The title, which may be empty.
  const encoding = input.word();
  if (!/^(ascii|binary)$/i.test(encoding)) {
    input.unexpected(encoding, "ASCII or BINARY below the title line");
  }
  input.expect("DATASET");
  const dataset = input.word();
  if (dataset.toUpperCase() !== "STRUCTURED_POINTS") {
    input.fail(
      `the dataset is ${excerpt(dataset)}, not STRUCTURED_POINTS; ` +
        "resample it to an image, in ParaView with Resample To Image",
    );
  }
  return encoding.toUpperCase() === "BINARY";
}

function readTupleCount(
  input: Scanner,
  points: readonly number[],
  on: VtkArray["on"],
): number {
  const stated = input.count(`the number of ${on}`);
  const actual = voxelsPerAxis(points, on).reduce((product, n) => product * n);
  if (stated !== actual) {
    input.fail(
      `DIMENSIONS ${points.join(" ")} makes ${actual} ${on}, not ${stated}; ` +
        "DIMENSIONS counts points, one more than cells on each axis",
    );
  }
  return stated;
}
