import { type Backend, build } from "../../native/backend.ts";
import type { Pool, SharedRoutine } from "../../parallel/pool.ts";
import type { Direction } from "./directions.ts";
import type { Grid } from "./grid.ts";
import { hullCode } from "./hull_code.ts";
import { isWide, type Splits } from "./splits.ts";

/** Keeps the threads' stacks off each other's cache lines. */
const PADDING = 64;

/** Lowers each node to the least of the hulls of the lines through it. */
export class Sweeper {
  readonly #counts: Int32Array;
  readonly #strides: Int32Array;
  readonly #moves: Int32Array;
  readonly #places: Int32Array;
  readonly #heights: Float64Array;
  readonly #falls: Float64Array;

  private constructor(
    private readonly grid: Grid,
    private readonly directions: readonly Direction[],
    private readonly pool: Pool,
    private readonly routines: Readonly<Record<string, SharedRoutine>>,
  ) {
    const { order, counts, strides, longest } = grid;
    [this.#counts, this.#strides, this.#moves] = [0, 1, 2].map(() =>
      pool.ints(order.length)
    );
    this.#counts.set(order.map((k) => counts[k]));
    this.#strides.set(order.map((k) => strides[k]));
    this.#places = pool.ints(pool.size * (longest + PADDING));
    this.#heights = pool.doubles(this.#places.length);
    this.#falls = pool.doubles(pool.size);
  }

  static async open(
    grid: Grid,
    directions: readonly Direction[],
    backend: Backend,
    pool: Pool,
  ): Promise<Sweeper> {
    const code = hullCode(isWide(grid) ? "double" : "int");
    const routines = pool.share(await build(backend, code));
    return new Sweeper(grid, directions, pool, routines);
  }

  allocateSplits(): Splits {
    const { grid, pool } = this;
    return isWide(grid) ? pool.doubles(grid.nodes) : pool.ints(grid.nodes);
  }

  /** Fills `after` and `splits`, and returns the largest decrease. */
  sweep(
    before: Float64Array,
    after: Float64Array,
    splits: Splits,
    progress?: (share: number) => void,
  ): number {
    const { grid: { nodes, order, longest }, directions, routines } = this;
    routines.beginSweep(before, after, splits, nodes);
    directions.forEach((moves, done) => {
      progress?.(done / directions.length);
      order.forEach((entry, k) => this.#moves[k] = moves[entry]);
      routines.lowerAlong(
        before,
        after,
        splits,
        order.length,
        this.#counts,
        this.#strides,
        this.#moves,
        this.#places,
        this.#heights,
        longest + PADDING,
      );
    });
    routines.measureFalls(before, after, nodes, this.#falls);
    return Math.max(...this.#falls);
  }
}
