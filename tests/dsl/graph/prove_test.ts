import { equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { jacobian } from "../../../dsl/graph/forward.ts";
import { Graph } from "../../../dsl/graph/graph.ts";
import * as m from "../../../dsl/graph/matrix.ts";
import {
  provedEqual,
  provedNonNegative,
  provedZero,
} from "../../../dsl/graph/prove.ts";
import { gradient } from "../../../dsl/graph/reverse.ts";
import { evaluate } from "../../../dsl/graph/rewrite.ts";
import { checked } from "../check/helpers.ts";

const materialOf = async (text) => (await checked(text)).material("M", 3);

async function isRound(parameters, stiffness, factor = "1") {
  const { graph: g, energy } = await materialOf(`material M {
    ${parameters}
    state ep: deviatoric
    energy ${factor} * ((eps - ep) : (${stiffness}) : (eps - ep)) / 2
  }`);
  const states = g.inputs("state", 5);
  const hessian = jacobian(g, gradient(g, energy, states), states);
  const round = m.tabulate(5, (i, j) => i === j ? hessian[0][0] : g.zero);
  return provedEqual(hessian.flat(), round.flat());
}

Deno.test("isotropy is proved for parameters and for numbers", async () => {
  ok(await isRound("param E = 200e3; param nu = 0.3", "isotropic(E, nu)"));
  ok(await isRound("param E = 200e3", "isotropic(E * exp(-t), 0.27)"));
  for (const nu of [0.1, 0.3, 0.33, 0.45, 0.49]) {
    ok(await isRound("", `isotropic(200e3, ${nu})`));
    ok(await isRound("param d = 0.2", `isotropic(71e9, ${nu})`, "(1 - d)^2"));
  }
  ok(await isRound("param a = 3; param b = 1", "cubic(a, b, (a - b) / 2)"));
});

Deno.test("isotropy is not proved where it holds for some values only", async () => {
  ok(!await isRound("param a = 3; param b = 1; param c = 1", "cubic(a, b, c)"));
  ok(!await isRound("", "cubic(3, 1, 1 + pos(t - 17))"));
  ok(!await isRound("", "cubic(3, 1, if x[1] > 40 then 2 else 1)"));
  ok(!await isRound("", "cubic(3, 1, 1 + 1e-20 * exp(t))"));
  ok(!await isRound("", "cubic(3, 1, 1 + 1e-10)"));
});

async function outputOf(formula, strain = "eps") {
  const { graph: g, outputs } = await materialOf(`material M {
    param E = 200e3; param nu = 0.3
    state ep: deviatoric
    state Cp: symmetric = I
    energy ${strain} : ${strain} + ep : ep + Cp : Cp
    let s = dev(isotropic(E, nu) : (${strain} - ep))
    let q = sqrt(3/2) * norm(s)
    output o = ${formula}
  }`);
  return { g, a: m.split(outputs.find(({ name }) => name === "o").data, 3) };
}

Deno.test("a flow direction is trace-free, and a push-forward symmetric", async () => {
  const { g, a } = await outputOf("s * sinh(q / 50) / q");
  ok(provedZero([m.trace(g, a)]));
  ok(!provedZero([a[0][0]]));
  const isSymmetric = async (formula) => {
    const { a } = await outputOf(formula, "F");
    return provedEqual(a.flat(), m.transpose(a).flat());
  };
  ok(await isSymmetric("F * inv(Cp) * F'"));
  ok(await isSymmetric("inv(F * Cp * F') * det(F)^(-2/3)"));
  ok(await isSymmetric("F * logm(Cp) * F'"));
  ok(!await isSymmetric("F' * F * inv(Cp)"));
});

Deno.test("roots, quotients, branches and atoms have their identities", () => {
  const g = new Graph();
  const [x, y, z] = g.inputs("state", 3);
  const same = (a, b) => provedEqual([a], [b]);
  const [left, right] = [g.mul(x, g.add(y, z)), g.dot([x, x], [y, z])];
  const [p, q] = [left, right].map((one) => g.make("sqrt", one));
  ok(same(g.mul(p, q), left));
  ok(same(g.div(left, q), p));
  ok(same(g.mul(g.make("abs", left), g.make("abs", right)), g.mul(left, left)));
  ok(same(g.make("exp", left), g.make("exp", right)));
  ok(same(g.add(g.div(y, g.add(y, z)), g.div(z, g.add(y, z))), g.one));
  ok(same(g.make("pow", left, 3), g.mul(right, g.mul(left, right))));
  const test = g.make("lt", x, y);
  ok(same(g.mul(g.select(test, x, 0), g.select(test, 0, y)), g.zero));
  ok(same(g.add(g.make("min", x, y), g.make("max", x, y)), g.add(x, y)));
  ok(!same(g.make("abs", x), x));
  ok(!same(g.make("hold", x), x));
  ok(!provedZero([g.make("delta", x)]));
  ok(!same(g.add(x, g.mul(1e-20, g.make("exp", y))), x));
});

Deno.test("a denominator that is zero in another branch does not hide that branch", () => {
  const g = new Graph();
  const x = g.input("state");
  const test = g.make("lt", -1, x);
  const a = g.select(test, g.div(1, g.select(test, g.add(x, 1), 0)), 5);
  const b = (other) => g.select(test, g.div(1, g.add(x, 1)), other);
  ok(provedEqual([a], [b(5)]));
  ok(!provedEqual([a], [b(6)]));
});

Deno.test("a proof that would take too long is given up", () => {
  const g = new Graph();
  const xs = g.inputs("state", 12);
  const [a, b] = [xs, xs.toReversed()].map((terms) => g.sum(terms));
  const far = g.select(g.make("lt", xs[0], 9), 0, g.make("pow", a, 30));
  ok(!provedEqual([g.add(a, far)], [b]));
});

const { tree: trees } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("x", "y", "z", 0, 1, -2, 0.3),
    fc.tuple(fc.constantFrom("neg", "abs", "sqrt", "tanh"), tie("tree")),
    fc.tuple(fc.constant("pow"), tie("tree"), fc.constantFrom(2, 3, -1, 1.5)),
    fc.tuple(
      fc.constantFrom("add", "sub", "mul", "div", "min", "max", "if"),
      tie("tree"),
      tie("tree"),
    ),
  ),
}));

