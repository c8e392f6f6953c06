import type { Graph } from "./graph.ts";

/**
 * Orders a few vertices by minimum degree, on an elimination graph of bit sets.
 * Their other neighbours count towards the degrees (Pellegrini, Roman and Amestoy 2000).
 * `local` is room for a number a vertex, all −1 before and after.
 */
export function minimumDegree(
  { starts, neighbours, weights }: Graph,
  vertices: Int32Array,
  local: Int32Array,
): Int32Array {
  const count = vertices.length;
  if (count < 2) return vertices;
  const all = Array.from(vertices);
  all.forEach((v, i) => local[v] = i);
  for (const v of vertices) {
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const u = neighbours[k];
      if (local[u] < 0) local[u] = all.push(u) - 1;
    }
  }
  const words = all.length + 31 >> 5;
  const sets = new Int32Array(count * words);
  const degrees = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const v = vertices[i];
    sets[i * words + (i >> 5)] |= 1 << i;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const j = local[neighbours[k]];
      sets[i * words + (j >> 5)] |= 1 << j;
      degrees[i] += weights[neighbours[k]];
    }
  }
  for (const v of all) local[v] = -1;

  const order = new Int32Array(count);
  const left = Array.from(vertices.keys());
  for (let step = 0; step < count; step++) {
    let at = 0;
    for (let k = 1; k < left.length; k++) {
      if (degrees[left[k]] < degrees[left[at]]) at = k;
    }
    const [pivot] = left.splice(at, 1);
    order[step] = vertices[pivot];
    for (const i of left) {
      if ((sets[pivot * words + (i >> 5)] & 1 << i) === 0) continue;
      let degree = degrees[i] - weights[vertices[pivot]];
      for (let word = 0; word < words; word++) {
        let fresh = sets[pivot * words + word] & ~sets[i * words + word];
        sets[i * words + word] |= fresh;
        for (; fresh !== 0; fresh &= fresh - 1) {
          degree += weights[all[32 * word + 31 - Math.clz32(fresh & -fresh)]];
        }
      }
      sets[i * words + (pivot >> 5)] &= ~(1 << pivot);
      degrees[i] = degree;
    }
  }
  return order;
}
