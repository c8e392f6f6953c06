import type { Figure } from "../../../body.ts";
import type { Dimension } from "../../dimension.ts";
import { fail } from "../../problems.ts";
import type { Found } from "../../value.ts";
import type { Settings } from "../settings.ts";

/** With fewer cells round a hole, or across the figure, the rings of nodes fall apart. */
const [FEWEST_ACROSS, FEWEST_AROUND] = [3, 8];
/** A hole that is smaller than this share of the figure drowns in the rounding of its position. */
const SMALLEST = 1e-9;

/** Reads `holes = [[x, y, radius], ...]` of a figure that is otherwise complete. */
export function readHoles(
  { c }: Settings,
  found: Found,
  { kind, sizes, cells: [across, around] }: Figure,
  length: Dimension,
): number[][] {
  const { span } = found;
  const { shape } = c.tensor(found, "a list of holes");
  if (shape.length !== 2 || shape[1] !== 3) {
    fail(
      span,
      "each hole is a centre and a radius, as in: holes = [[0.3, 0, 0.01]]",
    );
  }
  if (across < FEWEST_ACROSS || around < FEWEST_AROUND) {
    fail(
      span,
      `a figure with holes needs at least ${FEWEST_ACROSS} cells across, and ${FEWEST_AROUND} round each hole`,
    );
  }
  const numbers = c.numbers(
    c.quantity(found, shape, length, "a hole"),
    span,
    "a hole",
  );
  const holes = Array.from(
    { length: shape[0] },
    (_, k) => numbers.slice(3 * k, 3 * k + 3),
  );
  holes.forEach(([x, y, radius], k) => {
    if (!(radius >= SMALLEST * Math.max(...sizes))) {
      fail(
        span,
        `the radius of hole ${
          k + 1
        } must be positive, and at least ${SMALLEST} of the figure's size`,
      );
    }
    const gap = (kind === "disc"
      ? sizes[0] - Math.hypot(x, y)
      : Math.min(x, y, sizes[0] - x, sizes[1] - y)) - radius;
    if (!(gap > 0)) {
      fail(span, `hole ${k + 1} does not lie inside the ${kind}`);
    }
    // The rim's straight sides cut a little off the disc.
    const side = 2 * Math.PI * radius / around;
    if (kind === "disc" && gap < side ** 2 / (2 * sizes[0])) {
      fail(
        span,
        `hole ${k + 1} is too near the rim for these cells`,
        "use more cells round each hole",
      );
    }
    const met = holes.slice(0, k).findIndex((other) =>
      Math.hypot(x - other[0], y - other[1]) <= radius + other[2]
    );
    if (met >= 0) {
      fail(span, `holes ${met + 1} and ${k + 1} touch or overlap`);
    }
  });
  return holes;
}
