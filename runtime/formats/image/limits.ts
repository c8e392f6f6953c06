import { gigabytes, machineBytes } from "../../native/memory.ts";
import type { Fail } from "../fail.ts";

const MAX_VOXELS = 1024 ** 3;
const MAX_UNPACKED_BYTES = 4 * 2 ** 30;
/** Deflate spends at least two bits on a run of 258 bytes. */
const MAX_DEFLATE_RATIO = 1032;

export function voxelCount(cells: readonly number[], fail: Fail): number {
  const shape = cells.join(" × ");
  if (!cells.every((n) => Number.isInteger(n) && n >= 1)) {
    fail(
      `the image has ${shape} voxels; each axis needs a whole number from 1`,
    );
  }
  const count = cells.reduce((product, n) => product * n);
  if (count > MAX_VOXELS) {
    fail(
      `the image has ${shape} voxels, more than the limit of 1024³; crop or coarsen it`,
    );
  }
  return count;
}

/** The z edge of a flat image is dropped later, and writers often leave it 0. */
export function checkSpacing(
  spacing: readonly number[],
  cells: readonly number[],
  fail: Fail,
): void {
  const used = cells[2] === 1 ? spacing.slice(0, 2) : spacing;
  if (!used.every((edge) => edge > 0 && edge < Infinity)) {
    fail(`the voxel size is ${spacing.join(" × ")}; make every edge positive`);
  }
}

/** Called before room is made for data that `packed` bytes claim to unpack to. */
export function checkUnpackedSize(
  unpacked: number,
  packed: number,
  fail: Fail,
): void {
  if (unpacked > MAX_UNPACKED_BYTES) {
    fail(
      `the data unpack to ${unpacked} bytes, more than the limit of 4 GiB; use a narrower type or a smaller image`,
    );
  }
  if (unpacked > MAX_DEFLATE_RATIO * packed) {
    fail(
      `${packed} compressed bytes cannot hold the ${unpacked} that the image needs; check that the file is complete`,
    );
  }
}

/** The system would grant more than it has, and kill the process that touches it. */
export function checkMemory(bytes: number, fail: Fail): void {
  if (bytes < 2 ** 28 || bytes <= machineBytes()) return;
  fail(
    `reading the image takes ${gigabytes(bytes)}, and this computer has ${
      gigabytes(machineBytes())
    }; crop or coarsen it`,
  );
}

/** An image within the limits can still be too much for this computer. */
export function allocate<T>(
  Type: new (length: number) => T,
  length: number,
  fail: Fail,
): T {
  try {
    return new Type(length);
  } catch {
    return fail("there is not enough memory for the image; crop or coarsen it");
  }
}
