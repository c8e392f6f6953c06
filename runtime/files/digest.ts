import { createHash, type Hash } from "node:crypto";

function feed(hash: Hash, data: unknown): void {
  if (ArrayBuffer.isView(data)) {
    hash.update(`${data.constructor.name} ${data.byteLength}:`);
    hash.update(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  } else if (typeof data !== "object" || data === null) {
    hash.update(`${typeof data === "string" ? JSON.stringify(data) : data},`);
  } else {
    // Where a file lies changes no result.
    const parts = Symbol.iterator in data
      ? data as Iterable<unknown>
      : Object.entries(data).filter(([key]) => key !== "file");
    hash.update("[");
    for (const part of parts) feed(hash, part);
    hash.update("]");
  }
}

/** SHA-256 of nested arrays, maps and records. */
export function digestOf(data: unknown): string {
  const hash = createHash("sha256");
  feed(hash, data);
  return hash.digest("hex");
}
