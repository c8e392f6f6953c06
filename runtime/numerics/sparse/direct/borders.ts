import type { Analysis } from "./analysis.ts";
import type { Rows } from "./elimination.ts";

/** For each supernode, the later steps of elimination that it touches, ascending. */
export function bordersOf(
  { starts, columns }: Rows,
  { order, supernodes }: Analysis,
  steps: Int32Array,
): Int32Array[] {
  const all = new Int32Array(
    supernodes.reduce((sum, { border }) => sum + border, 0),
  );
  const seen = new Int32Array(order.length).fill(-1);
  const waiting: Int32Array[] = [];
  let [end, used] = [0, 0];
  return supernodes.map(({ pivots, children }, index) => {
    const first = used;
    const add = (step: number): void => {
      if (step < end || seen[step] === index) return;
      seen[step] = index;
      all[used++] = step;
    };
    end += pivots;
    for (let step = end - pivots; step < end; step++) {
      const last = starts[order[step] + 1];
      for (let k = starts[order[step]]; k < last; k++) add(steps[columns[k]]);
    }
    for (let child = 0; child < children; child++) waiting.pop()!.forEach(add);
    const border = all.subarray(first, used).sort();
    waiting.push(border);
    return border;
  });
}

/** The place of each entry's transpose. */
export function mirrorOf({ order, starts, columns }: Rows): Int32Array {
  const next = starts.slice();
  const mirror = new Int32Array(starts[order]);
  for (let k = 0; k < mirror.length; k++) mirror[k] = next[columns[k]]++;
  return mirror;
}
