import { deepEqual, equal, ok, rejects, throws } from "node:assert/strict";
import { chooseBackend } from "../../../runtime/native/backend.ts";
import { randomStream } from "../../../runtime/numerics/random.ts";
import { Pool } from "../../../runtime/parallel/pool.ts";
import { leavesOf, orderOf } from "../../../runtime/relax/laminate.ts";
import { bytesOf, Lattice, nodesOf } from "../../../runtime/relax/lattice.ts";
import { directionsOf } from "../../../runtime/relax/lattice/directions.ts";
import { Grid } from "../../../runtime/relax/lattice/grid.ts";
import { Sweeper } from "../../../runtime/relax/lattice/sweeper.ts";
import { MOST_LEAVES } from "../../../runtime/relax/lattice/tree.ts";
import { quickRows } from "../../../scripts/reproduce/relaxation/lattice.ts";
import { densityOf } from "../../support/densities.ts";
import { assertClose, onBothBackends } from "../../support/models.ts";

const MODEL = `mat 1
use "materials/j2.mat"
material Kirchhoff { energy (F' * F - I) : (F' * F - I) / 4 }
material Compatible { energy min(norm(eps - diag(1, -1))^2, norm(eps + diag(1, -1))^2) / 2 }
material Incompatible { energy min(norm(eps - I)^2, norm(eps + I)^2) / 2 }
material Gap { energy sqrt(F[1, 1]^2 - 0.2) + t * F[1, 1] }
`;

const specOf = (low, high, step, more = {}) => ({
  low,
  high,
  step: Array.isArray(step) ? step : low.map(() => step),
  directions: "reduced",
  sweeps: 20,
  tolerance: 1e-10,
  ...more,
});
const around = (reaches, step, more) =>
  specOf(reaches.map((reach) => -reach), reaches, step, more);

async function relax(name, spec, choice = "js", threads = 1) {
  const size = Math.sqrt(spec.low.length);
  const density = await densityOf(MODEL, name, size, choice);
  using pool = await Pool.start(threads, choice === "native");
  const backend = await chooseBackend(choice, false);
  const lattice = await Lattice.open(spec, density, backend, pool);
  return { density, lattice, falls: lattice.convexify() };
}

const mean = (parts, read) =>
  parts.map((one) => read(one).flat(2).map((value) => one.fraction * value))
    .reduce((sum, terms) => sum.map((value, k) => value + terms[k]));

/** Each mixture is the mean of its parts, and layers differ by a ⊗ normal. */
function assertLaminate({ gradient, energy, layers, normal }) {
  if (!layers) return;
  ok(layers.length > 1 && layers.every(({ fraction }) => fraction > 0));
  assertClose(
    mean(layers, (one) => [1, one.energy, one.gradient]),
    [1, energy, gradient],
    1e-12,
  );
  if (normal) {
    const n = normal.length;
    const jump = gradient.map((_, k) =>
      layers[1].gradient[k] - layers[0].gradient[k]
    );
    const a = normal.map((_, i) =>
      normal.reduce((sum, value, j) => sum + jump[i * n + j] * value, 0)
    );
    assertClose(a.map((value) => normal.map((b) => value * b)), jump, 1e-12);
  }
  layers.forEach(assertLaminate);
}

function assertRelaxed({ lattice, density }, gradient) {
  const { energy, stress, tangent, tree } = lattice.at(gradient);
  deepEqual(tree.gradient, gradient);
  assertLaminate(tree);
  const leaves = leavesOf(tree);
  assertClose(
    mean(leaves, (leaf) => {
      const { energy, stress, tangent } = density.at(leaf.gradient);
      return [energy, stress, tangent];
    }),
    [energy, stress, tangent],
    1e-12,
  );
  return leaves;
}

onBothBackends("a lattice reproduces relaxed damage", async (choice) => {
  for await (const row of quickRows(choice)) {
    ok(row.passed, JSON.stringify(row));
  }
});

onBothBackends(
  "a lattice finds Le Dret and Raoult's envelope",
  async (choice) => {
    const { lattice } = await relax(
      "Kirchhoff",
      around([1.5, 0.5, 0.5, 1.5], 0.25),
      choice,
    );
    // For λ = 0 only the stretches above 1 cost energy.
    const part = (stretch) => Math.max(stretch ** 2 - 1, 0) ** 2 / 4;
    for (
      const [x, y, order] of [[0.5, 0.25, 2], [1.25, 0.5, 1], [1.25, -1.5, 0]]
    ) {
      const { energy, stress, tree } = lattice.at([x, 0, 0, y]);
      assertClose(energy, part(x) + part(y), 0, 1e-14);
      assertClose(stress[0], x * Math.max(x * x - 1, 0), 0, 1e-14);
      equal(orderOf(tree), order);
    }
  },
);

