import { bounded, compared, type Row, runModel } from "../case.ts";
import { singleSlip } from "./envelopes.ts";
import { writePicture } from "./picture.ts";
import {
  highModeShare,
  type Pattern,
  savedPattern,
  shareAlong,
  sideOf,
} from "./shape.ts";

const FILE = "patterns/single-slip.mat";
const [SHEAR, H, LAST_STEP] = [0.03, 1e-4, 3];
const ANGLES = [-60, -45, -30, -15];

/** The standard deviation of the slip well inside the second grain. */
function spread(slip: Pattern): number {
  const n = sideOf(slip);
  const inside = slip.filter((_, k) =>
    Math.hypot(k % n + 0.5 - n / 2, Math.floor(k / n) + 0.5 - n / 2) < n / 4
  );
  const mean = inside.reduce((a, b) => a + b) / inside.length;
  return Math.sqrt(
    inside.reduce((sum, value) => sum + (value - mean) ** 2, 0) / inside.length,
  );
}

async function pattern(
  study: string,
  ...set: string[]
): Promise<{ slip: Pattern; energy: number }> {
  const { column, folder } = await runModel(FILE, study, ...set);
  return {
    slip: savedPattern(folder, LAST_STEP, "gamma"),
    energy: column("energy")[LAST_STEP],
  };
}

async function* pointRows(): AsyncGenerator<Row> {
  yield compared(
    "energy of a shear along the slip system",
    H * 3 ** 2 / (2 * (H + 1)),
    (await runModel(FILE, "aligned")).column("energy")[1],
    1e-10,
  );
  let [error, curvature] = [0, -Infinity];
  for (const angle of ANGLES) {
    const { column } = await runModel(
      FILE,
      "uniform",
      `angle=${angle}deg`,
      "shear=3",
    );
    const energy = column("energy");
    column("F_12").forEach((shear, k) =>
      error = Math.max(
        error,
        Math.abs(energy[k] - singleSlip(shear, angle * Math.PI / 180, H)),
      )
    );
    const bends = energy.slice(2).map((next, k) =>
      next - 2 * energy[k + 1] + energy[k]
    );
    curvature = Math.max(curvature, Math.min(...bends));
  }
  yield bounded(
    "error in the energy up to a shear of 3, at four angles",
    "a closed form",
    error,
    { most: 1e-10 },
  );
  yield bounded(
    "its least second difference, at the most convex angle",
    "no path is convex",
    curvature,
    { most: -1e-6, regression: 0.002687 },
  );
}

/** Single crystals, and then each of the last three as a grain in the first. */
export async function* singleSlipRows(): AsyncGenerator<Row> {
  yield* pointRows();
  const crystals: Pattern[] = [];
  for (const angle of ANGLES) {
    const { slip, energy } = await pattern("crystal", `angle=${angle}deg`);
    crystals.push(slip);
    const uniform = singleSlip(SHEAR, angle * Math.PI / 180, H);
    yield bounded(
      `slip at −${-angle}°: energy over the uniform state's`,
      "a laminate is lower",
      energy / uniform,
      { most: 0.5 },
    );
    yield bounded(
      "share of the modes within 10° of the slip direction",
      "the layers are kink bands",
      shareAlong(slip, [angle]),
      { least: 0.9 },
    );
  }
  yield bounded(
    "share of the highest modes, the most of the four",
    "the walls have a width",
    Math.max(...crystals.map(highModeShare)),
    { most: 0.1 },
  );
  const panels = [crystals[0]];
  for (const [k, angle] of ANGLES.entries()) {
    if (k === 0) continue;
    const { slip } = await pattern(
      "bicrystal",
      "angle=-60deg",
      `misorientation=${angle + 60}deg`,
    );
    panels.push(slip);
    if (angle === -30) continue;
    const crosses = angle === -45;
    yield bounded(
      `spread of the slip in an enclosed grain over a free one's, misoriented by ${
        angle + 60
      }°`,
      crosses ? "laminates cross the boundary" : "they are suppressed",
      spread(slip) / spread(crystals[k]),
      crosses ? { least: 0.5 } : { most: 0.2, regression: 0.296 },
    );
  }
  writePicture("single-slip", [crystals, panels], [-0.35, 0.35]);
}
