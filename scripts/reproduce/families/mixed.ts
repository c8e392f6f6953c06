import { type Case, expectedRows, type Row, trend } from "../case.ts";
import { limitOf, limitRow, recomputedRows } from "./mixed/block.ts";
import {
  constantsRow,
  degreesRow,
  infSup,
  levelRow,
  PAIRS,
  ratesRow,
} from "./mixed/pairs.ts";

const AURICCHIO = "Auricchio, Beirão da Veiga, Lovadina and Reali 2005";

async function* constants(): AsyncGenerator<Row> {
  for (const pair of PAIRS) yield await constantsRow(pair, 2, 16, "auto");
  for (const pair of PAIRS) yield await constantsRow(pair, 3, 8, "auto");
  for (const pair of PAIRS) {
    yield await levelRow(pair, [2, 4, 8, 16, 32], "auto");
  }
  const spurious = await infSup("discontinuous_pressure(1)", 2, 8, "auto");
  yield trend(
    "β of Q1 with a constant pressure, 8 × 8 cells",
    "0, for its checkerboard",
    String(spurious),
    spurious === 0,
  );
}

async function* rates(): AsyncGenerator<Row> {
  for (const pair of PAIRS) {
    for (const k of [2, 3, 4]) yield await ratesRow(pair, k, "auto");
  }
  for (const pair of PAIRS) yield await degreesRow(pair, "auto");
}

/** The paper's Table 2, as far as it is reproduced. */
async function* published(): AsyncGenerator<Row> {
  for (
    const [k, printed] of ["1.28", "1.22", "1.19"].entries()
  ) {
    yield await limitRow(
      { element: "mini", nodes: 4 * 2 ** k + 1 },
      printed,
      "auto",
      0.02,
    );
  }
  // On finer meshes an independent sparse eigenproblem finds lower limits than the paper.
  for (
    const [nodes, printed, recomputed] of [[33, "1.18", "1.1331"], [
      65,
      "1.17",
      "1.0786",
    ]] as const
  ) {
    const row = await limitRow({ element: "mini", nodes }, recomputed, "auto");
    yield {
      ...row,
      source:
        `recomputed ${row.source}; the paper's ${printed} is not reproduced`,
    };
  }
  for (const [k, printed] of ["-52.8", "-150", "-335", "-723"].entries()) {
    yield await limitRow(
      { element: "qme", nodes: 4 * 2 ** k + 1 },
      printed,
      "auto",
      0.02,
    );
  }
  for (const element of ["mini", "q2p1"]) {
    const { moved, offPressure } = await limitOf(
      { element, nodes: 9 },
      2,
      "auto",
    );
    yield trend(
      `\`${element}\`: largest u, and relative error of p = γ (1 − Y)`,
      "rounding: under 1e-10",
      [moved, offPressure].map((value) => value.toExponential(1)).join(", "),
      moved < 1e-10 && offPressure < 1e-10,
    );
  }
}

export const MIXED: readonly Case[] = [
  {
    name: "inf-sup",
    citation: "Stenberg and Suri 1996; constants recomputed",
    rows: constants,
  },
  { name: "mixed-hp", citation: "Stenberg and Suri 1996", rows: rates },
  { name: "mixed-stability", citation: AURICCHIO, rows: published },
  {
    name: "mixed-stability-recomputed",
    citation: `${AURICCHIO}; limits recomputed`,
    rows: () => recomputedRows(3, "auto"),
  },
  {
    name: "euler-column",
    citation: "Euler 1744",
    rows: () =>
      expectedRows(
        "elements/stability.mat",
        "column",
        "buckling load of a cantilever, 100 times as long as thick",
        "unstable modes at 12 times that",
      ),
  },
];