function build(g, tree) {
  if (typeof tree === "number") return g.constant(tree);
  if (typeof tree === "string") return g.input("state", "xyz".indexOf(tree));
  const [a, b] = tree.slice(1).map((part) => build(g, part));
  if (tree[0] === "if") return g.select(g.make("lt", a, 0), b, a);
  return g.make(tree[0], ...b ? [a, b] : [a]);
}

const POINTS = fc.sample(
  fc.array(fc.integer({ min: -3000, max: 3000 }), {
    minLength: 3,
    maxLength: 3,
  }),
  { seed: 1, numRuns: 40, unbiased: true },
).map((point) => point.map((k) => k / 997));

const valuesAt = (nodes, point) => evaluate(nodes, ({ value }) => point[value]);

Deno.test("what is proved equal is equal, also far from the prover's own sample", () => {
  const counts = { proved: 0, open: 0 };
  fc.assert(
    fc.property(trees, trees, trees, (...parts) => {
      const g = new Graph();
      const [p, q, r] = parts.map((tree) => build(g, tree));
      // The two sides differ only where x < 0, which no sample sees.
      const other = g.select(g.make("lt", g.input("state"), 0), r, q);
      const a = g.mul(p, g.add(q, 1));
      for (const b of [q, other].map((one) => g.add(g.mul(p, one), p))) {
        const proved = provedEqual([a], [b]);
        counts[proved ? "proved" : "open"]++;
        if (!proved) continue;
        for (const point of POINTS) {
          const [u, v] = valuesAt([a, b], point);
          if (!Number.isFinite(u + v)) continue;
          ok(Math.abs(u - v) <= 1e-9 * (1 + Math.abs(u)), `${u}, ${v}`);
        }
      }
    }),
    { seed: 2, numRuns: 1500 },
  );
  ok(counts.proved > 1400 && counts.open > 700, JSON.stringify(counts));
});

Deno.test("what is proved non-negative is never negative", () => {
  let proved = 0;
  fc.assert(
    fc.property(trees, (tree) => {
      const node = build(new Graph(), tree);
      if (!provedNonNegative(node)) return;
      proved++;
      for (const point of POINTS) {
        const [value] = valuesAt([node], point);
        ok(!(value < 0 && value > -Infinity));
      }
    }),
    { seed: 3, numRuns: 3000 },
  );
  ok(proved > 500);
});

Deno.test("signs follow from squares, the time step and assumptions", () => {
  const g = new Graph();
  const [x, k] = [g.input("state"), g.input("parameter")];
  const square = g.div(g.mul(g.mul(3, x), x), g.input("dt"));
  ok(provedNonNegative(g.sub(square, g.make("min", x, 0))));
  ok(provedNonNegative(g.make("max", g.neg(x), 0)));
  equal(provedNonNegative(g.mul(k, square)), false);
  ok(provedNonNegative(g.mul(k, square), (node) => node === k));
});
