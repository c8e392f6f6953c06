// Balzani, Köhler, Neumeier, Peter and Peterseim (2024) give their results in
// figures only. The node counts and the trends are theirs; the other values were
// computed from their model and algorithm, independently of Lamina.

import {
  type BackendChoice,
  chooseBackend,
} from "../../../runtime/native/backend.ts";
import { Pool } from "../../../runtime/parallel/pool.ts";
import { Density } from "../../../runtime/relax/density.ts";
import { orderOf } from "../../../runtime/relax/laminate.ts";
import {
  Lattice,
  type LatticeSpec,
  nodesOf,
} from "../../../runtime/relax/lattice.ts";
import { loadModel } from "../../../runtime/run/load_model.ts";
import { inProject } from "../../project.ts";
import { compared, digits, type Row, trend } from "../case.ts";

/** The step's potential of a solid that is already damaged, up to the undamaged energy `reached`. */
function predamaged(name: string, undamaged: string, reached: number): string {
  return `
material ${name} {
  param mu = 1
  param lambda = 0.5
  param D0 = 0.3
  param Dinf = 0.9
  param reached = ${reached}
  fn damage(beta) = Dinf * (1 - exp(-beta / D0))
  fn spent(beta) = beta * damage(beta) - Dinf * (beta + D0 * exp(-beta / D0))
  let undamaged = ${undamaged}
  let beta = max(reached, undamaged)
  energy (1 - damage(beta)) * undamaged + spent(beta) - spent(reached)
}`;
}

const NEO_HOOKE =
  "mu / 2 * (F : F - tr(I)) - mu * log(det(F)) + lambda / 2 * log(det(F))^2";
const KIRCHHOFF =
  "lambda / 8 * tr(F' * F - I)^2 + mu / 4 * ((F' * F - I) : (F' * F - I))";

const MODEL = `mat 1
${predamaged("FreshNeoHooke", NEO_HOOKE, 0)}
${predamaged("PlanarNeoHooke", NEO_HOOKE, 0.06)}
${predamaged("SpatialNeoHooke", NEO_HOOKE, 0.0625)}
${predamaged("Kirchhoff", KIRCHHOFF, 0.07)}
`;

export interface Problem {
  readonly material: string;
  readonly spec: LatticeSpec;
}

function diagonal(...entries: number[]): number[] {
  return entries.flatMap((value, i) =>
    entries.map((_, j) => i === j ? value : 0)
  );
}

function specOf(
  size: number,
  step: number,
  [low, high]: readonly [number, number],
  shear: number,
): LatticeSpec {
  const unit = diagonal(...new Array<number>(size).fill(1));
  return {
    low: unit.map((on) => on ? low : -shear),
    high: unit.map((on) => on ? high : shear),
    step: unit.map(() => step),
    directions: "reduced",
    sweeps: 20,
    tolerance: 1e-4,
  };
}

const BIAXIAL: Problem = {
  material: "FreshNeoHooke",
  spec: specOf(2, 0.15, [1, 3.4], 0.15),
};
export const PLANAR_NEO_HOOKE: Problem = {
  material: "PlanarNeoHooke",
  spec: specOf(2, 0.15, [0.1, 3.4], 2.55),
};
const PLANAR_KIRCHHOFF: Problem = {
  material: "Kirchhoff",
  spec: specOf(2, 0.1, [0.1, 2], 2),
};
const SPATIAL_NEO_HOOKE: Problem = {
  material: "SpatialNeoHooke",
  spec: specOf(3, 0.15, [1, 3.4], 0.15),
};
export const SPATIAL_KIRCHHOFF: Problem = {
  material: "Kirchhoff",
  spec: specOf(3, 0.1, [0.1, 2], 0.1),
};

export async function densityOf(
  { material, spec }: Problem,
  choice: BackendChoice,
): Promise<Density> {
  const file = inProject("models/lattice.mat");
  const model = await loadModel({ file, text: MODEL });
  return await Density.open(
    model.material(material, spec.low.length === 4 ? 2 : 3),
    await chooseBackend(choice, false),
  );
}

export interface Hull {
  readonly density: Density;
  readonly lattice: Lattice;
  readonly falls: readonly number[];
  energy(gradient: readonly number[]): number;
}

export async function hullOf(
  problem: Problem,
  choice: BackendChoice,
  threads: number = navigator.hardwareConcurrency,
): Promise<Hull> {
  const backend = await chooseBackend(choice, false);
  const density = await densityOf(problem, choice);
  using pool = await Pool.start(threads, backend.compiler !== undefined);
  const lattice = await Lattice.open(problem.spec, density, backend, pool);
  return {
    density,
    lattice,
    falls: lattice.convexify(),
    energy: (gradient) => lattice.at(gradient)?.energy ?? NaN,
  };
}

/** A value that must round to the source's, whose last digit is worth `unit`. */
function rounded(
  quantity: string,
  source: number,
  lamina: number,
  unit: number,
): Row {
  return {
    quantity,
    source: `${source} ± ${unit / 2}`,
    lamina: digits(lamina, 7),
    passed: Math.abs(lamina - source) <= unit / 2,
  };
}

/** Of the hull along xI, from each node to the next. */
function slopesOf(
  { energy }: Hull,
  { low, high, step }: LatticeSpec,
): number[] {
  const size = Math.sqrt(low.length);
  const at = (j: number): number =>
    energy(diagonal(...new Array<number>(size).fill(1 + j * step[0])));
  return Array.from(
    { length: Math.round((high[0] - 1) / step[0]) },
    (_, j) => (at(j + 1) - at(j)) / step[0],
  );
}