Deno.test("a lattice finds that envelope in three dimensions", async () => {
  const shears = [0, 0.5, 0, 0, 0, 0, 0, 0.5, 0];
  const reaches = shears.map((shear, k) => k % 4 === 0 ? 1.5 : shear);
  const hull = await relax("Kirchhoff", around(reaches, 0.5));
  const crushed = hull.lattice.at([0.5, 0, 0, 0, 0, 0, 0, 0, -0.5]);
  deepEqual([crushed.energy, orderOf(crushed.tree)], [0, 3]);
  assertRelaxed(hull, [0.3, 0.1, 0, 0, 1.2, 0, 0, -0.4, -0.7]);
});

Deno.test("a lattice finds Kohn's envelope of two wells, with unequal steps too", async () => {
  const twins = await relax(
    "Compatible",
    around([1, 1, 1, 1], [0.5, 0.25, 0.25, 0.5]),
  );
  const { energy, tree } = twins.lattice.at([0, 0, 0, 0]);
  assertClose([energy, tree.normal.map(Math.abs)], [
    0,
    Math.SQRT1_2,
    Math.SQRT1_2,
  ], 1e-14);
  assertRelaxed(twins, [0.1, 0.2, -0.3, 0.4]);
  // Between the wells ±I the envelope at xI is 1/2 − x², up to x = 1/2.
  const { lattice } = await relax(
    "Incompatible",
    around([1.5, 0.5, 0.5, 1.5], 0.25, { directions: "full" }),
  );
  for (const x of [0, 0.25]) {
    assertClose(lattice.at([x, 0, 0, x]).energy, 0.5 - x * x, 1e-13);
  }
});

Deno.test("directions are of rank one, each once, and the full set has them all", () => {
  const count = (reaches) =>
    directionsOf(new Grid(around(reaches, 1)), "reduced").length;
  deepEqual(
    [count([1, 1, 1, 1]), count(Array(9).fill(1)), count([1, 0, 0, 1])],
    [16, 169, 2],
  );
  for (const step of [[1, 1, 1, 1], [3, 2, 2, 3], [1, Math.PI, 2, 0.7]]) {
    const grid = new Grid(around(step.map((length) => 3 * length), step));
    const all = new Grid(around([3, 3, 3, 3], 1));
    const expected = Array.from(
      { length: all.nodes },
      (_, node) => all.gradientOf(node),
    ).filter((n) =>
      n.find((move) => move !== 0) > 0 &&
      ![2, 3].some((factor) => n.every((move) => move % factor === 0)) &&
      Math.abs(
          n[0] * n[3] * step[0] * step[3] - n[1] * n[2] * step[1] * step[2],
        ) < 1e-9
    ).map(String);
    const [reduced, full] = ["reduced", "full"].map((set) =>
      directionsOf(grid, set).map(String)
    );
    deepEqual(full.sort(), expected.sort());
    ok(reduced.length >= 8 && reduced.every((one) => full.includes(one)));
    equal(new Set(reduced).size, reduced.length);
  }
});

onBothBackends("a sweep gives each node its lowest chord", async (choice) => {
  const grid = new Grid(specOf([0, 0, 0, 0], [6, 2, 4, 7], 1));
  const directions = directionsOf(grid, "full");
  using pool = await Pool.start(3, choice === "native");
  const sweeper = await Sweeper.open(
    grid,
    directions,
    await chooseBackend(choice, false),
    pool,
  );
  const random = randomStream(1);
  const [before, after] = [0, 1].map(() => pool.doubles(grid.nodes));
  before.set(before.map(() => random() < 0.2 ? Infinity : random() - 0.5));
  sweeper.sweep(before, after, sweeper.allocateSplits());
  before.forEach((lowest, node) => {
    const here = grid.indicesOf(node);
    for (const moves of directions) {
      const jump = moves.reduce(
        (sum, move, k) => sum + move * grid.strides[k],
        0,
      );
      const inside = (l) =>
        here.every((index, k) =>
          index + l * moves[k] >= 0 && index + l * moves[k] < grid.counts[k]
        );
      for (let a = 1; inside(-a); a++) {
        for (let b = 1; inside(b); b++) {
          lowest = Math.min(
            lowest,
            (b * before[node - a * jump] + a * before[node + b * jump]) /
              (a + b),
          );
        }
      }
    }
    ok(after[node] === lowest || Math.abs(after[node] - lowest) < 1e-13);
  });
});

