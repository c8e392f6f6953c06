import { plasticCellModel } from "./cells.ts";
import type { BenchOptions, Figure } from "./figure.ts";
import { kernelsOverEarlier } from "./kernels.ts";
import { polycrystalModel } from "./polycrystal.ts";
import { sphereModel } from "./sphere_model.ts";
import { fastest, simulateText } from "./whole_process.ts";

/** The name, the model, its study, the column that must agree, and the rounds. */
const CELLS = [
  ["sphere, 128³", sphereModel(128), "s", "sig_11", 7],
  ["sphere, 128³, hex8", sphereModel(128, 10, "hex8"), "s", "sig_11", 7],
  ["contrast 1000, 64³", sphereModel(64, 1000), "s", "sig_11", 11],
  ["void, 64³", sphereModel(64, 0), "s", "sig_11", 11],
  ["j2-cell.mat, 32³", plasticCellModel(32), "shear", "sig_12", 7],
  ["j2-cell.mat, 64³", plasticCellModel(64), "shear", "sig_12", 3],
  ["FCC polycrystal, 32³", polycrystalModel(32), "s", "P_11", 3],
] as const;

/** Kernels and cells beside those of an earlier Lamina, which they may trail by a tenth. */
export async function* overEarlier(
  { earlier }: BenchOptions,
): AsyncGenerator<Figure> {
  if (!earlier) return;
  yield* kernelsOverEarlier(earlier);
  const flags = ["--no-fields", "--threads", "2", "--backend", "native"];
  for (const [name, text, study, column, rounds] of CELLS) {
    const [own, before] = await fastest(
      rounds,
      [undefined, earlier].map((project) => () =>
        simulateText(text, study, flags, { project })
      ),
    );
    if (!(Math.abs(own.last[column] / before.last[column] - 1) < 1e-5)) {
      throw new Error(`${name}: the two disagree`);
    }
    yield {
      name: `${name}: over the earlier`,
      ratio: own.seconds / before.seconds,
      atMost: 1.1,
      detail: `${own.seconds.toFixed(2)} s and ${before.seconds.toFixed(2)} s`,
    };
  }
}
