import { equal } from "node:assert/strict";
import { Graph } from "../../../dsl/graph/graph.ts";
import {
  assertClose,
  onBothBackends,
  outcomeOf,
} from "../../support/models.ts";

/** J falls from 1 by 0.4 a step, and is negative at the third. */
const compressed = (term) =>
  `material M { let J = 1 + eps[1, 1]; energy eps : eps + ${term} }
  study s: point { material M; load { steps 3; eps_11 -> -1.2; others fixed } }`;

onBothBackends("a term that simplifies keeps its domain", async (backend) => {
  for (
    const [term, slope] of [
      ["sqrt(J)^2", 1],
      ["sqrt(J) * sqrt(J)", 1],
      ["sqrt(J)^4", 0.4],
      ["J^1.5", 1.5 * Math.sqrt(0.2)],
      ["0 * log(J)", 0],
      ["0 / sqrt(J)", 0],
      ["(log(J) - log(J))", 0],
      ["log(J) - log(J)", 0],
      ["log(J)^0", 0],
      ["1^log(J)", 0],
      ["max(log(J), 5)", 0],
    ]
  ) {
    const { status, column } = await outcomeOf(compressed(term), { backend });
    equal(status, "failed", term);
    equal(column("t").length, 3, term);
    assertClose(column("sig_11")[2], -1.6 + slope, 1e-12);
  }
});

onBothBackends(
  "a domain does not count in a branch that is not taken",
  async (backend) => {
    const { status, last } = await outcomeOf(
      compressed("(if J > 0 then sqrt(J)^2 + 0 * log(J) else 0)"),
      { backend },
    );
    equal(status, "done");
    assertClose(last("sig_11"), -2.4, 1e-12);
  },
);

Deno.test("the square of a norm is a polynomial", () => {
  const g = new Graph();
  const v = g.inputs("state", 3);
  equal(g.make("pow", g.make("sqrt", g.dot(v, v)), 2), g.dot(v, v));
});

Deno.test("a - (a - b) is b, whichever is older", () => {
  for (const roles of [["time", "dt"], ["state", "dt"], ["time", "state"]]) {
    const g = new Graph();
    const [a, b] = roles.map((role) => g.input(role));
    equal(g.sub(a, g.sub(a, b)), b);
    equal(g.sub(b, g.sub(b, a)), a);
    equal(g.sub(g.sub(a, b), a), g.neg(b));
    equal(g.sub(g.sub(b, a), b), g.neg(a));
  }
});
