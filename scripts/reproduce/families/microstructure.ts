import { type Case, compared, digits, type Row, trend } from "../case.ts";
import { matched, type Variant, variantsOn } from "./variant.ts";

type Result = Awaited<ReturnType<Variant>>;

const FILE = "laminates.mat";
const LI = "Li and Luskin 1997, who compute nothing; the values are recomputed";
const UNSOLVED = "tolerance 1e30 absolute";
const INDICES = [1, 2, 3].flatMap((i) => [1, 2, 3].map((j) => `${i}${j}`));

/** From an independent program: by the cells along an edge, the energies of the two variants, and the cells that have any. */
const AT_MESH_SCALE: Readonly<Record<number, readonly number[]>> = {
  4: [1.27535e-2, 1.69640e-2, 46],
  8: [7.12376e-3, 9.70643e-3, 218],
  16: [3.75436e-3, 5.16421e-3, 946],
  32: [1.92601e-3, 2.66047e-3, 3938],
};

/** For each laminate: its mean gradient in the model, and |F0 w|. */
const LAMINATES = {
  tetragonal: ["T", Math.sqrt((1.1 ** 2 + 2 * 0.9 ** 2) / 3)],
  monoclinic: ["M", 1.05],
} as const;

function rotated(unknowns: string): string {
  return `rotated_trilinear(unknowns = ${unknowns})`;
}

function sizeOf(found: Result, tensor: string): number {
  return Math.hypot(...INDICES.map((ij) => found(`${tensor}_${ij}`)));
}

export async function* startRows(run: Variant, n: number): AsyncGenerator<Row> {
  const lines =
    `${UNSOLVED}; probe strained = mean(if energy > 1e-10 then n^3 else 0)`;
  for (const [k, unknowns] of ["centres", "means"].entries()) {
    const found = await run(
      FILE,
      "tetragonal",
      `${rotated(unknowns)}; ${lines}`,
      `n=${n}`,
    );
    yield compared(
      `layers one cell thick, ${n}³ cells, ${unknowns}: energy`,
      AT_MESH_SCALE[n][k],
      found("energy"),
      5e-6,
    );
    if (k === 0) {
      yield matched(
        "cells that have any",
        AT_MESH_SCALE[n][2],
        found("strained"),
        1e-6,
      );
    }
  }
}

async function* starts(): AsyncGenerator<Row> {
  const run = variantsOn("auto");
  for (const n of [4, 8, 16, 32]) yield* startRows(run, n);
  for (
    const [n, energy] of [[4, 1.51184e-2], [16, 1.09134e-2], [64, 6.51259e-3]]
  ) {
    const found = await run(FILE, "tapered", rotated("centres"), `n=${n}`);
    yield compared(
      `layers of period √h, ${n}³ cells: energy`,
      energy,
      found("energy"),
      5e-6,
    );
  }
}

/** Descends from the layers, and checks what must hold for any minimiser. */
export async function minimised(
  run: Variant,
  study: keyof typeof LAMINATES,
  element: string,
  n: number,
): Promise<{ row: Row; found: Result }> {
  const [mean, stretch] = LAMINATES[study];
  const [start, found] = [
    await run(FILE, study, `${element}; ${UNSOLVED}`, `n=${n}`),
    await run(
      FILE,
      study,
      `${element}; solver flow; probe gap = integral(F - ${mean})`,
      `n=${n}`,
    ),
  ];
  const [gap, bound] = [
    sizeOf(found, "gap"),
    2 * stretch * Math.sqrt(found("energy")),
  ];
  const row = trend(
    `${study}, \`${element}\`, ${n}³ cells`,
    "the energy falls; the mean gradient is exact; ∫((π(F) − Fλ)w)² is below its bound",
    `${digits(start("energy"), 4)} to ${digits(found("energy"), 4)}; to ${
      gap.toExponential(0)
    }; ${digits(found("turning"), 2)} ≤ ${digits(bound, 2)}`,
    found("energy") < start("energy") && gap < 1e-12 &&
      found("turning") <= bound,
  );
  return { row, found };
}

async function* descents(study: keyof typeof LAMINATES): AsyncGenerator<Row> {
  const [run, results] = [variantsOn("auto"), [] as Result[]];
  for (const n of [4, 8, 16]) {
    const { row, found } = await minimised(run, study, rotated("centres"), n);
    results.push(found);
    yield row;
  }
  yield (await minimised(run, study, rotated("means"), 8)).row;
  for (
    const [name, quantity] of Object.entries({
      energy: "energy",
      along: "∫((F − Fλ)w)²",
      drift: "∫(y − Fλx)²",
      scatter: "∫(F − Π(F))²",
    })
  ) {
    const values = results.map((found) => found(name));
    yield trend(
      `${quantity} on 4³, 8³, 16³ cells`,
      "tends to 0",
      values.map((value) => digits(value, 3)).join(", "),
      values.slice(1).every((value, k) => value < values[k]),
    );
  }
  const fine = results.at(-1)!;
  yield matched(
    "size of ∫(F − Fλ) on (¼, ¾)³, 16³ cells",
    0,
    sizeOf(fine, "bias"),
    1e-3,
  );
  for (const k of [0, 1]) {
    yield matched(
      `fraction there within 0.1 of F${k}`,
      0.5,
      fine(`share_${k + 1}`),
      0.01,
    );
  }
  if (study === "tetragonal") {
    yield matched(
      "fraction nearest the third well",
      0,
      fine("fraction_Variant3"),
      1e-3,
    );
  }
  const { row, found: conforming } = await minimised(
    run,
    study,
    "lagrange(1)",
    16,
  );
  yield row;
  yield trend(
    "its energy over that of the rotated cells; its two fractions",
    "conforming cells have more energy",
    `${digits(conforming("energy") / fine("energy"), 3)}; ${
      [1, 2].map((k) => digits(conforming(`share_${k}`), 3)).join(", ")
    }`,
    conforming("energy") > fine("energy"),
  );
}

export const MICROSTRUCTURE: readonly Case[] = [
  { name: "laminate-energies", citation: LI, rows: starts },
  {
    name: "double-well",
    citation: "Li and Luskin 1997",
    rows: () => descents("monoclinic"),
  },
  {
    name: "triple-well",
    citation: "Li and Luskin 1997",
    rows: () => descents("tetragonal"),
  },
];
