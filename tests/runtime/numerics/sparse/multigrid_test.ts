import { equal, ok, throws } from "node:assert/strict";
import { chooseBackend } from "../../../../runtime/native/backend.ts";
import { randomStream } from "../../../../runtime/numerics/random.ts";
import { entryAt } from "../../../../runtime/numerics/sparse/matrix.ts";
import { multigridSolvers } from "../../../../runtime/numerics/sparse/multigrid.ts";
import { Pool } from "../../../../runtime/parallel/pool.ts";
import { elasticMatrix, productOf } from "../../../support/elastic_matrix.ts";
import { assertClose, onBothBackends } from "../../../support/models.ts";

const dot = (a, b) => a.reduce((sum, v, k) => sum + v * b[k], 0);
const norm = (a) => Math.sqrt(dot(a, a));

/** Runs `test` with a maker of problems, each with a known solution. */
async function withProblems(choice, threads, test) {
  const backend = await chooseBackend(choice, false);
  using pool = await Pool.start(threads, backend.compiler !== undefined);
  const solverOf = await multigridSolvers(backend, pool);
  return test((cells, options = {}) => {
    const problem = elasticMatrix(pool, cells, options);
    const { matrix, modes, fixed } = problem;
    const random = randomStream(1);
    const exact = Float64Array.from(fixed, (held) => held ? 0 : random() + 1);
    const solver = solverOf(matrix, modes.slice(0, options.modes));
    const solve = (relative, most = 200, rhs = productOf(matrix, exact)) => {
      const x = new Float64Array(exact.length).fill(NaN);
      const result = solver.solve(rhs, x, relative, most);
      if (result.status === "converged") {
        const residual = productOf(matrix, x).map((v, k) => rhs[k] - v);
        ok(norm(residual) <= relative * norm(rhs));
      }
      return { ...result, x, rhs };
    };
    const converge = (relative, most) => {
      const result = solve(relative, most);
      equal(result.status, "converged", JSON.stringify([cells, options]));
      return result;
    };
    return { ...problem, exact, solver, solve, converge };
  }, solverOf);
}

const testThreaded = (name, test) =>
  onBothBackends(name, (choice) => withProblems(choice, 2, test));
const testSerial = (name, test) =>
  onBothBackends(name, (choice) => withProblems(choice, 1, test));

const inclusions = (contrast) => (cell) =>
  cell.every((k) => k % 5 > 1) ? contrast : 1;

testSerial("multigrid finds manufactured solutions", (problemOf) => {
  for (
    const [cells, options] of [
      [[6, 6, 6], {}],
      [[3, 3, 3], { degree: 2 }],
      [[2, 2, 2], { degree: 3 }],
      [[6, 6, 6], { tetrahedra: true }],
      [[3, 3, 3], { tetrahedra: true, degree: 2 }],
      [[2, 2, 2], { tetrahedra: true, degree: 3 }],
      [[10, 10, 10], { modulus: inclusions(1e3) }],
      [[10, 10, 10], { modulus: inclusions(1e-3) }],
      [[12, 12], { degree: 2 }],
      [[6, 6, 6], { modes: 1 }],
      [[6, 6, 6], { held: (x, component) => x[component] === 0 }],
    ]
  ) {
    const { converge, exact } = problemOf(cells, options);
    assertClose([...converge(1e-12, 80).x], [...exact], 1e-7);
  }
});

testThreaded(
  "multigrid's iterations stay bounded under refinement",
  (problemOf) => {
    for (const cells of [[8, 8, 8], [18, 18, 18], [12, 12], [96, 96]]) {
      problemOf(cells).converge(1e-8, 22);
    }
  },
);

testSerial(
  "rotations keep a slender cantilever's iterations few",
  (problemOf) => {
    const { solve, fixed } = problemOf([60, 3, 3], { held: ([x]) => x === 0 });
    const weight = Float64Array.from(fixed, (held, k) => !held && k % 3 === 2);
    equal(solve(1e-6, 30, weight).status, "converged");
  },
);

onBothBackends("multigrid does not depend on the threads", async (choice) => {
  const results = [];
  for (const threads of [1, 2]) {
    results.push(
      await withProblems(
        choice,
        threads,
        (problemOf) => problemOf([16, 16, 16]).converge(1e-3),
      ),
    );
  }
  for (const { iterations, x } of results.slice(1)) {
    equal(iterations, results[0].iterations);
    assertClose([...x], [...results[0].x], 1e-8);
  }
});