function* countRows(): Generator<Row> {
  for (
    const [name, spec, nodes] of [
      ["2D neo-Hooke", PLANAR_NEO_HOOKE.spec, 648025],
      ["2D St Venant-Kirchhoff", PLANAR_KIRCHHOFF.spec, 672400],
      ["biaxial neo-Hooke", BIAXIAL.spec, 2601],
      ["biaxial St Venant-Kirchhoff", specOf(2, 0.15, [1, 3.1], 0.15), 2025],
      ["3D neo-Hooke", SPATIAL_NEO_HOOKE.spec, 3581577],
      ["3D St Venant-Kirchhoff", SPATIAL_KIRCHHOFF.spec, 5832000],
    ] as const
  ) yield compared(`nodes, ${name}`, nodes, nodesOf(spec), 0);
}

async function* plateauRows(choice: BackendChoice): AsyncGenerator<Row> {
  for (
    const [step, slope, ends, unit] of [
      [0.15, 0.304586, [1.15, 3.25], 1e-12],
      // The exact common tangent, whose ends a lattice can miss by a step.
      [2e-5, 0.304467, [1.143313, 3.177367], 4e-5],
    ] as const
  ) {
    const line = { ...specOf(2, step, [1, 1], 0), high: diagonal(3.4, 1) };
    const { lattice } = await hullOf({ ...BIAXIAL, spec: line }, choice, 1);
    const [left, right] = lattice.at(diagonal(2.05, 1))!.tree.layers!;
    const [from, to] = [left.gradient[0], right.gradient[0]];
    const name = `plateau along diag(x, 1), step ${step}`;
    const rise = right.energy - left.energy;
    yield rounded(`${name}: slope`, slope, rise / (to - from), 1e-6);
    yield rounded(`${name}: start`, ends[0], from, unit);
    yield rounded(`${name}: end`, ends[1], to, unit);
  }
}

async function* biaxialRows(choice: BackendChoice): AsyncGenerator<Row> {
  const hull = await hullOf(BIAXIAL, choice, 1);
  const { falls, density, energy } = hull;
  yield compared("biaxial: sweeps", 3, falls.length, 0);
  const decreases = [[7.370e-2, 1e-5], [3.539e-2, 1e-5], [8.836e-5, 1e-8]];
  for (const [k, [fall, unit]] of decreases.entries()) {
    yield rounded(`largest decrease, sweep ${k + 1}`, fall, falls[k], unit);
  }
  for (
    const [x, y, uniform, relaxed] of [
      [1.3, 1.3, 0.169685, 0.142708],
      [1.6, 1.6, 0.337720, 0.299403],
      [2.05, 1, 0.361976, 0.299486],
    ]
  ) {
    const [F, name] = [diagonal(x, y), `diag(${x}, ${y})`];
    yield rounded(`energy at ${name}`, uniform, density.at(F).energy, 1e-6);
    yield rounded(`hull at ${name}`, relaxed, energy(F), 1e-6);
  }
  const slopes = slopesOf(hull, BIAXIAL.spec);
  yield rounded("slope along xI, 1.15 to 1.3", 0.5712, slopes[1], 1e-4);
  yield rounded("slope along xI, 2.05 to 2.2", 0.4025, slopes[7], 1e-4);
  yield trend(
    "slopes along xI, from 1.15",
    "fall as far as 2.05 to 2.2, then rise",
    slopes.slice(1).map((slope) => digits(slope, 3)).join(", "),
    slopes.every((slope, j) => j < 2 || slope < slopes[j - 1] === j <= 7),
  );
}

/** Those that take a second or so. */
export async function* quickRows(choice: BackendChoice): AsyncGenerator<Row> {
  yield* countRows();
  yield* plateauRows(choice);
  yield* biaxialRows(choice);
}

async function* directionRows(name: string, one: Problem): AsyncGenerator<Row> {
  const { low, high, step } = one.spec;
  const few = await hullOf(one, "auto");
  const all = await hullOf(
    { ...one, spec: { ...one.spec, directions: "full" } },
    "auto",
  );
  const stretches = Array.from(
    { length: Math.round((high[0] - low[0]) / step[0]) + 1 },
    (_, j) => low[0] + j * step[0],
  );
  const errors = stretches.flatMap((x) =>
    stretches.map((y) => {
      const [reduced, full] = [few, all].map(({ energy }) =>
        energy(diagonal(x, y))
      );
      return Math.abs(full - reduced) / (1e-8 + Math.abs(full));
    })
  );
  const mean = errors.reduce((a, b) => a + b) / errors.length;
  yield trend(
    `2D ${name}: 16 directions against all, at diagonal F`,
    "nearly the same hull (taken as a mean error under 5 %)",
    `mean ${digits(mean, 2)}, largest ${digits(Math.max(...errors), 2)}`,
    mean < 0.05,
  );

  const order = orderOf(few.lattice.at(diagonal(1, 1))!.tree);
  yield compared(`2D ${name}: order of lamination at I`, 0, order, 0);
}

async function* spatialRows(name: string, one: Problem): AsyncGenerator<Row> {
  const slopes = slopesOf(await hullOf(one, "auto"), one.spec);
  const drop = Math.max(...slopes.slice(1).map((next, j) => slopes[j] - next));
  yield trend(
    `3D ${name}: the hull along xI`,
    "not convex",
    `its slope drops by up to ${digits(drop, 3)} in a step`,
    drop > 1e-3,
  );
}

export async function* latticeRows(): AsyncGenerator<Row> {
  yield* quickRows("auto");
  yield* directionRows("neo-Hooke", PLANAR_NEO_HOOKE);
  yield* directionRows("St Venant-Kirchhoff", PLANAR_KIRCHHOFF);
  yield* spatialRows("neo-Hooke", SPATIAL_NEO_HOOKE);
  yield* spatialRows("St Venant-Kirchhoff", SPATIAL_KIRCHHOFF);
}
