/** Found through the library's own dependencies, if it has them. */
export const THREAD_SYMBOLS = {
  openblas_set_num_threads: {
    parameters: ["i32"],
    result: "void",
    optional: true,
  },
  omp_set_max_active_levels: {
    parameters: ["i32"],
    result: "void",
    optional: true,
  },
} as const;

type ThreadControls = Deno.DynamicLibrary<typeof THREAD_SYMBOLS>["symbols"];

/**
 * CHOLMOD asks OpenMP for four threads on any machine, only to copy; they then
 * spin against those of the BLAS, which do the work.
 */
export function limitThreads(library: ThreadControls, threads: number): void {
  library.omp_set_max_active_levels?.(0);
  library.openblas_set_num_threads?.(threads);
}

const FOLDERS = [
  "",
  "/opt/homebrew/lib/",
  "/usr/local/lib/",
  "/opt/local/lib/",
];

const found = new Map<string, unknown>();

/**
 * The library that `$LAMINA_<NAME>` names, none if that is empty, or else the
 * system's. `open` throws or returns nothing if it is not the expected one.
 */
export function findSuiteSparse<Library>(
  name: string,
  version: number,
  open: (path: string) => Library | undefined,
): Library | undefined {
  const chosen = Deno.env.get(`LAMINA_${name.toUpperCase()}`);
  if (chosen === "") return undefined;
  const usual = Deno.build.os === "darwin"
    ? FOLDERS.map((folder) => `${folder}lib${name}.${version}.dylib`)
    : [
      Deno.build.os === "windows"
        ? `lib${name}.dll`
        : `lib${name}.so.${version}`,
    ];
  for (const path of chosen ? [chosen] : usual) {
    const key = `${name} ${path}`;
    if (!found.has(key)) {
      try {
        found.set(key, open(path));
      } catch {
        found.set(key, undefined);
      }
    }
    if (found.get(key)) return found.get(key) as Library;
  }
  return undefined;
}

/** Indices for the routines that take `SuiteSparse_long`. */
export function widen(indices: Int32Array): BigInt64Array<ArrayBuffer> {
  const halves = new Int32Array(2 * indices.length);
  for (let k = 0; k < indices.length; k++) halves[2 * k] = indices[k];
  return new BigInt64Array(halves.buffer);
}

/** Valid while the array lives: asking for its buffer moves it off V8's heap for good. */
export function addressOf(array: ArrayBufferView): bigint {
  const start = Deno.UnsafePointer.of(
    new Uint8Array(array.buffer as ArrayBuffer),
  );
  return Deno.UnsafePointer.value(start) + BigInt(array.byteOffset);
}
