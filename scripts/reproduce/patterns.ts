import type { Case } from "./case.ts";
import { derivativeRows } from "./patterns/derivatives.ts";
import { orderRows, ringingRows } from "./patterns/differences.ts";
import { kirchhoffRows } from "./patterns/kirchhoff.ts";
import { singleSlipRows } from "./patterns/single_slip.ts";
import { smoothingRows, threeWellRows, twoWellRows } from "./patterns/wells.ts";

const SCHEMES = "Vidyasagar, Tan and Kochmann 2017";
const NON_CONVEX = "Vidyasagar, Tutcuoglu and Kochmann 2018";

export const PATTERNS: readonly Case[] = [
  { name: "derivatives", citation: SCHEMES, rows: derivativeRows },
  { name: "ringing", citation: SCHEMES, rows: ringingRows },
  { name: "difference-orders", citation: SCHEMES, rows: orderRows },
  {
    name: "st-venant-kirchhoff",
    citation: "Le Dret and Raoult 1995",
    rows: kirchhoffRows,
  },
  {
    name: "wells",
    citation: NON_CONVEX,
    async *rows() {
      yield* smoothingRows();
      yield* twoWellRows();
      yield* threeWellRows();
    },
  },
  {
    name: "single-slip",
    citation: NON_CONVEX,
    rows: singleSlipRows,
  },
];
