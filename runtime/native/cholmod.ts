import type {
  Elimination,
  Rows,
} from "../numerics/sparse/direct/elimination.ts";
import { openLibrary } from "./library.ts";
import {
  addressOf,
  findSuiteSparse,
  limitThreads,
  THREAD_SYMBOLS,
  widen,
} from "./suitesparse.ts";

const SYMBOLS = {
  ...THREAD_SYMBOLS,
  cholmod_l_version: { parameters: ["buffer"], result: "i32" },
  cholmod_l_start: { parameters: ["usize"], result: "i32" },
  cholmod_l_finish: { parameters: ["usize"], result: "i32" },
  cholmod_l_analyze_p: {
    // matrix, permutation, subset and its size, common
    parameters: ["buffer", "buffer", "pointer", "usize", "usize"],
    result: "usize",
  },
  cholmod_l_factorize: {
    parameters: ["buffer", "usize", "usize"],
    result: "i32",
  },
  cholmod_l_rcond: { parameters: ["usize", "usize"], result: "f64" },
  cholmod_l_solve: {
    parameters: ["i32", "usize", "buffer", "usize"],
    result: "pointer",
  },
  cholmod_l_free_factor: { parameters: ["buffer", "usize"], result: "i32" },
  cholmod_l_free_dense: { parameters: ["buffer", "usize"], result: "i32" },
} as const;

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** Byte offsets in `cholmod_common`, version 3.0 on 64 bits. */
const COMMON = {
  supernodal: 48,
  finalLl: 60,
  quickReturn: 136,
  print: 144,
  methods: 168,
  firstOrdering: 316,
  indexType: 1960,
  status: 1972,
} as const;
/** It has 2,664 bytes, and more in a build for GPUs. */
const COMMON_BYTES = 16_384;
const DENSE_VALUES = 32;
const [AUTOMATIC, GIVEN, LONG, REAL, DOUBLE, SOLVE_A] = [1, 1, 2, 1, 0, 0];

function startCommon(library: Library): Int32Array {
  const common = new Int32Array(COMMON_BYTES / 4);
  library.cholmod_l_start(addressOf(common));
  return common;
}

/** A struct of 64-bit fields and then 32-bit ones. */
function structOf(
  wide: readonly (number | bigint)[],
  narrow: readonly number[],
): Uint8Array<ArrayBuffer> {
  const buffer = new ArrayBuffer(8 * wide.length + 4 * narrow.length);
  new BigUint64Array(buffer, 0, wide.length).set(wide.map(BigInt));
  new Int32Array(buffer, 8 * wide.length).set(narrow);
  return new Uint8Array(buffer);
}

/** CHOLMOD 3.0, if it loads and has its defaults where they are expected. */
export function findCholmod(): Library | undefined {
  return findSuiteSparse("cholmod", 3, (path) => {
    const library = openLibrary(path, SYMBOLS);
    const version = new Int32Array(3);
    library.cholmod_l_version(version);
    if (version[0] !== 3 || version[1] !== 0) return undefined;
    const common = startCommon(library);
    const expected = common[COMMON.supernodal / 4] === AUTOMATIC &&
      common[COMMON.print / 4] === 3 &&
      common[COMMON.firstOrdering / 4] === GIVEN &&
      common[COMMON.indexType / 4] === LONG;
    library.cholmod_l_finish(addressOf(common));
    return expected ? library : undefined;
  });
}

/** Cholesky factors of one pattern, in a given order (Chen, Davis, Hager and Rajamanickam 2008). */
export class Cholmod implements Disposable {
  readonly #common: Int32Array;
  readonly #starts: BigInt64Array;
  readonly #columns: BigInt64Array;
  readonly #factor: bigint;

  constructor(
    private readonly library: Library,
    private readonly matrix: Rows,
    order: Int32Array,
  ) {
    const common = this.#common = startCommon(library);
    common[COMMON.print / 4] = 0;
    common[COMMON.methods / 4] = 1;
    common[COMMON.quickReturn / 4] = 1;
    // Its LDLᵀ for very sparse factors would accept negative pivots, without pivoting.
    common[COMMON.finalLl / 4] = 1;
    this.#starts = widen(matrix.starts);
    this.#columns = widen(matrix.columns);
    this.#factor = library.cholmod_l_analyze_p(
      this.#sparse(),
      widen(order),
      null,
      0n,
      addressOf(common),
    );
  }

  /** Nothing if the matrix is not positive definite, or memory runs out. */
  factor(threads: number): Elimination | undefined {
    if (this.#factor === 0n) return undefined;
    const { library } = this;
    const common = addressOf(this.#common);
    limitThreads(library, threads);
    library.cholmod_l_factorize(this.#sparse(), this.#factor, common);
    if (this.#common[COMMON.status / 4] !== 0) return undefined;
    return {
      name: "cholmod",
      negative: 0,
      smallest: library.cholmod_l_rcond(this.#factor, common),
      substitute: (x: Float64Array): void => this.#substitute(x),
    };
  }

  #sparse(): Uint8Array<ArrayBuffer> {
    const { order, values } = this.matrix;
    const [p, i, x] = [this.#starts, this.#columns, values].map(addressOf);
    const [upper, sorted, packed] = [1, 1, 1];
    return structOf(
      [order, order, values.length, p, i, 0, x, 0],
      [upper, LONG, REAL, DOUBLE, sorted, packed],
    );
  }

  #substitute(x: Float64Array): void {
    const { library } = this;
    const common = addressOf(this.#common);
    const n = x.length;
    const rhs = structOf([n, 1, n, n, addressOf(x), 0], [REAL, DOUBLE]);
    limitThreads(library, 1);
    const dense = library.cholmod_l_solve(SOLVE_A, this.#factor, rhs, common);
    if (!dense) throw new RangeError("CHOLMOD ran out of memory");
    const values = new Deno.UnsafePointerView(dense).getPointer(DENSE_VALUES)!;
    x.set(
      new Float64Array(Deno.UnsafePointerView.getArrayBuffer(values, 8 * n)),
    );
    library.cholmod_l_free_dense(
      BigUint64Array.of(Deno.UnsafePointer.value(dense)),
      common,
    );
  }

  [Symbol.dispose](): void {
    const common = addressOf(this.#common);
    this.library.cholmod_l_free_factor(BigUint64Array.of(this.#factor), common);
    this.library.cholmod_l_finish(common);
  }
}
