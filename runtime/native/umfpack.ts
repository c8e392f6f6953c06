import type {
  Elimination,
  Rows,
} from "../numerics/sparse/direct/elimination.ts";
import { openLibrary } from "./library.ts";
import {
  findSuiteSparse,
  limitThreads,
  THREAD_SYMBOLS,
  widen,
} from "./suitesparse.ts";

const MATRIX = ["buffer", "buffer", "buffer"] as const;
const CONTROL_AND_INFO = ["buffer", "buffer"] as const;
const SYMBOLS = {
  ...THREAD_SYMBOLS,
  umfpack_dl_defaults: { parameters: ["buffer"], result: "void" },
  umfpack_dl_qsymbolic: {
    parameters: [
      "i64",
      "i64",
      ...MATRIX,
      "buffer",
      "buffer",
      ...CONTROL_AND_INFO,
    ],
    result: "i64",
  },
  umfpack_dl_numeric: {
    parameters: [...MATRIX, "usize", "buffer", ...CONTROL_AND_INFO],
    result: "i64",
  },
  umfpack_dl_solve: {
    parameters: [
      "i64",
      ...MATRIX,
      "buffer",
      "buffer",
      "usize",
      ...CONTROL_AND_INFO,
    ],
    result: "i64",
  },
  umfpack_dl_free_symbolic: { parameters: ["buffer"], result: "void" },
  umfpack_dl_free_numeric: { parameters: ["buffer"], result: "void" },
} as const;

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const CONTROL = {
  length: 20,
  print: 0,
  strategy: 5,
  refinements: 7,
  diagonalTolerance: 15,
  scale: 16,
} as const;
const INFO = { length: 90, pivotRatio: 67 } as const;
const SYMMETRIC_STRATEGY = 3;
/** It reads compressed rows as the columns of the transpose. */
const SOLVE_TRANSPOSED = 1n;

function defaultsOf(library: Library): Float64Array<ArrayBuffer> {
  // With room to spare, in case the library has more controls.
  const control = new Float64Array(8 * CONTROL.length);
  library.umfpack_dl_defaults(control);
  return control;
}

/** UMFPACK 5. It cannot be asked its version, so its defaults have to match. */
export function findUmfpack(): Library | undefined {
  return findSuiteSparse("umfpack", 5, (path) => {
    const library = openLibrary(path, SYMBOLS);
    const control = defaultsOf(library);
    const expected = control[CONTROL.print] === 1 &&
      control[CONTROL.refinements] === 2 &&
      control[CONTROL.diagonalTolerance] === 0.001 &&
      control[CONTROL.scale] === 1;
    return expected ? library : undefined;
  });
}

/** LU factors of one pattern, in a given order (Davis 2004). */
export class Umfpack implements Disposable {
  readonly #control: Float64Array<ArrayBuffer>;
  readonly #info = new Float64Array(INFO.length);
  readonly #arrays: readonly [BufferSource, BufferSource, BufferSource];
  readonly #symbolic = new BigUint64Array(1);
  readonly #numeric = new BigUint64Array(1);

  constructor(
    private readonly library: Library,
    { starts, columns, values }: Rows,
    order: Int32Array,
  ) {
    const control = this.#control = defaultsOf(library);
    control[CONTROL.strategy] = SYMMETRIC_STRATEGY;
    // The caller scales and refines.
    control[CONTROL.print] = control[CONTROL.scale] = 0;
    control[CONTROL.refinements] = 0;
    this.#arrays = [widen(starts), widen(columns), values as BufferSource];
    library.umfpack_dl_qsymbolic(
      BigInt(order.length),
      BigInt(order.length),
      ...this.#arrays,
      widen(order),
      this.#symbolic,
      control,
      this.#info,
    );
  }

  /** Nothing if a pivot is exactly zero, or memory runs out. */
  factor(threads: number): Elimination | undefined {
    const { library } = this;
    library.umfpack_dl_free_numeric(this.#numeric);
    limitThreads(library, threads);
    const status = library.umfpack_dl_numeric(
      ...this.#arrays,
      this.#symbolic[0],
      this.#numeric,
      this.#control,
      this.#info,
    );
    if (status !== 0n) {
      library.umfpack_dl_free_numeric(this.#numeric);
      return undefined;
    }
    return {
      name: "umfpack",
      smallest: this.#info[INFO.pivotRatio],
      substitute: (x: Float64Array): void => this.#substitute(x),
    };
  }

  #substitute(x: Float64Array): void {
    const status = this.library.umfpack_dl_solve(
      SOLVE_TRANSPOSED,
      ...this.#arrays,
      x as BufferSource,
      x.slice(),
      this.#numeric[0],
      this.#control,
      this.#info,
    );
    if (status < 0n) throw new Error(`UMFPACK failed with status ${status}`);
  }

  [Symbol.dispose](): void {
    this.library.umfpack_dl_free_numeric(this.#numeric);
    this.library.umfpack_dl_free_symbolic(this.#symbolic);
  }
}
