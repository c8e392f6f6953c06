// Sections 4.3 and 4.5.3 of PKWARE's APPNOTE.TXT. fflate would decode an entry to
// its end, however far past its stated size, and reads the directory for each one.

import { Buffer } from "node:buffer";
import { crc32, inflateRawSync } from "node:zlib";
import { decodeUnmarked } from "../formats/text.ts";

export interface ZipEntry {
  readonly name: string;
  /** Once unpacked, as the directory claims. */
  readonly size: number;
  /** Throws unless the data have exactly that size, and their checksum. */
  unpack(): Uint8Array;
}

const [END, END_64, LOCATOR_64] = [0x06054b50, 0x06064b50, 0x07064b50];
const [CENTRAL, LOCAL] = [0x02014b50, 0x04034b50];
const [STORED, DEFLATED] = [0, 8];
const ENCRYPTED = 1;
const MOST_DEFLATE_RATIO = 1032;
/** A field of this value has its real one in the ZIP64 record. */
const SEE_64 = 0xffffffff;

function expect(condition: boolean): void {
  if (!condition) throw new RangeError("the archive is damaged");
}

function directoryOf(zip: Buffer): { count: number; start: number } {
  let end = zip.length - 22;
  // A comment of up to 65,535 bytes may follow the record.
  while (zip.readUInt32LE(end) !== END) expect(zip.length - --end < 65_558);
  if (end < 20 || zip.readUInt32LE(end - 20) !== LOCATOR_64) {
    return {
      count: zip.readUInt16LE(end + 10),
      start: zip.readUInt32LE(end + 16),
    };
  }
  const at = Number(zip.readBigUInt64LE(end - 12));
  expect(zip.readUInt32LE(at) === END_64);
  const [count, start] = [32, 48].map((k) =>
    Number(zip.readBigUInt64LE(at + k))
  );
  return { count, start };
}

function widened(fields: readonly number[], extra: Buffer): number[] {
  if (!fields.includes(SEE_64)) return [...fields];
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return fields.map((field) =>
    field === SEE_64 ? Number(extra.readBigUInt64LE(at += 8)) : field
  );
}

/** The entries that the directory lists. Throws where it is damaged. */
export function* zipEntries(bytes: Uint8Array): Generator<ZipEntry> {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const { count, start } = directoryOf(zip);
  for (let [k, at] = [0, start]; k < count; k++) {
    expect(zip.readUInt32LE(at) === CENTRAL);
    const [flags, method, nameLength, extraLength, commentLength] = [
      8,
      10,
      28,
      30,
      32,
    ]
      .map((field) => zip.readUInt16LE(at + field));
    const extra = at + 46 + nameLength;
    // Many tools write UTF-8 without the flag that says so.
    const name = decodeUnmarked(zip.subarray(at + 46, extra));
    const checksum = zip.readUInt32LE(at + 16);
    const [size, packedSize, local] = widened(
      [24, 20, 42].map((field) => zip.readUInt32LE(at + field)),
      zip.subarray(extra, extra + extraLength),
    );
    expect(zip.readUInt32LE(local) === LOCAL);
    const from = local + 30 + zip.readUInt16LE(local + 26) +
      zip.readUInt16LE(local + 28);
    const packed = zip.subarray(from, from + packedSize);
    expect(packed.length === packedSize);
    expect(method !== DEFLATED || size <= MOST_DEFLATE_RATIO * packedSize);
    yield {
      name,
      size,
      unpack(): Uint8Array {
        expect(!(flags & ENCRYPTED) && [STORED, DEFLATED].includes(method));
        const data = method === STORED
          ? packed
          : inflateRawSync(packed, { maxOutputLength: Math.max(size, 1) });
        expect(data.length === size && crc32(data) === checksum);
        return new Uint8Array(data.buffer, data.byteOffset, size);
      },
    };
    at = extra + extraLength + commentLength;
  }
}
