import type { Rows } from "./elimination.ts";
import { sortedBy } from "./graph.ts";

/** Ranks a diagonal by its binary exponent, from the largest down to zero. */
const LAST_RANK = 2100;

/** Scaling by powers of two rounds nothing. */
export function nearestPower(scale: number): number {
  return scale < Infinity ? 2 ** Math.round(Math.log2(scale)) : 1;
}

/**
 * Bunch's (1971) single pass, taking the largest diagonals first. That scales
 * stiffness by its diagonal and a pressure by its coupling, whatever the units.
 */
function scalesByDiagonal(
  { order, starts, columns, values }: Rows,
  diagonal: Float64Array,
): Float64Array {
  const bounds = diagonal.map(Math.sqrt);
  const ranks = new Int32Array(order).map((_, row) =>
    Math.min(1024 - Math.log2(diagonal[row]), LAST_RANK)
  );
  const rows = sortedBy(ranks, LAST_RANK + 1);
  const scales = new Float64Array(order);
  for (const forced of [false, true]) {
    for (let n = 0; n < order; n++) {
      const row = rows[n];
      if (scales[row] > 0) continue;
      const first = starts[row];
      const last = starts[row + 1];
      let bound = bounds[row];
      for (let k = first; k < last; k++) {
        const size = Math.abs(values[k]) * scales[columns[k]];
        if (size > bound) bound = size;
      }
      if (bound === 0 && !forced) continue;
      const scale = scales[row] = 1 / (bound || 1);
      for (let k = first; k < last; k++) {
        const size = Math.abs(values[k]) * scale;
        if (size > bounds[columns[k]]) bounds[columns[k]] = size;
      }
    }
  }
  return scales;
}

function scalesByNorm({ order, starts, columns, values }: Rows): Float64Array {
  const norms = new Float64Array(order);
  for (let row = 0; row < order; row++) {
    let largest = 0;
    for (let k = starts[row], last = starts[row + 1]; k < last; k++) {
      const size = Math.abs(values[k]);
      if (size > largest) largest = size;
      if (size > norms[columns[k]]) norms[columns[k]] = size;
    }
    if (largest > norms[row]) norms[row] = largest;
  }
  return norms.map((norm) => 1 / Math.sqrt(norm || 1));
}

/**
 * Scales for rows and columns alike that leave no entry much above 1. The best have
 * the largest product (Duff and Koster 2001). Going by a diagonal that is negligible
 * throughout only inflates some rows at the expense of others; then norms are used.
 */
export function equilibrate(
  matrix: Rows,
  diagonal: Float64Array,
): Float64Array {
  const byDiagonal = scalesByDiagonal(matrix, diagonal);
  const byNorm = scalesByNorm(matrix);
  let [gain, change] = [0, 0];
  for (let row = 0; row < matrix.order; row++) {
    const step = Math.log(byDiagonal[row] / byNorm[row]);
    gain += step;
    change += Math.abs(step);
  }
  return (gain > 0.05 * change ? byDiagonal : byNorm).map(nearestPower);
}
