import { deepEqual, equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { randomStream } from "../../../../runtime/numerics/random.ts";
import { analyse } from "../../../../runtime/numerics/sparse/direct/analysis.ts";
import { compress } from "../../../../runtime/numerics/sparse/direct/graph.ts";
import { gridEdges, matrixOf, range } from "./direct_matrices.ts";

const patternOf = (order, edges, block = 1) =>
  matrixOf(order, edges.map(([i, j]) => [i, j, 1]), block);

/** The entries of each column of the factor, by eliminating one row at a time. */
function columnCounts({ block, starts, columns }, order) {
  const sets = range(order.length).map((row) => {
    const node = Math.floor(row / block);
    return new Set(
      [...columns.subarray(starts[node], starts[node + 1])].flatMap((other) =>
        range(block).map((k) => other * block + k)
      ),
    );
  });
  return [...order].map((pivot) => {
    const clique = [...sets[pivot]];
    for (const row of clique) {
      for (const other of clique) sets[row].add(other);
      sets[row].delete(pivot);
    }
    return clique.length;
  });
}

Deno.test("the order is a permutation, whose fill and work are those of plain elimination", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 400 }),
      fc.integer({ min: 1, max: 3 }),
      fc.integer({ min: 0, max: 6 }),
      fc.nat(),
      (nodes, block, density, seed) => {
        const random = randomStream(seed);
        const rows = nodes * block;
        const edges = range(density * nodes >> 2).map(() =>
          [0, 1].map(() => Math.floor(rows * random()))
        );
        const matrix = patternOf(rows, edges, block);
        const { order, fill, flops } = analyse(matrix);
        deepEqual([...order.toSorted()], range(rows));
        const counts = columnCounts(matrix, order);
        equal(fill, counts.reduce((sum, count) => sum + count, 0));
        equal(flops, counts.reduce((sum, count) => sum + count ** 2, 0));
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("rows with the same columns become one vertex", () => {
  const clique = (rows) => rows.flatMap((i) => rows.map((j) => [i, j]));
  const { graph, vertexOf } = compress(
    patternOf(5, [...clique([0, 2, 3]), ...clique([1, 2, 4])]),
  );
  deepEqual([...vertexOf], [0, 1, 2, 0, 1]);
  deepEqual([...graph.weights], [2, 2, 1]);
});

Deno.test("a star fills nothing, and a dense row only itself", () => {
  const spokes = (count) => range(count).map((i) => [count, i]);
  equal(analyse(patternOf(5001, spokes(5000))).fill, 2 * 5000 + 1);
  const grid = gridEdges(60, 2);
  const plain = analyse(patternOf(3600, grid)).fill;
  const bordered = analyse(patternOf(3601, [...grid, ...spokes(3600)])).fill;
  ok(bordered < 1.15 * (plain + 3601), `${bordered} against ${plain}`);
});

Deno.test("a square grid fills less than George's (1973) dissection of it", () => {
  for (const side of [64, 160]) {
    const diagonals = range(side * (side - 1)).filter((i) =>
      i % side < side - 1
    ).flatMap((i) => [[i, i + side + 1], [i + 1, i + side]]);
    const { fill, flops } = analyse(
      patternOf(side ** 2, [...gridEdges(side, 2), ...diagonals]),
    );
    ok(fill < 31 / 4 * side ** 2 * Math.log2(side), `fill ${fill}`);
    ok(flops < 2 * 829 / 84 * side ** 3, `${flops} operations`);
  }
});

Deno.test("a cube's fill grows more slowly than a band's fifth power", () => {
  const [small, large] = [14, 28].map((side) =>
    analyse(patternOf(side ** 3, gridEdges(side, 3))).fill
  );
  // Dissection tends to the fourth power.
  ok(Math.log2(large / small) < 4.7, `${small}, then ${large}`);
  ok(large < 28 ** 5 / 4);
});
