import type { VoxelImage } from "../voxel_image.ts";
import { type Fail, failAt } from "../fail.ts";
import { decodePng, type Picture } from "./png_samples.ts";

/** The id is the palette index, the grey level or 0xRRGGBB. The bottom row is y = 0. */
export function readPng(bytes: Uint8Array, file: string): VoxelImage {
  const fail = failAt(file);
  const picture = decodePng(bytes, fail);
  const { width, height, channels, samples, ids } = picture;
  checkAlpha(picture, fail);
  const idAt = isGrey(picture)
    ? (at: number): number => samples[at]
    : colourIds(picture, fail);
  for (let y = 0; y < height; y++) {
    const row = (height - 1 - y) * width;
    for (let x = 0; x < width; x++) {
      ids[y * width + x] = idAt((row + x) * channels);
    }
  }
  return { cells: [width, height], ids };
}

/** A black shape on transparent black would otherwise read as one phase. */
function checkAlpha({ channels, samples }: Picture, fail: Fail): void {
  if (channels % 2 === 1) return;
  for (let at = channels - 1; at < samples.length; at += channels) {
    if (samples[at] !== samples[channels - 1]) {
      fail(
        "the picture's transparency varies, and ids come from colours alone; flatten it onto a background colour",
      );
    }
  }
}

function isGrey({ channels, samples }: Picture): boolean {
  if (channels < 3) return true;
  for (let at = 0; at < samples.length; at += channels) {
    if (samples[at] !== samples[at + 1] || samples[at] !== samples[at + 2]) {
      return false;
    }
  }
  return true;
}

/** 16-bit colours are named by their high bytes, so long as that keeps them apart. */
function colourIds(
  { depth, samples }: Picture,
  fail: Fail,
): (at: number) => number {
  const bytesAt = (at: number, shift: number): number =>
    ((samples[at] >> shift) & 255) << 16 |
    ((samples[at + 1] >> shift) & 255) << 8 |
    ((samples[at + 2] >> shift) & 255);
  if (depth === 8) return (at) => bytesAt(at, 0);
  const lowBytes = new Map<number, number>();
  return (at) => {
    const id = bytesAt(at, 8);
    const low = bytesAt(at, 0);
    if ((lowBytes.get(id) ?? low) !== low) {
      fail(
        "two 16-bit colours share one 0xRRGGBB id; save the picture as 16-bit grey or 8-bit colour",
      );
    }
    lowBytes.set(id, low);
    return id;
  };
}
