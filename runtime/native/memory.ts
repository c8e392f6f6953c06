const LINE = 64;

/**
 * Zeroed doubles. For `native` code they start on a cache line, since a vector
 * that straddles two costs two loads. Memory that is never touched costs nothing.
 */
export function allocate(
  count: number,
  native: boolean,
  shared: boolean = false,
): Float64Array {
  const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(
    8 * count + LINE,
  );
  if (!native) return new Float64Array(buffer, 0, count);
  const address = Deno.UnsafePointer.value(
    Deno.UnsafePointer.of(new Uint8Array(buffer as ArrayBuffer)),
  );
  return new Float64Array(buffer, Number(-address & BigInt(LINE - 1)), count);
}

/** The machine's memory, if we may know it. */
export function machineBytes(): number {
  const { state } = Deno.permissions.querySync({
    name: "sys",
    kind: "systemMemoryInfo",
  });
  return state === "granted" ? Deno.systemMemoryInfo().total : Infinity;
}

/** For a message. */
export function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(2))} GB`;
}
