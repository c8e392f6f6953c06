import { commonDivisor } from "./directions.ts";
import type { Grid } from "./grid.ts";

/**
 * What one sweep did to each node: 0 for nothing, or else the node at which its
 * chord starts × `Grid.longest` + the moves from itself to the chord's end.
 */
export type Splits = Int32Array | Float64Array;

/** Whether `Splits` need doubles. */
export function isWide({ nodes, longest }: Grid): boolean {
  return nodes * longest > 2 ** 31;
}

/** A node as a laminate of two others, as they were before some sweep. */
export interface Split {
  /** The sweeps that came before. */
  readonly level: number;
  readonly ends: readonly [number, number];
  readonly fractions: readonly [number, number];
}

/** The last split of a node in the first `level` sweeps. */
export function splitOf(
  grid: Grid,
  history: readonly Splits[],
  node: number,
  level: number,
): Split | undefined {
  do level--; while (level >= 0 && history[level][node] === 0);
  if (level < 0) return undefined;
  const code = history[level][node];
  const ahead = code % grid.longest;
  const start = (code - ahead) / grid.longest;
  const from = grid.indicesOf(start);
  const behind = commonDivisor(
    grid.indicesOf(node).map((index, k) => index - from[k]),
  );
  return {
    level,
    ends: [start, node + (node - start) / behind * ahead],
    fractions: [ahead / (behind + ahead), behind / (behind + ahead)],
  };
}
