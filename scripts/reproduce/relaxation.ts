import {
  type Case,
  compared,
  digits,
  expectedRows,
  type Row,
  runModel,
  trend,
} from "./case.ts";
import { latticeRows } from "./relaxation/lattice.ts";
import { slipRows } from "./relaxation/slip.ts";

/** The largest difference between curves, over their largest value. */
function spread(curves: readonly number[][]): number {
  const apart = curves[0].map((_, k) =>
    Math.max(...curves.map((curve) => curve[k])) -
    Math.min(...curves.map((curve) => curve[k]))
  );
  return Math.max(...apart) / Math.max(...curves.flat());
}

export async function* softeningRows(
  run: typeof runModel,
  splits: readonly number[],
  ...set: string[]
): AsyncGenerator<Row> {
  const forces = async (study: string): Promise<number[][]> => {
    const curves: number[][] = [];
    for (const split of splits) {
      curves.push(
        (await run("envelopes/damage.mat", study, `split=${split}`, ...set))
          .column("force"),
      );
    }
    return curves;
  };
  const [plain, relaxed] = [await forces("plain"), await forces("relaxed")];
  const quantity = `two elements, split at ${
    splits.join(", ")
  }: spread of the force`;
  yield trend(
    `${quantity}, unrelaxed`,
    "it depends on the split",
    digits(spread(plain), 2),
    spread(plain) > 0.2,
  );
  // The two materials differ by 1e-5 of Dinf, and so by 1e-4 of what is left.
  yield trend(
    `${quantity}, relaxed`,
    "one curve",
    digits(spread(relaxed), 2),
    spread(relaxed) < 1e-4,
  );
  yield compared(
    "its plateau",
    0.304467,
    relaxed[0][relaxed[0].length >> 1],
    1e-4,
  );
}

export async function* identityRows(run: typeof runModel): AsyncGenerator<Row> {
  const energy = async (depth: number): Promise<number> =>
    (await run("envelopes/martensite.mat", "identity", `depth=${depth}`))
      .column("relaxed")[1];
  yield compared(
    "two wells at F = I, depth 1, against a second solver",
    1.889354e-4,
    await energy(1),
    1e-6,
  );
  const second = await energy(2);
  yield {
    quantity: "the same at depth 2",
    source: "0",
    lamina: digits(second, 2),
    passed: Math.abs(second) < 1e-20,
  };
}

/** `n` and `tetragonalN` are the cubes across the bars. */
export async function* barRows(
  run: typeof runModel,
  n: number = 1,
): AsyncGenerator<Row> {
  const bar = (
    study: string,
    depth: number,
  ): ReturnType<typeof run> =>
    run("envelopes/martensite.mat", study, `depth=${depth}`, `n=${n}`);
  const [first, second] = [
    (await bar("two_wells", 1)).column("energy")[1],
    (await bar("two_wells", 2)).column("energy")[1],
  ];
  yield trend(
    "bar of two wells: energy at depths 1 and 2",
    "3e-6 and 5e-26, on its own mesh",
    `${digits(first, 2)}, ${digits(second, 2)}`,
    first > 1e-7 && Math.abs(second) < 1e-20,
  );
  const monoclinic = await bar("monoclinic", 1);
  const moved = Math.hypot(
    ...[1, 2, 3].map((k) => monoclinic.column(`sag_${k}`)[0]),
  );
  yield trend(
    "monoclinic bar without load, depth 1: its displacement",
    "none",
    digits(moved, 2),
    moved < 1e-9,
  );
  for (
    const [name, { column }, steps] of [[
      `tetragonal bar, ${n} across`,
      await bar("tetragonal", 2),
      [2, 6],
    ], [`monoclinic bar, ${n} across`, monoclinic, [2, 6]]] as const
  ) {
    const sags = column("sag_3").slice(steps[0], steps[1] + 1);
    yield trend(
      `${name}: sag along x₃ under the rising diagonal load`,
      "it grows",
      sags.map((sag) => digits(sag, 3)).join(", "),
      sags.every((sag, k) => sag > (sags[k - 1] ?? 0)),
    );
  }
}

const SEEDS = 5;

/** The energy of `two-wells.mat` at its mean strain, in layers across x₁ with this share in the first well. */
function pinnedEnergy(share: number): number {
  const kT = 1.5e-3;
  // In x = eps_11 - 0.05, the soft minimum of the two wells.
  const energy = (x: number): number =>
    (x * x + 0.05 ** 2 + 0.025 ** 2) / 2 -
    kT * Math.log(2 * Math.cosh(0.05 * x / kT));
  // The stress is x - 0.05 tanh(0.05 x / kT), and the same in both layers.
  let jump = 0.1;
  for (let pass = 0; pass < 200; pass++) {
    jump = 0.05 *
      (Math.tanh(0.05 * share * jump / kT) +
        Math.tanh(0.05 * (1 - share) * jump / kT));
  }
  return share * energy((share - 1) * jump) +
    (1 - share) * energy(share * jump);
}

