import type { Scheme } from "../../../dsl/study.ts";
import {
  axisSymbols,
  discretisationOf,
} from "../../../runtime/spectral/schemes.ts";
import { bounded, compared, type Row } from "../case.ts";

const N = 256;
const POINTS = Array.from({ length: N }, (_, k) => (k + 0.5) / N);

/** What a scheme's symbol makes of a periodic function on [0, 1), at the voxels' centres. */
function derivative(scheme: Scheme, f: (x: number) => number): number[] {
  const { first } = axisSymbols(discretisationOf(scheme), N, 1 / N);
  const weights = POINTS.map((_, gap) =>
    first.reduce(
      (sum, k, m) => sum + k * Math.sin(2 * Math.PI * m * gap / N),
      0,
    ) / N
  );
  return POINTS.map((_, i) =>
    weights.reduce((sum, w, gap) => sum + w * f(POINTS[(i + gap) % N]), 0)
  );
}

/** Over the middle quarter, which is far from the jumps of both functions. */
function largestError(
  scheme: Scheme,
  f: (x: number) => number,
  exact: (x: number) => number,
): number {
  return Math.max(
    ...derivative(scheme, f).map((value, k) =>
      Math.abs(POINTS[k] - 0.5) < 1 / 8 ? Math.abs(value - exact(POINTS[k])) : 0
    ),
  );
}

/** The source's first- and fourth-order corrections are the stencils of orders 2 and 8. */
export async function* derivativeRows(): AsyncGenerator<Row> {
  const step = (x: number): number => Number(x > 1 / 4 && x < 3 / 4 - 1 / N);
  const halfSine = (x: number): number => Math.PI * Math.cos(Math.PI * x);
  const slope = (x: number): number => -(Math.PI ** 2) * Math.sin(Math.PI * x);
  for (
    const [name, f, exact] of [
      ["a double step", step, () => 0],
      ["a half sine", halfSine, slope],
    ] as const
  ) {
    const quantity = `error in the derivative of ${name}, far from a jump`;
    const error = (scheme: Scheme): number => largestError(scheme, f, exact);
    yield bounded(
      `${quantity}: \`fourier\``,
      "it rings",
      error({ name: "fourier" }),
      { least: 1 },
    );
    yield bounded(
      "the same at order 8",
      "it does not",
      error({ name: "central", order: 8 }),
      { most: 1e-9 },
    );
  }
  yield compared(
    "the same at order 2, against π⁴h²/6",
    Math.PI ** 4 / 6 / N ** 2,
    largestError({ name: "central", order: 2 }, halfSine, slope),
    1e-3,
  );
}