testSerial("multigrid does not depend on the units", (problemOf) => {
  const { iterations } = problemOf([8, 8, 8]).converge(1e-8);
  for (const [young, spacing] of [[2e11, 1e-6], [1e-40, 1e-9], [1e40, 1e6]]) {
    const scaled = problemOf([8, 8, 8], { modulus: () => young, spacing });
    equal(scaled.converge(1e-8).iterations, iterations);
  }
});

testThreaded("multigrid solves tiny and disconnected problems", (problemOf) => {
  for (
    const [cells, options] of [
      [[1, 1, 1], {}],
      [[1, 1, 1], { held: ([x]) => x === 0 }],
      [[1, 1, 1], { held: (x, r) => x.includes(0) || r > 0 }],
      [[2, 1], {}],
      // Two free nodes, which cannot tell six modes apart.
      [[3, 2, 2], { held: ([x, y, z]) => x % 3 === 0 || y !== 1 || z !== 1 }],
      [[2, 21, 21], { modulus: ([, y, z]) => 1 - (y % 2 | z % 2) }],
    ]
  ) {
    const { converge, exact } = problemOf(cells, options);
    assertClose([...converge(1e-12, 30).x], [...exact], 1e-9);
  }
});

testSerial("multigrid follows changes of the matrix", (problemOf) => {
  const { converge, assemble, solver } = problemOf([10, 10, 10]);
  const { iterations } = converge(1e-8);
  assemble(([x]) => 1 + x / 50);
  solver.update();
  converge(1e-8, iterations + 2);
  for (const modulus of [inclusions(1e3), () => 1e-4]) {
    const fresh = problemOf([10, 10, 10], { modulus }).converge(1e-8);
    assemble(modulus);
    solver.update();
    converge(1e-8, fresh.iterations + 25);
    converge(1e-8, fresh.iterations + 2);
  }
});

testSerial("an indefinite matrix gives a descent direction", (problemOf) => {
  for (const shift of [0.05, 0.3, 1, 1.8, 1.88, 1e3]) {
    const { matrix, fixed, solver, solve, exact, assemble, converge } =
      problemOf([8, 8, 8]);
    fixed.forEach((held, k) => {
      const node = Math.floor(k / 3);
      if (held) return;
      matrix.values[9 * entryAt(matrix, node, node) + 4 * (k % 3)] -= shift;
    });
    solver.update();
    const { status, x } = solve(1e-8, 200, exact);
    equal(status, "indefinite");
    ok(x.every(Number.isFinite) && dot(x, exact) > 0);
    ok(norm(x) < 1e3 * norm(exact));
    assemble(() => 1);
    solver.update();
    converge(1e-8, 22);
  }
});

testThreaded("NaN is never reported as converged", (problemOf) => {
  const { matrix, solver, solve, exact, assemble, converge } = problemOf([
    6,
    6,
    6,
  ]);
  for (const bad of [NaN, Infinity]) {
    equal(solve(1e-8, 50, exact.with(400, bad)).status, "stalled");
    for (const column of [150, matrix.columns[matrix.starts[151] - 1]]) {
      matrix.values[9 * entryAt(matrix, 150, column)] = bad;
      solver.update();
      equal(solve(1e-8, 50, exact).status, "stalled");
      assemble(() => 1);
      solver.update();
      converge(1e-8, 22);
    }
  }
});

testSerial("multigrid stops at its limits", (problemOf, solverOf) => {
  const { solve, exact, matrix, modes } = problemOf([6, 6, 6]);
  const short = solve(1e-10, 3);
  equal(short.status, "stalled");
  equal(short.iterations, 3);
  const belowRounding = solve(1e-20, 1000);
  equal(belowRounding.status, "stalled");
  ok(belowRounding.iterations < 200);
  assertClose([...belowRounding.x], [...exact], 1e-12);
  const unloaded = solve(1e-8, 10, exact.map(() => 0));
  equal(unloaded.status, "converged");
  equal(norm(unloaded.x), 0);
  throws(() => solverOf({ ...matrix, block: 1 }, modes), /blocks of 2 or 3/);
  throws(() => solverOf(matrix, [modes[0].subarray(3)]), /modes/);
});
