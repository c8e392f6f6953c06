import { compared, digits, type Row, runModel, trend } from "./case.ts";
import { singleSlip } from "./envelopes.ts";
import { savedArray } from "./saved_array.ts";

const FILE = "patterns/single-slip.mat";
const [N, SHEAR, H] = [128, 0.5, 0.02];

/** The standard deviation of the slip well inside the second grain, at the end. */
function contrast(folder: string): number {
  const slips = savedArray(folder, 10, "gamma").filter((_, k) =>
    Math.hypot(k % N + 0.5 - N / 2, Math.floor(k / N) + 0.5 - N / 2) < N / 4
  );
  const mean = slips.reduce((a, b) => a + b) / slips.length;
  return Math.sqrt(
    slips.reduce((sum, slip) => sum + (slip - mean) ** 2, 0) / slips.length,
  );
}

export async function* singleSlipRows(): AsyncGenerator<Row> {
  yield compared(
    "energy of a shear along the slip system",
    H * SHEAR ** 2 / (2 * (H + 1)),
    (await runModel(FILE, "aligned")).column("energy")[1],
    1e-10,
  );
  const kept: number[] = [];
  for (const angle of [-60, -45, -30, -15]) {
    const alone = await runModel(FILE, "crystal", `angle=${angle}deg`);
    const share = alone.column("energy").at(-1)! /
      singleSlip(SHEAR, angle * Math.PI / 180, H);
    yield trend(
      `energy over the uniform state's, slip at −${-angle}°`,
      "a laminate is lower",
      digits(share, 2),
      share < 0.5,
    );
    if (angle === -60) continue;
    const enclosed = await runModel(
      FILE,
      "bicrystal",
      "angle=-60deg",
      `misorientation=${angle + 60}deg`,
    );
    kept.push(contrast(enclosed.folder) / contrast(alone.folder));
  }
  yield trend(
    "spread of the slip in an enclosed grain over a free one's, at misorientations of 15°, 30° and 45°",
    "misorientation suppresses laminates",
    kept.map((share) => digits(share, 2)).join(", "),
    kept[0] > kept[1] && kept[1] > kept[2],
  );
}
