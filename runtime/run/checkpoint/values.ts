import { Buffer } from "node:buffer";

const ARRAYS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Uint8Array,
  Int8Array,
};

/** JSON that keeps every number to the bit, and typed arrays. */
export function encodeValue(value: unknown): unknown {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return { $number: "-0" };
    return Number.isFinite(value) ? value : { $number: String(value) };
  }
  if (typeof value !== "object" || value === null) return value ?? null;
  if (ArrayBuffer.isView(value)) {
    const { buffer, byteOffset, byteLength, constructor: { name } } = value;
    return {
      $array: name,
      base64: Buffer.from(buffer, byteOffset, byteLength).toString("base64"),
    };
  }
  return Array.isArray(value)
    ? Array.from(value, encodeValue)
    : mapValues(value, encodeValue);
}

/** The way back. `null` comes back as `undefined`. */
export function decodeValue(stored: unknown): unknown {
  if (typeof stored !== "object" || stored === null) return stored ?? undefined;
  if (Array.isArray(stored)) return stored.map(decodeValue);
  if ("$number" in stored) return Number(stored.$number);
  if (!("$array" in stored && "base64" in stored)) {
    return mapValues(stored, decodeValue);
  }
  const { buffer } = new Uint8Array(
    Buffer.from(String(stored.base64), "base64"),
  );
  return new ARRAYS[stored.$array as keyof typeof ARRAYS](buffer);
}

function mapValues(record: object, map: (value: unknown) => unknown): object {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key, map(value)]),
  );
}
