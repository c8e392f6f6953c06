import { bounded, type Row, runModel } from "../case.ts";
import { twoWells, uniformFraction } from "./envelopes.ts";
import { writePicture } from "./picture.ts";
import {
  highModeShare,
  layerWidth,
  type Pattern,
  savedPattern,
  shareAlong,
} from "./shape.ts";

const FILE = "patterns/wells.mat";
const KT = 0.01;
/** A wall between I and diag(a, 1/a) keeps its length, so its normal is at ±atan(1/a) from x₁. */
const NORMAL = Math.atan(1 / 1.2) * 180 / Math.PI;

/** The energy of a point as kT falls. */
export async function* smoothingRows(): AsyncGenerator<Row> {
  let [error, below] = [0, 0];
  for (const kT of [0.001, 0.01, 0.02, 0.03, 0.04, 0.05]) {
    const { column } = await runModel(FILE, "smoothing", `kT=${kT}`);
    column("F_11").forEach((a, k) => {
      const energy = column("energy")[k];
      error = Math.max(error, Math.abs(energy - twoWells(a, kT, 1.25, 0.02)));
      const sharp = twoWells(a, 0, 1.25, 0.02);
      below = Math.max(below, Math.abs(sharp - energy) / (kT * Math.LN2));
    });
  }
  yield bounded(
    "error in the energy of a point, for kT from 0.001 to 0.05",
    "a closed form",
    error,
    { most: 1e-12 },
  );
  yield bounded(
    "its distance from the lower well, over kT log 2",
    "it tends to that well",
    below,
    { most: 1 },
  );
}

/** Of the second phase, half way between two wells. */
export function shapeRows(pattern: Pattern): Row[] {
  return [
    bounded(
      "width of a layer at ε = 0.1, in voxels",
      "needles and laminates",
      layerWidth(pattern),
      { least: 3.5 },
    ),
    bounded(
      "share of the highest modes there",
      "the same",
      highModeShare(pattern),
      { most: 0.2 },
    ),
    bounded(
      "share of the modes within 10° of a twin's normal",
      "walls solve the twinning equation",
      shareAlong(pattern, [NORMAL, -NORMAL]),
      { least: 0.7 },
    ),
  ];
}

export async function* twoWellRows(): AsyncGenerator<Row> {
  const { column, folder } = await runModel(FILE, "two");
  const at = (step: number): Pattern =>
    savedPattern(folder, step, "fraction_Second");
  writePicture("two-wells", [[3, 5, 10, 18].map(at)], [0, 1]);
  const [stretches, fractions] = ["F_11", "fraction_Second"].map(column);
  const first = fractions.findIndex((fraction, k) =>
    fraction > uniformFraction(stretches[k], KT) + 0.05
  );
  yield bounded(
    "two wells: the strain at which needles have 5 % of the cell",
    "they start at 0.03",
    stretches[first] - 1,
    { least: 0.015, most: 0.045, regression: 0.05 },
  );
  yield bounded(
    "fraction of the product at ε = 0.18",
    "all of it",
    fractions[18],
    { least: 0.95, regression: 0.83 },
  );
  yield bounded(
    "energy over the uniform state's at ε = 0.1",
    "a little above the laminate's, which is near 0",
    column("energy")[10] / twoWells(1.1, KT),
    { least: 0, most: 0.2 },
  );
  yield* shapeRows(at(10));
}

export async function* threeWellRows(): AsyncGenerator<Row> {
  const panels: Pattern[][] = [];
  for (
    const [variant, set, rising, low] of [
      ["", [], 0.62, 0.88],
      [" at order 4", ["order=4"], undefined, 0.99],
      [" with the levels × 1000", ["scale=1000"], undefined, undefined],
    ] as const
  ) {
    const peaks: number[] = [];
    for (const study of ["in_turn", "skipping"]) {
      const { column, folder } = await runModel(FILE, study, ...set);
      peaks.push(Math.max(...column("fraction_Second")));
      if (set.length > 0) continue;
      panels.push(
        [3, 7, 12, 17].map((step) => savedPattern(folder, step, "F", 9)),
      );
    }
    yield bounded(
      `three wells${variant}: peak of the second phase, rising levels`,
      "the phases come in turn",
      peaks[0],
      { least: 0.9, regression: rising },
    );
    yield bounded(
      "the same with a low third well",
      "the third grows from the first",
      peaks[1],
      { most: 0.9, regression: low },
    );
  }
  writePicture("three-wells", panels, [0.95, 1.45]);
}
