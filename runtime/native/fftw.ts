import { join } from "node:path";
import type { Transforms, TransformShape } from "../numerics/fft/transforms.ts";
import { cacheFolder, checksum, discard, draftOf } from "./cache.ts";
import { cString, openLibrary } from "./library.ts";

const NAMES: Readonly<Record<string, readonly string[]>> = {
  darwin: [
    "libfftw3.3.dylib",
    "/opt/homebrew/lib/libfftw3.3.dylib",
    "/usr/local/lib/libfftw3.3.dylib",
    "/opt/local/lib/libfftw3.3.dylib",
  ],
  windows: ["libfftw3-3.dll", "fftw3.dll"],
};

// Plans and arrays travel as addresses, which threads can share and offsets be added to.
const EXECUTE = {
  parameters: ["usize", "usize", "usize"],
  result: "void",
} as const;
const PLAN_REAL = {
  parameters: ["i32", "i32", "buffer", "buffer", "u32"],
  result: "usize",
} as const;
const SYMBOLS = {
  fftw_plan_dft_r2c_2d: PLAN_REAL,
  fftw_plan_dft_c2r_2d: PLAN_REAL,
  fftw_plan_many_dft: {
    // rank, n, howmany; in, inembed, istride, idist; the same for out; sign, flags
    parameters: [
      "i32",
      "buffer",
      "i32",
      "buffer",
      "pointer",
      "i32",
      "i32",
      "buffer",
      "pointer",
      "i32",
      "i32",
      "i32",
      "u32",
    ],
    result: "usize",
  },
  fftw_execute_dft_r2c: EXECUTE,
  fftw_execute_dft_c2r: EXECUTE,
  fftw_execute_dft: EXECUTE,
  fftw_import_wisdom_from_string: { parameters: ["buffer"], result: "i32" },
  fftw_export_wisdom_to_filename: { parameters: ["buffer"], result: "i32" },
} as const;

const [MEASURE, ESTIMATE] = [0, 1 << 6];
/** Below this many voxels, timing the candidate plans costs more than it saves. */
const FEWEST_TO_MEASURE = 30_000;

/** Plain data: a worker can use the plans that the main thread made. */
export interface FftwPlans {
  readonly library: string;
  /** In the order of the methods of `Transforms`. */
  readonly plans: readonly bigint[];
}

/** `$LAMINA_FFTW`, or else the system's double-precision FFTW 3, if it loads. */
export function findFftw(): string | undefined {
  const chosen = Deno.env.get("LAMINA_FFTW");
  return (chosen ? [chosen] : NAMES[Deno.build.os] ?? ["libfftw3.so.3"]).find(
    (name) => {
      try {
        return openLibrary(name, SYMBOLS);
      } catch {
        return false;
      }
    },
  );
}

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** FFTW aborts on some damaged wisdom, so the file's first line is a checksum of the rest. */
function recall(fftw: Library, path: string): boolean {
  try {
    const [, sum, wisdom] = /^(.*)\n([^]*)$/.exec(Deno.readTextFileSync(path))!;
    return sum === checksum(wisdom) &&
      fftw.fftw_import_wisdom_from_string(cString(wisdom)) !== 0;
  } catch {
    return false;
  }
}

function remember(fftw: Library, path: string): void {
  const draft = draftOf(path);
  try {
    if (!fftw.fftw_export_wisdom_to_filename(cString(draft))) return;
    const wisdom = Deno.readTextFileSync(draft);
    Deno.writeTextFileSync(draft, `${checksum(wisdom)}\n${wisdom}`);
    Deno.renameSync(draft, path);
  } catch {
    // With a full cache, the next run plans again.
  } finally {
    discard(draft);
  }
}

const planned = new Map<string, FftwPlans>();

/** Plans the transforms. FFTW's planner is not thread-safe: call this from one thread. */
export function planFftw(library: string, shape: TransformShape): FftwPlans {
  const { nx, ny, nz, width } = shape;
  const name = `fftw-${nx}-${ny}-${nz}-${width}.wisdom`;
  if (planned.has(name)) return planned.get(name)!;
  const fftw = openLibrary(library, SYMBOLS);
  const flags = nx * ny * nz < FEWEST_TO_MEASURE ? ESTIMATE : MEASURE;
  const wisdom = flags === MEASURE ? join(cacheFolder(), name) : undefined;
  const learns = wisdom && !recall(fftw, wisdom);
  // Arrays on V8's own heap are small, may move, and lack the alignment of real ones.
  const data = new Float64Array(
    Math.max(1024, ny * (nx + 2), 2 * nz * width),
  );
  const block = (sign: number): bigint =>
    fftw.fftw_plan_many_dft(
      1,
      Int32Array.of(nz),
      width,
      data,
      null,
      width,
      1,
      data,
      null,
      width,
      1,
      sign,
      flags,
    );
  const plans = [
    fftw.fftw_plan_dft_r2c_2d(ny, nx, data, data, flags),
    fftw.fftw_plan_dft_c2r_2d(ny, nx, data, data, flags),
    block(-1),
    block(1),
  ];
  if (plans.includes(0n)) {
    throw new Error("FFTW could not plan a transform; try --backend js");
  }
  if (learns) remember(fftw, wisdom);
  planned.set(name, { library, plans });
  return { library, plans };
}

export function fftwTransforms({ library, plans }: FftwPlans): Transforms {
  const fftw = openLibrary(library, SYMBOLS);
  const addresses = new WeakMap<Float64Array, bigint>();
  const inPlace =
    (execute: typeof fftw.fftw_execute_dft, plan: bigint) =>
    (data: Float64Array, at: number): void => {
      if (!addresses.has(data)) {
        // Asking for the buffer moves a small array off V8's heap for good.
        const start = Deno.UnsafePointer.of(
          new Uint8Array(data.buffer as ArrayBuffer),
        );
        addresses.set(
          data,
          Deno.UnsafePointer.value(start) + BigInt(data.byteOffset),
        );
      }
      const address = addresses.get(data)! + BigInt(8 * at);
      execute(plan, address, address);
    };
  return {
    forwardPlane: inPlace(fftw.fftw_execute_dft_r2c, plans[0]),
    inversePlane: inPlace(fftw.fftw_execute_dft_c2r, plans[1]),
    forwardBlock: inPlace(fftw.fftw_execute_dft, plans[2]),
    inverseBlock: inPlace(fftw.fftw_execute_dft, plans[3]),
  };
}
