import type { Case } from "./case.ts";
import { contractionRows, shearRows } from "./families/active_strain.ts";
import {
  cornerRows,
  distortedRows,
  lockingRows,
  METHODS,
  plateRows,
  stressRows,
} from "./families/interior_penalty.ts";
import { CAVITATION } from "./families/cavitation.ts";
import { MICROSTRUCTURE } from "./families/microstructure.ts";
import { HP } from "./families/hp.ts";
import { ldgErrorRows, ldgOrderRows } from "./families/ldg.ts";
import { boxRows, untabulatedRows } from "./families/locking_free.ts";
import { MIXED } from "./families/mixed.ts";
import { NEEDLES } from "./families/needles.ts";
import { variantsOn } from "./families/variant.ts";

const run = variantsOn("auto");

export const FAMILIES: readonly Case[] = [
  {
    name: "locking-free",
    citation: "Qi, Wang and Zheng 2005",
    async *rows() {
      yield* boxRows(run, 3);
      yield* untabulatedRows(run, [8, 12], 0.15);
    },
  },
  {
    name: "interior-penalty",
    citation: "Grieshaber, McBride and Reddy",
    async *rows() {
      yield* plateRows(run, 2);
      for (const study of ["cantilever", "plate"]) {
        yield* distortedRows(run, study, [32, 64], METHODS);
        yield* stressRows(run, study, [32, 64]);
        yield* lockingRows(run, study, 32);
      }
      yield* cornerRows(run, [16, 32]);
      yield* distortedRows(run, "cube", [6, 12], METHODS);
      yield* lockingRows(run, "cube", 10);
    },
  },
  ...MIXED,
  {
    name: "active-strain",
    citation: "Baroli, Quarteroni and Ruiz-Baier 2013",
    async *rows() {
      yield* shearRows(run, [16, 32]);
      yield* contractionRows(run, "slab", 26);
      yield* contractionRows(run, "cube", 4);
    },
  },
  {
    name: "ldg",
    citation: "Cockburn, Schötzau and Wang 2006",
    async *rows() {
      yield* ldgErrorRows(run, 4);
      yield* ldgOrderRows(run, 1, [4, 8], 0.15);
      yield* ldgOrderRows(run, 2, [2, 4], 0.3);
      yield* ldgOrderRows(run, 3, [2, 3], 0.3);
    },
  },
  ...HP,
  ...CAVITATION,
  ...MICROSTRUCTURE,
  ...NEEDLES,
];
