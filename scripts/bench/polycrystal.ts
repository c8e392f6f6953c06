import { inProject } from "../project.ts";
import type { Figure } from "./figure.ts";
import { simulateText } from "./whole_process.ts";

const [CELLS, STEPS] = [64, 5];

/** A hundred copper grains, pulled through yield. Its study is `s`. */
export function polycrystalModel(cells: number): string {
  return `use "${inProject("models/materials/crystal-plasticity.mat")}"
  study s: cell {
    grid ${cells}, ${cells}, ${cells}; grains voronoi(100, seed = 1); orientation random(seed = 1)
    phase ViscousFCC; tolerance 1e-6
    load { steps ${STEPS}; duration 2.5 s; F_11 -> 1.0025; others free }
  }`;
}

export async function* polycrystal(): AsyncGenerator<Figure> {
  const flags = ["--no-fields", "--threads", "2", "--backend", "native"];
  const { seconds } = await simulateText(polycrystalModel(CELLS), "s", flags);
  yield {
    name: `FCC polycrystal, ${CELLS}³: µs for a point and a step`,
    ratio: 1e6 * seconds / STEPS / CELLS ** 3,
    detail: `${seconds.toFixed(1)} s`,
  };
}
