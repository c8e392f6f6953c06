import {
  type PortableC,
  type Routines,
  signatures,
} from "../../dsl/portable.ts";

const FFI_TYPES = {
  void: "void",
  int: "i32",
  double: "f64",
  pointer: "buffer",
} as const;

/** Libraries stay open until the process ends: another thread may be using them. */
const opened = new Map<
  string,
  Deno.DynamicLibrary<Deno.ForeignLibraryInterface>
>();

/** The one place where native code is loaded. Throws if the library cannot be. */
export function openLibrary<S extends Deno.ForeignLibraryInterface>(
  path: string,
  symbols: S,
): Deno.DynamicLibrary<S>["symbols"] {
  const key = [path, ...Object.keys(symbols)].join(" ");
  if (!opened.has(key)) opened.set(key, Deno.dlopen(path, symbols));
  return (opened.get(key) as Deno.DynamicLibrary<S>).symbols;
}

export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

/** The functions of a library that was compiled from `code`. */
export function openRoutines(path: string, code: PortableC): Routines {
  const symbols = Object.entries(signatures(code)).map((
    [name, { parameters, result }],
  ) => [
    name,
    {
      parameters: parameters.map((type) => FFI_TYPES[type]),
      result: FFI_TYPES[result],
    },
  ]);
  return openLibrary(path, Object.fromEntries(symbols)) as unknown as Routines;
}
