import { openLibrary } from "./library.ts";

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
  preferHugePages(new Uint8Array(buffer));
  const address = Deno.UnsafePointer.value(
    Deno.UnsafePointer.of(new Uint8Array(buffer as ArrayBuffer)),
  );
  return new Float64Array(buffer, Number(-address & BigInt(LINE - 1)), count);
}

/** The machine's memory if we may know it, or less if a container or a batch system allows less. */
export function machineBytes(): number {
  const { state } = Deno.permissions.querySync({
    name: "sys",
    kind: "systemMemoryInfo",
  });
  if (state !== "granted") return Infinity;
  return Math.min(
    Deno.systemMemoryInfo().total,
    globalThis.process.constrainedMemory() || Infinity,
  );
}

/** For a message. */
export function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(2))} GB`;
}

const [HUGE_PAGE, MADV_HUGEPAGE] = [2n ** 21n, 14];

/** Asks Linux to back a large array with huge pages, which take fewer faults to touch. */
export function preferHugePages({ buffer }: ArrayBufferView): void {
  if (Deno.build.os !== "linux" || buffer.byteLength < 4n * HUGE_PAGE) return;
  const start = Deno.UnsafePointer.value(
    Deno.UnsafePointer.of(new Uint8Array(buffer as ArrayBuffer)),
  );
  const [first, last] = [
    start + HUGE_PAGE - 1n,
    start + BigInt(buffer.byteLength),
  ].map((address) => address & -HUGE_PAGE);
  try {
    openLibrary("libc.so.6", {
      madvise: { parameters: ["usize", "usize", "i32"], result: "i32" },
    }).madvise(first, last - first, MADV_HUGEPAGE);
  } catch {
    // Another C library: the advice is not needed.
  }
}

export function bytesOf(
  { buffer, byteOffset, byteLength }: ArrayBufferView,
): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
