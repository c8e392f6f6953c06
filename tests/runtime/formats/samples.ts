import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { formatPvti, writeVti } from "../../../runtime/formats/vti_writer.ts";

/** A grey PNG file, whose compressed `data` need not fit its size. */
export function png(side: number, depth: number, data: Uint8Array) {
  const chunk = (type: string, content: Uint8Array) => {
    const bytes = Buffer.concat([
      Buffer.from(`size${type}`),
      content,
      Buffer.alloc(4),
    ]);
    bytes.writeUInt32BE(content.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const header = Buffer.alloc(13);
  for (const at of [0, 4]) header.writeUInt32BE(side, at);
  header[8] = depth;
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", header),
    chunk("IDAT", data),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

/** Writes a 2 × 1 × 2 image as whole.vti, and as 0.vti and 1.vti under joined.pvti. */
export function writeFields(folder: string) {
  const image = (...values: number[]) => ({
    cells: [2, 1, 2],
    spacing: [1, 1, 1],
    time: 0,
    arrays: [{
      name: "sig",
      on: "cells" as const,
      components: ["11", "22"],
      values: Float64Array.from(values),
    }],
  });
  writeVti(`${folder}/whole.vti`, image(1, 2, 3, 4, 5, 6, 7, 8));
  const pieces = [0, 1].map((k) => ({
    first: k,
    last: k + 1,
    file: `${k}.vti`,
  }));
  pieces.forEach((piece, k) =>
    writeVti(`${folder}/${piece.file}`, {
      ...image(...[1, 2, 3, 4].map((value) => value + 4 * k)),
      piece,
    })
  );
  Deno.writeTextFileSync(`${folder}/joined.pvti`, formatPvti(image(), pieces));
}
