import { equal, notEqual, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { chooseBackend } from "../../../../runtime/native/backend.ts";
import { randomStream } from "../../../../runtime/numerics/random.ts";
import { directSolvers } from "../../../../runtime/numerics/sparse/direct.ts";
import { Pool } from "../../../../runtime/parallel/pool.ts";
import { assertClose, onBothBackends } from "../../../support/models.ts";
import {
  bothWays,
  gridEdges,
  laplacian,
  laplacianEigenvalues,
  matrixOf,
  productOf,
  range,
  spring,
} from "./direct_matrices.ts";

/** Runs with and without the libraries. */
function solverTest(name, test, threads = 1) {
  onBothBackends(name, async (choice) => {
    const backend = await chooseBackend(choice, false);
    using pool = await Pool.start(threads, choice === "native");
    for (const libraries of [false, true]) {
      test(await directSolvers(backend, pool, libraries));
    }
  });
}

/** The factors recover a known solution, whose entries are of the sizes in `units`. */
function assertSolves(factors, entries, order, tolerance, units = () => 1) {
  equal(factors.singular, undefined);
  const known = range(order).map((i) => Math.cos(i));
  const x = new Float64Array(order);
  factors.solve(productOf(entries, known.map((v, i) => v * units(i))), x);
  assertClose([...x].map((v, i) => v / units(i)), known, tolerance);
}

solverTest(
  "random patterns are solved, with the inertia of their dominant diagonals",
  (solverOf) => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 200 }),
        fc.integer({ min: 1, max: 3 }),
        fc.integer({ min: 0, max: 3 }),
        fc.constantFrom("positive", "symmetric", "general"),
        fc.constantFrom(0, 0.5),
        fc.nat(),
        (nodes, block, density, structure, negativeShare, seed) => {
          const random = randomStream(seed);
          const order = nodes * block;
          const entries = range(density * nodes).flatMap(() => {
            const [i, j] = [0, 1].map(() => Math.floor(order * random()));
            const value = random() - 0.5;
            return [[i, j, value], [
              j,
              i,
              structure === "general" ? random() : value,
            ]];
          });
          const sums = new Array(order).fill(1);
          for (const [i, , value] of entries) sums[i] += Math.abs(value);
          const diagonal = sums.map((v) => random() < negativeShare ? -v : v);
          entries.push(...diagonal.map((v, i) => [i, i, v]));
          using solver = solverOf(matrixOf(order, entries, block));
          const factors = solver.factor(structure, structure !== "general");
          assertSolves(factors, entries, order, 1e-13);
          if (structure === "general") return;
          equal(factors.negative, diagonal.filter((v) => v < 0).length);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  },
);

solverTest(
  "matrices whose only large entries are off the diagonal are solved by pivoting",
  (solverOf) => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 200 }),
        fc.boolean(),
        fc.nat(),
        (pairs, symmetric, seed) => {
          const random = randomStream(seed);
          const order = 2 * pairs;
          const keys = range(order).map(random);
          const rows = range(order).sort((a, b) => keys[a] - keys[b]);
          // A permutation, with eigenvalues ±1 if it is symmetric, and a perturbation of smaller norm.
          const entries = rows.flatMap((i, k) => [
            [i, rows[symmetric ? k ^ 1 : (k + 1) % order], 1],
            ...bothWays(i, k, 0.2 * random() ** 8),
            ...bothWays(k, (k + 1) % order, 0.1 * random() ** 8),
          ]);
          using solver = solverOf(matrixOf(order, entries));
          const factors = solver.factor(
            symmetric ? "symmetric" : "general",
            symmetric,
          );
          assertSolves(factors, entries, order, 1e-12);
          if (symmetric) equal(factors.negative, pairs);
        },
      ),
      { seed: 2, numRuns: 60 },
    );
  },
);

solverTest(
  "a shifted Laplacian has as many negative pivots as eigenvalues below the shift",
  (solverOf) => {
    for (const [side, dimension] of [[300, 1], [31, 2], [10, 3]]) {
      const order = side ** dimension;
      const eigenvalues = laplacianEigenvalues(side, dimension);
      const matrix = matrixOf(order, laplacian(side, dimension));
      using solver = solverOf(matrix);
      for (const shift of [0, 0.3, 1.7, 2 * dimension - 1e-3, 13, 0, 0]) {
        const entries = laplacian(side, dimension, shift);
        matrix.values.set(matrixOf(order, entries).values);
        const factors = solver.factor("positive", true);
        equal(factors.negative, eigenvalues.filter((v) => v < shift).length);
        assertSolves(factors, entries, order, 1e-10);
        assertSolves(solver.factor("general"), entries, order, 1e-10);
      }
    }
  },
);

/** Stokes flow on a staggered grid: a velocity on each edge, and a pressure at each point. */
function stokes(side, stiffness, coupling, compliance, outlet) {
  const edges = gridEdges(side, 2);
  const velocities = edges.length;
  const entries = edges.flatMap(([from, to], e) => [
    [e, e, stiffness],
    ...spring(e, (e + 2) % velocities, stiffness),
    ...bothWays(e, velocities + from, outlet && e === 0 ? 0 : coupling),
    ...bothWays(e, velocities + to, -coupling),
  ]);
  entries.push(
    ...range(side * side).map((
      p,
    ) => [velocities + p, velocities + p, -compliance]),
  );
  return { entries, velocities, order: velocities + side * side };
}

