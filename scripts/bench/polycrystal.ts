import { inProject } from "../project.ts";
import type { BenchOptions, Figure } from "./figure.ts";
import { fastest, type ProcessRun, simulateText } from "./whole_process.ts";

const [CELLS, STEPS] = [64, 5];
const MODEL = `use "${inProject("models/materials/crystal-plasticity.mat")}"
study s: cell {
  grid ${CELLS}, ${CELLS}, ${CELLS}; grains voronoi(100, seed = 1); orientation random(seed = 1)
  phase ViscousFCC; tolerance 1e-6
  load { steps ${STEPS}; duration 2.5 s; F_11 -> 1.0025; others free }
}`;

/** A hundred copper grains, pulled through yield. */
export async function* polycrystal(
  { earlier }: BenchOptions,
): AsyncGenerator<Figure> {
  const flags = ["--no-fields", "--threads", "2", "--backend", "native"];
  const [own, before] = await fastest(
    1,
    [undefined, ...earlier ? [earlier] : []].map((project) => () =>
      simulateText(MODEL, "s", flags, { project })
    ),
  );
  const each = ({ seconds }: ProcessRun): number =>
    1e6 * seconds / STEPS / CELLS ** 3;
  const name = `FCC polycrystal, ${CELLS}³`;
  yield {
    name: `${name}: µs for a point and a step`,
    ratio: each(own),
    detail: `${own.seconds.toFixed(1)} s`,
  };
  if (!before) return;
  if (!(Math.abs(own.last.P_11 / before.last.P_11 - 1) < 1e-5)) {
    throw new Error(`${name}: the two disagree`);
  }
  yield {
    name: `${name}: time over the earlier Lamina`,
    ratio: own.seconds / before.seconds,
    atMost: 0.5,
    detail: `${each(own).toFixed(1)} µs and ${each(before).toFixed(1)} µs`,
  };
}
