import { componentsOf, type Graph } from "./graph.ts";
import { minimumDegree } from "./minimum_degree.ts";
import { Separators } from "./separator.ts";

const LARGEST_LEAF = 120;

/** The vertices in an order of elimination with little fill (George 1973). */
export function nestedDissection(graph: Graph): Int32Array {
  const count = graph.weights.length;
  const order = new Int32Array(count);
  const local = new Int32Array(count).fill(-1);
  const separators = new Separators(count);
  const names = order.map((_, v) => v);
  const parts = componentsOf({ ...graph, names }, []);
  let end = count;
  for (let part = parts.pop(); part; part = parts.pop()) {
    const size = part.names.length;
    if (size <= LARGEST_LEAF) {
      order.set(minimumDegree(graph, part.names, local), end -= size);
      continue;
    }
    // The first few separators decide most of the work.
    const attempts = size > Math.max(1000, count / 40) ? 4 : 1;
    const separator = separators.find(part, attempts);
    for (const v of separator) order[--end] = part.names[v];
    for (const rest of componentsOf(part, separator)) parts.push(rest);
  }
  return order;
}
