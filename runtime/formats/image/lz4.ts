// "LZ4 Block Format Description" (Collet): runs of literals, each followed by a
// copy of earlier output. VTK stores bare blocks, which have no checksum.

import { EXPORT_AGAIN, type Fail } from "../fail.ts";

const SHORTEST_MATCH = 4;

/** Unpacks a block, which must fill `data` exactly. */
export function unpackLz4(
  packed: Uint8Array,
  data: Uint8Array,
  fail: Fail,
): void {
  let [from, to] = [0, 0];
  const length = (nibble: number): number => {
    let sum = nibble;
    if (nibble === 15) {
      do sum += packed[from] ?? Infinity; while (packed[from++] === 255);
    }
    return sum;
  };
  while (from < packed.length) {
    const token = packed[from++];
    const literals = length(token >> 4);
    if (from + literals > packed.length || to + literals > data.length) break;
    for (const end = to + literals; to < end;) data[to++] = packed[from++];
    if (from === packed.length && to === data.length) return;
    if (from + 2 > packed.length) break;
    const back = packed[from++] + 256 * packed[from++];
    const end = to + SHORTEST_MATCH + length(token & 15);
    if (back === 0 || back > to || end > data.length) break;
    // Byte by byte, since a copy may overlap what it writes.
    for (; to < end; to++) data[to] = data[to - back];
  }
  fail(
    `the compressed data are damaged or do not unpack to the stated ${data.length} bytes; ${EXPORT_AGAIN}`,
  );
}
