// "Raster Tessellation File" in Neper's documentation, formats 2.0 to 2.2.

import type { Rotation } from "../../numerics/rotation.ts";
import { excerpt } from "../excerpt.ts";
import type { VoxelImage } from "../voxel_image.ts";
import { allocate, checkSpacing, voxelCount } from "./limits.ts";
import { binaryValues, SCALAR_TYPES, type Values } from "./scalar_types.ts";
import { isSpace, Scanner } from "../scanner.ts";
import { readOrientations } from "./tesr_orientations.ts";

/** The **cell section. The voxels number these cells from 1. */
interface Grains {
  count?: number;
  ids?: readonly number[];
  orientations?: readonly Rotation[];
}

const MAX_ID = 2 ** 31 - 1;

export function readTesr(bytes: Uint8Array, file: string): VoxelImage {
  const input = new Scanner(bytes, file);
  input.expect("***tesr");
  input.expect("**format");
  const version = input.word();
  if (!/^2\.[012]$/.test(version)) {
    input.fail(
      `the format is ${excerpt(version)}; have Neper write 2.0, 2.1 or 2.2`,
    );
  }
  const encoding = version === "2.0" ? input.word() : undefined;

  input.expect("**general");
  const dimension = input.word();
  if (!/^[23]$/.test(dimension)) {
    input.unexpected(dimension, "dimension 2 or 3");
  }
  const cells = input.finiteNumbers(Number(dimension), "the numbers of voxels");
  const count = voxelCount(cells, input.fail);
  const spacing = input.finiteNumbers(cells.length, "the voxel sizes");
  checkSpacing(spacing, cells, input.fail);
  while (/^\*(origin|hasvoid)$/.test(input.peek())) skipField(input);

  const grains = input.peek() === "**cell" ? readGrains(input, version) : {};
  input.expect("**data");
  const ids = readVoxels(input, encoding ?? input.word(), count, grains);
  readEnd(input);

  const orientations = grains.orientations && new Map(
    grains.orientations.map((R, i) => [grains.ids?.[i] ?? i + 1, R]),
  );
  return { cells, spacing, ids, ...(orientations && { orientations }) };
}

function readGrains(input: Scanner, version: string): Grains {
  input.word();
  const grains: Grains = {};
  if (!input.peek().startsWith("*")) {
    grains.count = input.count("the number of cells");
  }
  while (/^\*[^*]/.test(input.peek())) {
    if (
      /^\*(seed|orispread|crysym|group|coo|vol|convexity)$/.test(input.peek())
    ) {
      skipField(input);
      continue;
    }
    const field = input.word();
    const count = grains.count ??
      input.unexpected(field, "the number of cells");
    if (field === "*id") grains.ids = readIds(input, count);
    else if (field === "*ori") {
      grains.orientations = readOrientations(input, count, version);
    } else input.unexpected(field, "a cell field such as *id or *ori");
  }
  return grains;
}

function skipField(input: Scanner): void {
  do input.word(); while (/^[^*]/.test(input.peek()));
}

function readIds(input: Scanner, count: number): number[] {
  const ids = new Set<number>();
  while (ids.size < count) {
    const id = input.count(`${count} cell ids`);
    if (id > MAX_ID || ids.has(id)) {
      input.fail(`cell id ${id} is repeated or above ${MAX_ID}; renumber it`);
    }
    ids.add(id);
  }
  return [...ids];
}

function readVoxels(
  input: Scanner,
  encoding: string,
  count: number,
  grains: Grains,
): Int32Array {
  if (input.peek() === "*file") {
    input.word();
    input.fail(
      "the voxels are in a separate *file; write them into the .tesr file, with neper -T -loadtesr FILE -format tesr",
    );
  }
  const values = openVoxels(input, encoding, count);
  const isListed = grains.ids ?? grains.orientations;
  const last = isListed ? isListed.length : MAX_ID;
  const ids = allocate(Int32Array, count, input.fail);
  for (let i = 0; i < count; i++) {
    const cell = values(i);
    if (!Number.isInteger(cell) || cell < 0 || cell > last) {
      input.fail(
        `voxel ${i + 1} is in cell ${cell}; use 1 to ${last}, or 0 for a void`,
      );
    }
    ids[i] = cell > 0 && grains.ids ? grains.ids[cell - 1] : cell;
  }
  return ids;
}

function openVoxels(input: Scanner, encoding: string, count: number): Values {
  const wanted = `the ${count} voxels`;
  if (encoding === "ascii") {
    input.requireWords(count, wanted);
    return () => input.number(wanted);
  }
  const [, bits, big] = /^binary(8|16|32)(_big)?$/.exec(encoding) ??
    input.unexpected(encoding, "ascii, binary8, binary16 or binary32");
  const type = SCALAR_TYPES.get(`UInt${bits}`)!;
  input.restOfLine();
  const bytes = input.take(count * type.bytes, wanted);
  // Otherwise data one byte short would take the line's end for a voxel.
  if (!isSpace(input.bytes[input.position])) {
    input.unexpected(input.peek(), `a line break after ${wanted}`);
  }
  return binaryValues(bytes, type, big === undefined);
}

/** Orientations for each voxel may follow. They are not used, and may be binary. */
function readEnd(input: Scanner): void {
  let word = input.word();
  if (word === "**oridata" || word === "**oridef") {
    let end = input.bytes.length;
    while (isSpace(input.bytes[end - 1])) end--;
    input.position = end - "***end".length;
    word = input.word() === "***end" ? "***end" : "";
  }
  if (word !== "***end") input.unexpected(word, "***end");
}
