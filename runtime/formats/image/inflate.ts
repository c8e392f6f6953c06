import { inflateSync } from "node:zlib";
import { EXPORT_AGAIN, type Fail } from "../fail.ts";

/**
 * Unpacks a zlib stream of known size. Unlike fflate, the built-in zlib verifies
 * the checksum and stops as soon as a stream runs over that size.
 */
export function inflateExactly(
  packed: Uint8Array,
  size: number,
  fail: Fail,
): Uint8Array {
  let data: Uint8Array | undefined;
  try {
    data = inflateSync(packed, { maxOutputLength: size });
  } catch {
    // Reported below, like a stream that is too short.
  }
  if (data?.length === size) return data;
  return fail(
    `the compressed data are damaged or do not unpack to the stated ${size} bytes; ${EXPORT_AGAIN}`,
  );
}
