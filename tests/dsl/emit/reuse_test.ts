import { equal } from "node:assert/strict";
import { cost } from "../../../dsl/emit/collect.ts";
import { reuseSums } from "../../../dsl/emit/reuse.ts";
import { Graph } from "../../../dsl/graph/graph.ts";
import type { Node } from "../../../dsl/graph/node.ts";
import { evaluate } from "../../../dsl/graph/rewrite.ts";
import { assertClose } from "../../support/models.ts";

const g = new Graph();
const [a, b] = g.inputs("parameter", 2);
const [x, y] = g.inputs("strain", 2);

const reused = (roots: Node[]): Node[] => reuseSums(g, roots);

/** At x = 5 and y = 7. */
function valuesOf(roots: Node[], parameters: number[]): number[] {
  return evaluate(
    roots,
    ({ role, value }) => (role === "strain" ? [5, 7] : parameters)[value],
  );
}

Deno.test("a sum that is written in two ways is computed once", () => {
  const roots = reused([
    g.dot([g.mul(a, g.add(a, b)), b], [x, y]),
    g.dot([g.mul(-2, g.dot([a, a], [a, b])), g.mul(-2, b)], [x, y]),
  ]);
  equal(cost(roots), 4);
  assertClose(valuesOf(roots, [1, 10]), [125, -250], 1e-15);
});

Deno.test("different parameters are kept apart", () => {
  const roots = reused([g.dot([a, b], [x, y]), g.dot([b, a], [x, y])]);
  assertClose(valuesOf(roots, [1, 10]), [75, 57], 1e-15);
});

Deno.test("a tiny multiple of a large parameter is not taken for rounding", () => {
  const parameters = [1, 1e20];
  const roots = reused([
    g.dot([a, 1], [x, y]),
    g.dot([g.add(a, g.mul(1e-20, b)), 1], [x, y]),
  ]);
  assertClose(valuesOf(roots, parameters), [12, 17], 1e-15);
});
