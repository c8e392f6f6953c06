import type { Routines } from "../../dsl/portable.ts";
import { type VectorC, withPrelude } from "../../dsl/vector/vector_c.ts";
import { type Backend, build } from "./backend.ts";
import { type Binary, loadBinary } from "./binary.ts";
import { allocate } from "./memory.ts";

const [PAGE, MOST_PAGES] = [2 ** 16, 2 ** 16];

/** Where vector C runs: on the processor, or in WebAssembly, which sees only its own memory. */
export interface VectorUnit {
  /** The numbers in a vector. */
  readonly width: number;
  readonly memory?: WebAssembly.Memory;
}

/** Plain data, so that a worker can load it too. */
export type VectorBinary = Binary | WebAssembly.Module;

/** Nothing, if arrays of so many bytes are more than WebAssembly can have. */
export function vectorUnit(
  { compiler }: Backend,
  bytes: number,
): VectorUnit | undefined {
  if (compiler) {
    const has = (name: string): boolean => compiler.identity.includes(name);
    return { width: has("__AVX512F__") ? 16 : has("__AVX__") ? 8 : 4 };
  }
  if (bytes > 0.8 * PAGE * MOST_PAGES) return undefined;
  try {
    const limits = { initial: 1, maximum: MOST_PAGES, shared: true };
    return { width: 4, memory: new WebAssembly.Memory(limits) };
  } catch {
    // Its address space is reserved at once, which a limit on that refuses.
    return undefined;
  }
}

/** Zeroed memory on a cache line, which all threads and the unit's code can reach. */
export function vectorDoubles(
  { memory }: VectorUnit,
  count: number,
): Float64Array {
  if (!memory) return allocate(count, true, true);
  // Growth is atomic, so that any thread may allocate.
  const first = memory.grow(Math.ceil(8 * count / PAGE));
  return new Float64Array(memory.buffer, first * PAGE, count);
}

/** The same. A vector may be read from any of its numbers, or written there. */
export function vectorFloats(unit: VectorUnit, count: number): Float32Array {
  const { buffer, byteOffset } = vectorDoubles(
    unit,
    Math.ceil(count / 2) + unit.width,
  );
  return new Float32Array(buffer, byteOffset, count);
}

export function vectorInts(
  unit: VectorUnit,
  values: ArrayLike<number>,
): Int32Array {
  const { buffer, byteOffset, length } = vectorFloats(unit, values.length);
  const ints = new Int32Array(buffer, byteOffset, length);
  ints.set(values);
  return ints;
}

export async function buildVectorCode(
  backend: Backend,
  { width, memory }: VectorUnit,
  code: VectorC,
): Promise<VectorBinary> {
  return memory
    ? (await import("../../dsl/vector/wasm.ts")).toWasm(code)
    : await build(backend, withPrelude(code, width));
}

export function loadVectorCode(
  { memory }: VectorUnit,
  binary: VectorBinary,
): Routines {
  if (!memory) return loadBinary(binary as Binary);
  const { exports } = new WebAssembly.Instance(binary, { heap: { memory } });
  return Object.fromEntries(
    Object.entries(exports as Routines).map(([name, routine]) => [
      name,
      (...args) =>
        routine(
          ...args.map((arg) =>
            typeof arg === "number" ? arg : arg.byteOffset / 4
          ),
        ),
    ]),
  );
}