onBothBackends(
  "a lattice does not depend on the number of threads",
  async (choice) => {
    const spec = around([1.2, 0.9, 0.9, 1.2], 0.3, { sweeps: 5 });
    const [one, three] = [
      await relax("Kirchhoff", spec, choice),
      await relax("Kirchhoff", spec, choice, 3),
    ];
    deepEqual(three.falls, one.falls);
    deepEqual(
      three.lattice.at([0.1, 0.2, 0.4, 0.7]),
      one.lattice.at([0.1, 0.2, 0.4, 0.7]),
    );
  },
);

Deno.test("sweeps only lower the energy, and a large tree is merged without changing its means", async () => {
  const gradient = [0.1, 0.2, 0.4, 0.7];
  let [last, hull] = [Infinity];
  for (const sweeps of [0, 1, 2, 40]) {
    hull = await relax(
      "Kirchhoff",
      around([1.2, 0.9, 0.9, 1.2], 0.3, { sweeps, tolerance: 0 }),
    );
    const { energy } = hull.lattice.at(gradient);
    ok(energy < last && energy >= 0);
    last = energy;
    ok(assertRelaxed(hull, gradient).length <= MOST_LEAVES);
  }
  const isMerged = ({ layers, normal }) =>
    layers && (!normal || layers.some(isMerged));
  ok(hull.lattice.at(gradient).tree.layers.some(isMerged));
});

Deno.test("a point splits only along the entries in which it is between nodes", async () => {
  const { lattice } = await relax(
    "Kirchhoff",
    specOf([1, -0.3, 0.2, 1], [1.75, 0.3, 0.2, 1.7], [0.1, 0.1, 0, 0.1], {
      sweeps: 0,
    }),
  );
  const corners = (gradient) =>
    lattice.at(gradient) && leavesOf(lattice.at(gradient).tree).length;
  equal(corners([1.3, 0.1 + 0.2, 0.2, 1.7]), 1);
  equal(corners([1.35, 0, 0.2, 1 - 1e-16]), 2);
  equal(corners([1.35, 0.01, 0.2, 1.61]), 8);
  for (
    const outside of [[1.72, 0, 0.2, 1], [0.99, 0, 0.2, 1], [1, 0, 0.21, 1], [
      NaN,
      0,
      0.2,
      1,
    ]]
  ) {
    equal(corners(outside), undefined);
  }
});

Deno.test("a hull bridges a gap in the domain only between finite ends, and follows the density", async () => {
  const density = await densityOf(MODEL, "Gap", 2);
  using pool = await Pool.start(2, false);
  const open = (low) =>
    Lattice.open(specOf([low, 0, 0, 1], [1, 0, 0, 1], 0.25), density, {}, pool);
  const [both, one] = [await open(-1), await open(-0.25)];
  one.convexify();
  for (const x of [0, 0.4]) equal(one.at([x, 0, 0, 1]), undefined);
  for (const time of [1, 3]) {
    density.begin(time, 1);
    const shares = [];
    deepEqual(both.convexify((share) => shares.push(share)), [Infinity, 0]);
    deepEqual([shares, shares.at(-1)], [shares.toSorted((a, b) => a - b), 1]);
    assertClose(
      both.at([0.25, 0, 0, 1]).energy,
      Math.sqrt(0.05) + time / 4,
      1e-14,
    );
  }
});

Deno.test("a convex potential with states is left as it is", async () => {
  const hull = await relax(
    "J2",
    around([4e-3, 2e-3, 0, 0, 4e-3, 0, 0, 0, 4e-3], 1e-3, { tolerance: 0 }),
    "js",
    2,
  );
  deepEqual(hull.falls, [0]);
  equal(assertRelaxed(hull, [3e-3, 1e-3, 0, 0, -2e-3, 0, 0, 0, 0]).length, 1);
});

Deno.test("a lattice is sized before it is made, and a faulty one is refused", async () => {
  const spec = around([1, 1, 1, 1], 0.5, { sweeps: 3 });
  deepEqual([nodesOf(spec), bytesOf(spec)], [625, 625 * 28]);
  throws(
    () => nodesOf({ ...spec, step: [1, 0, 1, 1] }),
    /entry 12 .* positive step/,
  );
  throws(
    () => nodesOf({ ...spec, high: [1, 1, -2, 1] }),
    /entry 21 .* the lower first/,
  );
  throws(() => nodesOf({ ...spec, high: [1] }), /each entry/);
  await rejects(relax("Kirchhoff", around([1, 1, 1, 1], 1e-3)), /too large/);
});