solverTest(
  "a saddle point has a negative eigenvalue for each pressure, in any units",
  (solverOf) => {
    for (
      const [stiffness, coupling, compliance] of [
        [1, 1, 0],
        [1e11, 1e-4, 0],
        [1e11, 1e-4, 1e-20],
        [1e11, 1e-4, 1e-35],
        [1e-12, 1e3, 0],
      ]
    ) {
      const { entries, velocities, order } = stokes(
        16,
        stiffness,
        coupling,
        compliance,
        true,
      );
      const units = (i) => i < velocities ? 1 : stiffness / coupling;
      using solver = solverOf(matrixOf(order, entries));
      equal(solver.factor("symmetric", true).negative, 16 * 16);
      for (const structure of ["positive", "symmetric", "general"]) {
        assertSolves(solver.factor(structure), entries, order, 1e-11, units);
      }
    }
  },
);

solverTest("an enclosed flow is singular at a pressure", (solverOf) => {
  const { entries, velocities, order } = stokes(16, 1e11, 1e-4, 0, false);
  using solver = solverOf(matrixOf(order, entries));
  for (const structure of ["symmetric", "general"]) {
    ok(solver.factor(structure).singular >= velocities);
  }
});

solverTest(
  "a field that drives another without feedback keeps its accuracy",
  (solverOf) => {
    const entries = laplacian(12, 2).flatMap(([i, j, value]) => [
      [2 * i, 2 * j, 1e11 * value],
      [2 * i, 2 * j + 1, i === j ? 1e9 : 0],
      [2 * i + 1, 2 * j + 1, 1e-12 * value],
    ]);
    using solver = solverOf(matrixOf(288, entries, 2));
    assertSolves(
      solver.factor("general"),
      entries,
      288,
      1e-12,
      (i) => i % 2 ? 100 : 1,
    );
  },
);

solverTest(
  "a truss is singular until its last rotation is held",
  (solverOf) => {
    const side = 40;
    const random = randomStream(3);
    const points = range(side * side).map((
      i,
    ) => [i % side + random() / 3, Math.floor(i / side) + random() / 3]);
    const braces = range(side * (side - 1)).filter((i) => i % side < side - 1)
      .map((i) => [i, i + side + 1]);
    const bars = [...gridEdges(side, 2), ...braces].flatMap(([a, b]) => {
      const along = [0, 1].flatMap((k) => {
        const span = points[b][k] - points[a][k];
        return [[2 * a + k, -span], [2 * b + k, span]];
      });
      return along.flatMap(([i, u]) =>
        along.map(([j, v]) => [i, j, 2e11 * (u * v)])
      );
    });
    for (const held of [[], [0, 1], [0, 1, 2 * side - 1]]) {
      const entries = bars.map((
        [i, j, value],
      ) => [
        i,
        j,
        held.includes(i) || held.includes(j) ? Number(i === j) : value,
      ]);
      using solver = solverOf(matrixOf(2 * side * side, entries, 2));
      for (const structure of ["positive", "symmetric", "general"]) {
        equal(
          solver.factor(structure).singular === undefined,
          held.length === 3,
        );
      }
    }
  },
);

solverTest(
  "a stiff inclusion is not singular, but a loose one is, at one of its rows",
  (solverOf) => {
    const inside = (i) =>
      [i % 20, Math.floor(i / 20)].every((x) => x > 5 && x < 12);
    for (const bond of [1, 0]) {
      const entries = gridEdges(20, 2).flatMap(([i, j]) =>
        spring(i, j, inside(i) !== inside(j) ? bond : inside(i) ? 1e12 / 3 : 1)
      );
      using solver = solverOf(matrixOf(400, [...entries, [0, 0, 1]]));
      for (const structure of ["positive", "symmetric", "general"]) {
        const { singular } = solver.factor(structure);
        ok(bond ? singular === undefined : inside(singular));
      }
    }
  },
);

solverTest(
  "a row that is empty or not finite is named, and the solver recovers",
  (solverOf) => {
    const entries = (value) => [...laplacian(3, 2), [9, 9, value]];
    const matrix = matrixOf(10, entries(1), 2);
    using solver = solverOf(matrix);
    for (const structure of ["positive", "symmetric", "general"]) {
      for (const value of [0, NaN, Infinity, 1]) {
        matrix.values.set(matrixOf(10, entries(value), 2).values);
        equal(solver.factor(structure).singular, value === 1 ? undefined : 9);
      }
    }
  },
);

solverTest(
  "factors outlive changes to the matrix, but not the next factorisation",
  (solverOf) => {
    const entries = laplacian(5, 2, 1.1);
    const matrix = matrixOf(25, entries);
    using solver = solverOf(matrix);
    const factors = solver.factor("symmetric");
    matrix.values.fill(0);
    assertSolves(factors, entries, 25, 1e-13);
    throws(
      () => factors.solve(new Float64Array(24), new Float64Array(25)),
      /25 entries/,
    );
    notEqual(solver.factor("symmetric").singular, undefined);
    throws(() => assertSolves(factors, entries, 25, 1e-13), /replaced/);
    throws(() => solver.factor("general", true), /only a symmetric/);
  },
);

solverTest("a matrix may have no rows", (solverOf) => {
  using solver = solverOf(matrixOf(0, []));
  equal(solver.cost.flops, 0);
  assertSolves(solver.factor("positive"), [], 0, 0);
});

solverTest("threads share a large front", (solverOf) => {
  // The identity less twice a projection: one eigenvalue is −1, and the rest are 1.
  const order = 560;
  const v = range(order).map((i) => Math.sin(i + 1));
  const square = v.reduce((sum, x) => sum + x * x, 0);
  const entries = v.flatMap((a, i) =>
    v.map((b, j) => [i, j, Number(i === j) - 2 * (a * b) / square])
  );
  using solver = solverOf(matrixOf(order, entries, 2));
  const factors = solver.factor("symmetric", true);
  equal(factors.negative, 1);
  assertSolves(factors, entries, order, 1e-12);
  assertSolves(solver.factor("general"), entries, order, 1e-12);
}, 3);
