import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { encode } from "fast-png";
import { readImage } from "../../../../runtime/formats/image.ts";
import { assertRefused, fixture } from "../helpers.ts";
import { png } from "../samples.ts";

const read = (bytes: Uint8Array) => readImage(bytes, "input");

/** PyPNG wrote the fixtures from this formula, with y upwards. */
function pattern(levels: number, scale = 1) {
  const ids = Int32Array.from({ length: 99 }, (_, i) => {
    const [x, y] = [i % 11, Math.floor(i / 11)];
    return (x * x + 3 * y + x * y) % levels * scale;
  });
  return { cells: [11, 9], ids };
}

function readRow(channels: number, depth: 8 | 16, samples: number[]) {
  const data = depth === 8
    ? Uint8Array.from(samples)
    : Uint16Array.from(samples);
  const width = samples.length / channels;
  return [...read(encode({ width, height: 1, channels, depth, data })).ids];
}

Deno.test("the id is the grey level at every depth, interlaced or not", () => {
  for (const depth of [1, 2, 4, 8, 16]) {
    const expected = depth === 16 ? pattern(256, 251) : pattern(2 ** depth);
    assert.deepEqual(read(fixture(`grey${depth}.png`)), expected);
    assert.deepEqual(read(fixture(`grey${depth}_interlaced.png`)), expected);
  }
});

Deno.test("the id in a palette picture is the index", () => {
  assert.deepEqual(read(fixture("palette2.png")), pattern(3));
});

Deno.test("the id in a colour picture is 0xRRGGBB, unless all of it is grey", () => {
  assert.deepEqual(readRow(3, 8, [7, 7, 7, 255, 128, 1]), [0x070707, 0xff8001]);
  assert.deepEqual(readRow(4, 8, [7, 7, 7, 255, 9, 9, 9, 255]), [7, 9]);
  assert.deepEqual(readRow(2, 8, [7, 255, 9, 255]), [7, 9]);
  assert.deepEqual(readRow(3, 16, [300, 300, 300]), [300]);
  assert.deepEqual(readRow(3, 16, [0xffff, 0x8080, 0]), [0xff8000]);
});

Deno.test("a picture whose regions would share an id is refused", () => {
  assertRefused(
    () => readRow(4, 8, [0, 0, 0, 255, 0, 0, 0, 0]),
    /transparency varies/,
  );
  assertRefused(() => readRow(3, 16, [1, 0, 0, 2, 0, 0]), /share one 0xRRGGBB/);
});

Deno.test("a picture must hold as many pixels as its header says", () => {
  const resized = (width: number, height: number) => {
    const bytes = Buffer.from(fixture("grey8.png"));
    bytes.writeUInt32BE(width, 16);
    bytes.writeUInt32BE(height, 20);
    bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29);
    return () => read(bytes);
  };
  assertRefused(resized(11, 10), /do not unpack to the stated 120/);
  assertRefused(resized(11, 8), /do not unpack to the stated 96/);
  assertRefused(resized(0, 9), /whole number from 1/);
  assertRefused(resized(30_000, 30_000), /cannot hold/);
  assertRefused(resized(40_000, 40_000), /limit of 1024³/);
});

Deno.test("a picture with any byte changed or missing is refused", () => {
  const bytes = fixture("palette2.png");
  for (let at = 4; at < bytes.length; at++) {
    assertRefused(() => read(bytes.subarray(0, at)), /damaged|cut short/);
    assertRefused(
      () => read(bytes.with(at, bytes[at] ^ 4)),
      /damaged|cut short/,
    );
  }
});

Deno.test("an unknown chunk is skipped unless it is critical", () => {
  const withChunk = (type: string) => {
    const chunk = Buffer.from(`\0\0\0\0${type}\0\0\0\0`);
    chunk.writeUInt32BE(crc32(type), 8);
    const bytes = fixture("grey8.png");
    return read(
      Buffer.concat([bytes.subarray(0, 33), chunk, bytes.subarray(33)]),
    );
  };
  assert.deepEqual(withChunk("abCd"), pattern(256));
  assertRefused(() => withChunk("AbCd"), /unknown chunk "AbCd"/);
});

Deno.test("unused bytes after a picture's compressed data are ignored", () => {
  const data = Buffer.concat([
    deflateSync(Uint8Array.of(0, 7)),
    Buffer.alloc(9),
  ]);
  assert.deepEqual(read(png(1, 8, data)).ids, Int32Array.of(7));
});
