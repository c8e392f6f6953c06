import { finiteRange, type Range } from "./drawing/range.ts";
import type { Packed } from "./payload.ts";

/**
 * Keeps the leading `bytes` of each double: 5 give eight digits, 8 give all.
 * Bytes of equal significance are stored together, where they deflate well.
 */
export function packFloats(values: ArrayLike<number>, bytes: number): Packed {
  const planes = new Uint8Array(bytes * values.length);
  const double = new DataView(new ArrayBuffer(8));
  for (let i = 0; i < values.length; i++) {
    double.setFloat64(0, values[i]);
    for (let byte = 0; byte < bytes; byte++) {
      planes[byte * values.length + i] = double.getUint8(byte);
    }
  }
  return { bytes, data: compress(planes) };
}

/**
 * Rounds to 16 bits over the range of the values: code 0 is NaN and code k is
 * `low + (k - 1) * step`. All high bytes come first, then all low bytes.
 */
export function packQuantised(values: ArrayLike<number>): Packed {
  const [least, greatest] = finiteRange(values);
  const low = least <= greatest ? least : 0;
  const step = Math.max(0, greatest - least) / 0xfffe;
  const planes = new Uint8Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    const code = 1 + (step > 0 ? Math.round((values[i] - low) / step) : 0);
    planes[i] = code >> 8;
    planes[values.length + i] = code & 0xff;
  }
  return { low, step, data: compress(planes) };
}

/**
 * Sixteen bits between far extremes would leave few for the rest. This keeps as
 * many over `bulk`, and zeroes the finer ones, which then deflate to nothing.
 */
export function packWithTails(values: Float32Array, bulk: Range): Packed {
  const grain = 2 ** Math.floor(Math.log2((bulk[1] - bulk[0]) / 0xfffe));
  return packFloats(values.map((v) => Math.round(v / grain) * grain), 5);
}

/** Keeps the difference of each from the one before, which repeats from cell to cell. */
export function packIndices(indices: Uint32Array): Packed {
  const differences = new Float64Array(indices.length)
    .map((_, i) => indices[i] - (i > 0 ? indices[i - 1] : 0));
  return packFloats(differences, 5);
}

export function packText(text: string): string {
  return compress(new TextEncoder().encode(text));
}

function compress(bytes: Uint8Array): string {
  if (bytes.length < 2048) return storedBlock(bytes).toBase64();
  // Loading a compressor takes longer than all of a short report, and this is
  // the one way to load it late without making every caller asynchronous.
  const zlib = globalThis.process.getBuiltinModule("node:zlib");
  return zlib.deflateRawSync(bytes, { level: 4 }).toBase64();
}

/** A deflate stream that only frames its bytes (RFC 1951, section 3.2.4). */
function storedBlock(bytes: Uint8Array): Uint8Array {
  const length = [bytes.length & 0xff, bytes.length >> 8];
  const block = new Uint8Array(5 + bytes.length);
  block.set([1, ...length, ...length.map((byte) => ~byte)]);
  block.set(bytes, 5);
  return block;
}
