// The binary layout of an array in VTK's XML formats. Plain, it is [bytes] data;
// compressed, [blocks][block size][last block's size][packed sizes…] blocks.

import { excerpt } from "../excerpt.ts";
import { EXPORT_AGAIN, type Fail } from "../fail.ts";
import { inflateExactly } from "./inflate.ts";
import { allocate, checkMemory, checkUnpackedSize } from "./limits.ts";
import { unpackLz4 } from "./lz4.ts";
import { binaryValues, SCALAR_TYPES } from "./scalar_types.ts";
import type { XmlElement } from "./xml.ts";

/** Gives the next `length` bytes of an array. */
export type ByteStream = (length: number) => Uint8Array;

const [ZLIB, LZ4] = ["vtkZLibDataCompressor", "vtkLZ4DataCompressor"];
const MAX_BASE64_BYTES = 500 * 2 ** 20;

export function rawStream(bytes: Uint8Array, fail: Fail): ByteStream {
  let position = 0;
  return (length) => {
    if (length > bytes.length - position) {
      fail(`the array's data are cut short or damaged; ${EXPORT_AGAIN}`);
    }
    return bytes.subarray(position, position += length);
  };
}

/** Writers encode header and data together or apart, so padding may come midway. */
export function base64Stream(text: Uint8Array, fail: Fail): ByteStream {
  if (text.length > MAX_BASE64_BYTES) {
    fail(
      "the file has more than 500 MiB of base64; save it as appended raw data",
    );
  }
  const decoded = allocate(Uint8Array, text.length, fail);
  let length = 0;
  for (const [run] of new TextDecoder().decode(text).matchAll(/[^=]+/g)) {
    try {
      length += decoded.subarray(length).setFromBase64(run).written;
    } catch {
      fail(`the base64 data are damaged or cut short; ${EXPORT_AGAIN}`);
    }
  }
  return rawStream(decoded.subarray(0, length), fail);
}

/** The `size` bytes of an array, in a file with these VTKFile attributes. */
export function unpackArray(
  next: ByteStream,
  size: number,
  attributes: XmlElement["attributes"],
  fail: Fail,
): { bytes: Uint8Array; littleEndian: boolean } {
  const setting = (name: string, allowed: readonly string[]): string => {
    const value = attributes[name] || allowed[0];
    return allowed.includes(value) ? value : fail(
      `${name} ${excerpt(value)} is not supported; save the file with ` +
        allowed.map((choice) => choice || "none").join(" or "),
    );
  };
  const littleEndian =
    setting("byte_order", ["LittleEndian", "BigEndian"]) === "LittleEndian";
  const type = SCALAR_TYPES.get(setting("header_type", ["UInt32", "UInt64"]))!;
  const headers = (count: number): number[] => {
    const value = binaryValues(next(count * type.bytes), type, littleEndian);
    return Array.from({ length: count }, (_, i) => value(i));
  };
  const checkSize = (stated: number): void => {
    if (stated === size) return;
    fail(
      `the array has ${stated} bytes but its type and the extent ask for ${size}; correct them, or ${EXPORT_AGAIN}`,
    );
  };

  const compressor = setting("compressor", ["", ZLIB, LZ4]);
  if (compressor === "") {
    checkSize(headers(1)[0]);
    return { bytes: next(size), littleEndian };
  }
  const [count, blockSize, partialSize] = headers(3);
  const lastSize = partialSize || blockSize;
  if (count > 1 && blockSize === 0) checkSize(0);
  checkSize(count === 0 ? 0 : (count - 1) * blockSize + lastSize);
  const packedSizes = headers(count);
  checkUnpackedSize(size, packedSizes.reduce((sum, n) => sum + n), fail);
  const blocks = packedSizes.map((length) => next(length));
  // The array, a block as it is unpacked, and the ids.
  checkMemory(2 * size + Math.min(size, 2 * blockSize), fail);
  const bytes = allocate(Uint8Array, size, fail);
  blocks.forEach((block, i) => {
    const length = i === count - 1 ? lastSize : blockSize;
    const part = bytes.subarray(i * blockSize, i * blockSize + length);
    if (compressor === LZ4) unpackLz4(block, part, fail);
    else part.set(inflateExactly(block, length, fail));
  });
  return { bytes, littleEndian };
}
