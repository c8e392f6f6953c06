import type { Packed } from "../payload.ts";

/** The inverse of `packFloats` and `packQuantised`. */
export async function unpack(packed: Packed): Promise<Float64Array> {
  const planes = await inflate(packed.data);
  if ("step" in packed) {
    const count = planes.length / 2;
    return new Float64Array(count).map((_, i) => {
      const code = planes[i] << 8 | planes[count + i];
      return code === 0 ? NaN : packed.low + (code - 1) * packed.step;
    });
  }
  const count = planes.length / packed.bytes;
  const double = new DataView(new ArrayBuffer(8));
  return new Float64Array(count).map((_, i) => {
    for (let byte = 0; byte < packed.bytes; byte++) {
      double.setUint8(byte, planes[byte * count + i]);
    }
    return double.getFloat64(0);
  });
}

export async function inflate(base64: string): Promise<Uint8Array> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([bytes]).stream()
    .pipeThrough(new DecompressionStream("deflate-raw"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The inverse of `packIndices`. */
export async function unpackIndices(packed: Packed): Promise<Uint32Array> {
  const differences = await unpack(packed);
  let index = 0;
  return new Uint32Array(differences.length).map((_, i) =>
    index += differences[i]
  );
}
