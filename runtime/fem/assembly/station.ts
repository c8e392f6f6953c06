import { UNIFORM } from "../../../dsl/layout.ts";
import type { PortableArgument } from "../../../dsl/portable.ts";
import { uniformsOf } from "../../kernel.ts";
import type { Keeper } from "../../loading/keeper.ts";
import type { StoredRows } from "../../loading/state_rows.ts";
import type { Pool } from "../../parallel/pool.ts";
import type { Discretisation } from "../discretisation.ts";
import type { Integral } from "../formulation.ts";
import type { Lists } from "../mesh/entities.ts";
import { colour } from "./pattern.ts";
import { innerSize } from "./print_condensation.ts";
import { TALLY } from "./print_program.ts";
import type { Program } from "./workbench.ts";

/** A chunk of cells should fill the cache once, and a colour have chunks enough for all threads. */
const [LARGEST_CHUNK, FEWEST_CHUNKS] = [512, 64];

/** The cells whose states go to a checkpoint in one piece: whole batches. */
const KEPT_AT_ONCE = 4096;

/** An integral, with the arrays that its program works on. */
export interface Station extends Program {
  readonly integral: Integral;
  readonly supplied: Float64Array;
  readonly batches: number;
  readonly uniforms: Float64Array;
  readonly old: Float64Array;
  readonly next: Float64Array;
  /** What every pass starts with. */
  readonly common: readonly PortableArgument[];
  readonly indices: Int32Array;
  readonly slots: Int32Array;
  readonly inner: Float64Array;
  readonly chunks: Int32Array;
  /** The number of chunks of each colour. */
  readonly colours: readonly number[];
  readonly tallies: Float64Array;
  readonly shown: Float64Array;
  /** What `probeBatch` copies out. */
  readonly probed: Float64Array;
  /** The batch that `shown` has. */
  showing: number;
}

/** What the stations of a body share. `lists` has the rows of each one's cells in turn, and `slots` their entries. */
interface Common {
  readonly state: Float64Array;
  readonly lists: Lists;
  readonly rows: number;
  readonly slots: Int32Array;
}

/** Allocates the arrays of each integral, where all threads can reach them. */
export function stationsOf(
  space: Discretisation,
  integrals: readonly Integral[],
  programs: readonly Program[],
  { state, lists, rows, slots }: Common,
  pool: Pool,
): Station[] {
  const { domain, parts, study } = space;
  const { block } = programs[0].plan;
  const ints = (values: ArrayLike<number>): Int32Array => {
    const array = pool.ints(values.length);
    return array.set(values), array;
  };
  const doubles = (values: ArrayLike<number>): Float64Array => {
    const array = pool.doubles(values.length);
    return array.set(values), array;
  };
  const nodes = doubles(domain.points);
  let [list, slot] = [0, 0];
  return integrals.map((part, k) => {
    const { plan, plan: { lanes, pitch }, kernel } = programs[k];
    const { length } = part.cells;
    const batches = Math.ceil(length / lanes);
    const size = 8 *
      Math.min(
        LARGEST_CHUNK / 8,
        2 ** Math.max(0, Math.floor(Math.log2(length / 8 / FEWEST_CHUNKS))),
      );
    const colours = colour(lists, list, length, size, rows);
    const [old, next] = [0, 1].map(() =>
      pool.doubles(batches * pitch * kernel.stateRows.count)
    );
    const [uniforms, indices] = [
      doubles(uniformsOf(kernel, part.rotation)),
      ints(part.indices),
    ];
    const { fineness } = part.formulation;
    if (fineness !== undefined) {
      uniforms[UNIFORM.parameters + fineness] = space.finenessOf(parts[k]);
    }
    const nodesAt = ints(part.cells.map((cell) => domain.pointsAt[cell]));
    const supplied = pool.doubles(length * plan.supplied);
    const station = {
      ...programs[k],
      integral: part,
      supplied,
      batches,
      uniforms,
      old,
      next,
      common: [
        length,
        doubles(plan.tables),
        nodes,
        nodesAt,
        supplied,
        indices,
        state,
        uniforms,
        old,
        next,
      ],
      indices,
      slots: slots.subarray(
        slot,
        slot += length * (plan.shared / block) ** 2,
      ),
      inner: pool.doubles(length * innerSize(plan)),
      chunks: ints(
        colours.flat().flatMap((
          chunk,
        ) => [
          chunk * size / lanes,
          Math.min(batches, (chunk + 1) * size / lanes),
        ]),
      ),
      colours: colours.map((chunks) => chunks.length),
      tallies: pool.doubles(TALLY.size * colours.flat().length),
      shown: pool.doubles(pool.size * (study.pointwise + 1) * pitch),
      probed: pool.doubles(plan.rows.field * pitch),
      showing: -1,
    };
    list += length;
    return station;
  });
}

/**
 * Keeps the next states from entry `first` on, and gives their number. They go cell by cell, so
 * that a backend's lanes do not show. `stored` is for a checkpoint that has other rows.
 */
export function keepStates(
  keeper: Keeper,
  { integral: { cells }, plan: { lanes, points }, kernel, next }: Station,
  first: number,
  stored?: StoredRows,
): number {
  const each = kernel.stateRows.count * points;
  const kept = stored ? stored.count * points : each;
  const sources = Int32Array.from({ length: each }, (_, k) => {
    const row = stored?.sources[Math.floor(k / points)];
    return row === undefined ? k : row < 0 ? -1 : row * points + k % points;
  });
  for (let from = 0; from < cells.length; from += KEPT_AT_ONCE) {
    const count = Math.min(KEPT_AT_ONCE, cells.length - from);
    const data = new Float64Array(count * kept);
    if (keeper.restoring) keeper.array("states", data, first + from * kept);
    // Lanes past the last cell repeat it.
    const filled = keeper.restoring ? lanes * Math.ceil(count / lanes) : count;
    for (let rank = 0; rank < filled; rank++) {
      const own = Math.min(rank, count - 1) * kept;
      const at = (from + rank - rank % lanes) * each + rank % lanes;
      for (let k = 0; k < each; k++) {
        if (!keeper.restoring) data[own + k] = next[at + k * lanes];
        else next[at + k * lanes] = sources[k] < 0 ? 0 : data[own + sources[k]];
      }
    }
    if (!keeper.restoring) keeper.array("states", data, first + from * kept);
  }
  return cells.length * kept;
}
