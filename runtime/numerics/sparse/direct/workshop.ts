import type { Routines } from "../../../../dsl/portable.ts";
import { type Backend, build } from "../../../native/backend.ts";
import { type Binary, loadBinary } from "../../../native/binary.ts";
import type { Pool, SharedRoutine } from "../../../parallel/pool.ts";
import { FRONT_KERNELS } from "./front_kernels.ts";
import { PANEL_KERNELS } from "./panel_kernels.ts";
import {
  PANEL,
  pitchOf,
  TILE_COLUMNS,
  UPDATE_KERNEL,
} from "./update_kernel.ts";

/** The kernels index a front with 32 bits. */
const LARGEST_FRONT = 46_000;

/** The dense kernels and the arrays that they work in, which all patterns share. */
export class Workshop {
  readonly kernels: Routines;
  front: Float64Array = new Float64Array();
  l: Float64Array = new Float64Array();
  w: Float64Array = new Float64Array();
  #capacity = 0;
  #sharedUpdate?: SharedRoutine;

  private constructor(
    private readonly updater: Binary,
    others: Binary,
    private readonly pool: Pool,
  ) {
    this.kernels = { ...loadBinary(updater), ...loadBinary(others) };
  }

  /** The update is a program of its own, as the only one that other threads load. */
  static async open(backend: Backend, pool: Pool): Promise<Workshop> {
    const [updater, others] = await Promise.all([
      build(backend, UPDATE_KERNEL),
      build(backend, PANEL_KERNELS + FRONT_KERNELS),
    ]);
    return new Workshop(updater, others, pool);
  }

  /** Makes room for a front of `size` rows. */
  reserve(size: number): void {
    if (size <= this.#capacity) return;
    if (size > LARGEST_FRONT) {
      throw new RangeError(
        `the matrix is too large to factor: it fills a dense block of ${size} rows`,
      );
    }
    if (this.#sharedUpdate) this.pool.release();
    const capacity = Math.min(Math.ceil(1.2 * size), LARGEST_FRONT);
    const pitch = pitchOf(capacity);
    this.front = this.pool.doubles(pitch * (capacity + TILE_COLUMNS));
    this.l = this.pool.doubles(pitch * (PANEL + 2));
    this.w = this.pool.doubles(pitch * (PANEL + 2));
    this.#capacity = capacity;
  }

  /** Applies the panel of `depth` pivots that ends at `from` to the rest of the front. */
  update(size: number, from: number, depth: number, symmetric: number): void {
    const { front, l, w, pool, updater } = this;
    const pitch = pitchOf(size);
    const worthWaking = updater.library ? 8e6 : 1e6;
    if (pool.size > 1 && (size - from) ** 2 * depth > worthWaking) {
      this.#sharedUpdate ??= pool.share(updater).update;
      this.#sharedUpdate(front, pitch, size, from, l, w, depth, symmetric);
    } else {
      this.kernels.update(
        0,
        1,
        front,
        pitch,
        size,
        from,
        l,
        w,
        depth,
        symmetric,
      );
    }
  }
}