export async function* agreementRows(
  run: typeof runModel,
  n: number,
): AsyncGenerator<Row> {
  const end = async (
    study: string,
    column: string,
    ...set: string[]
  ): Promise<number> =>
    (await run("envelopes/two-wells.mat", study, ...set)).column(column).at(
      -1,
    )!;
  const laminate = await end("laminate", "relaxed");
  const above = (
    quantity: string,
    energy: number,
    least: number,
    most: number,
  ): Row => {
    const excess = energy / laminate - 1;
    return {
      quantity: `${quantity}, over the laminate's, less 1`,
      source: `from ${least} to ${most}`,
      lamina: digits(excess, 2),
      passed: excess >= least && excess <= most,
    };
  };
  yield above("lower bound", await end("laminate", "lower"), -1e-6, 0);
  // The laminate lies on a line of each lattice, so each of its phases is within h/2 of a node. The
  // energy's curvature is at most 1, so that node is at most h²/8 above the common tangent.
  const gaps: number[] = [];
  for (const step of [0.025, 0.0125, 0.00625, 0.003125]) {
    const gap = await end("lattice", "relaxed", `step=${step}`) - laminate;
    gaps.push(gap);
    yield {
      quantity: `lattice with a step h of ${step}, less the laminate`,
      source: `from 0 to h²/8 = ${digits(step ** 2 / 8, 2)}`,
      lamina: digits(gap, 2),
      passed: gap >= 0 && gap <= step ** 2 / 8,
    };
  }
  // Each lattice has all the nodes of the one before, and the best of them may stay the best.
  yield trend(
    "that gap as h halves, over the first",
    "it falls, and never rises",
    gaps.map((gap) => digits(gap / gaps[0], 2)).join(", "),
    gaps.at(-1)! < gaps[0] &&
      gaps.slice(1).every((gap, k) => gap <= gaps[k] + 1e-12 * laminate),
  );
  yield above(
    "lattice with a step of 0.005",
    await end("lattice", "relaxed"),
    0,
    0.002,
  );
  // The seed decides how many layers fall into each well, and they stay there.
  const narrow: number[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    narrow.push(
      await end("pattern", "energy", `n=${n}`, "m=5", `seed=${seed}`),
    );
  }
  // Some seeds leave a defect even here. The first leaves flat layers.
  const misfit = Math.min(
    ...Array.from(
      { length: n - 1 },
      (_, k) => Math.abs(narrow[0] / pinnedEnergy((k + 1) / n) - 1),
    ),
  );
  yield {
    quantity:
      `cell of ${n} × 5 voxels: error against a laminate of whole layers`,
    source: "one-dimensional solution, within 1e-6",
    lamina: digits(misfit, 2),
    passed: misfit <= 1e-6,
  };
  const excesses = narrow.map((energy) => energy / laminate - 1);
  yield trend(
    `that cell from ${SEEDS} seeds, over the laminate's, less 1`,
    "above it",
    excesses.map((excess) => digits(excess, 2)).join(", "),
    excesses.every((excess) => excess >= 0),
  );
  yield above("the lowest of those", Math.min(...narrow), 0, 0.02);
  yield above(
    "cell of relaxed voxels",
    await end("mixed", "energy"),
    -1e-9,
    1e-9,
  );
  const [uniform, square] = [
    await end("laminate", "energy"),
    await end("pattern", "energy", `n=${n}`),
  ];
  const closed = (uniform - square) / (uniform - laminate);
  yield trend(
    `share of the gap that a cell of ${n}² closes`,
    "most, but it keeps defects",
    digits(closed, 2),
    closed > 0.8 && closed <= 1,
  );
}

export const RELAXATION: readonly Case[] = [{
  name: "wrinkles",
  citation: "Le Dret and Raoult 1995",
  rows: () =>
    expectedRows(
      "examples/envelopes.mat",
      "wrinkles",
      "unrelaxed energy at diag(0.5, 1.1, 1.2)",
      "its envelope",
      "the envelope at diag(0.5, 0.6, 1.3)",
    ),
}, {
  name: "slip-envelope",
  citation: "Carstensen, Conti and Orlando 2008",
  rows: () => slipRows(runModel),
}, {
  name: "damage-lattice",
  citation: "Balzani et al. 2024; values from a second solver",
  rows: latticeRows,
}, {
  name: "softening",
  citation: "Balzani et al. 2024",
  async *rows() {
    yield* expectedRows(
      "envelopes/damage.mat",
      "laminate",
      "plateau stress of the laminate, against the common tangent",
    );
    yield* softeningRows(runModel, [0.3, 0.4, 0.5, 0.6, 0.7, 0.8]);
  },
}, {
  name: "martensite-bars",
  citation: "Kružík and Luskin 2003",
  async *rows() {
    yield* identityRows(runModel);
    yield* barRows(runModel, 2);
  },
}, {
  name: "three-relaxations",
  citation: "Kohn 1991",
  rows: () => agreementRows(runModel, 127),
}];
