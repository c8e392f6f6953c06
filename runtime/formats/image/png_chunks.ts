// The container of the PNG specification: a signature, then checksummed chunks.

import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { excerpt } from "../excerpt.ts";
import { EXPORT_AGAIN, type Fail } from "../fail.ts";

export interface Chunk {
  readonly type: string;
  readonly data: Buffer;
}

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
/** The length, the type and the checksum. */
const FRAME_BYTES = 12;
/** A capital first letter says that the picture cannot be read without the chunk. */
const UNKNOWN_CRITICAL = /^(?!IHDR|PLTE|IDAT)[A-Z]/;

/** Every chunk before IEND. */
export function splitChunks(bytes: Uint8Array, fail: Fail): Chunk[] {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!SIGNATURE.equals(file.subarray(0, SIGNATURE.length))) {
    fail("the PNG signature is damaged; copy the file again, in binary mode");
  }
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE.length; at + FRAME_BYTES <= file.length;) {
    const end = at + 8 + file.readUInt32BE(at);
    if (end + 4 > file.length) break;
    if (crc32(file.subarray(at + 4, end)) !== file.readUInt32BE(end)) {
      fail(`the picture is damaged: a checksum is wrong; ${EXPORT_AGAIN}`);
    }
    const type = file.toString("latin1", at + 4, at + 8);
    if (type === "IEND") return chunks;
    if (UNKNOWN_CRITICAL.test(type)) {
      fail(
        `the picture depends on the unknown chunk ${
          excerpt(type)
        }; save it as standard PNG`,
      );
    }
    chunks.push({ type, data: file.subarray(at + 8, end) });
    at = end + 4;
  }
  return fail(`the picture is cut short; ${EXPORT_AGAIN}`);
}

/** A PNG file of these chunks and IEND, with the checksums left zero. */
export function joinChunks(chunks: readonly Chunk[]): Uint8Array {
  const all = [...chunks, { type: "IEND", data: Buffer.alloc(0) }];
  return Buffer.concat([
    SIGNATURE,
    ...all.flatMap(({ type, data }) => {
      const head = Buffer.from(`size${type}`, "latin1");
      head.writeUInt32BE(data.length);
      return [head, data, Buffer.alloc(4)];
    }),
  ]);
}
