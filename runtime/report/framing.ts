import { finiteRange, type Range, unite } from "./drawing/range.ts";
import { roundNumberBelow } from "./drawing/round_number.ts";
import type { Framing } from "./payload.ts";
import type { MeshFrame } from "./report_data.ts";

// Displacements, as shares of the body's longest side.
const ROUNDING_NOISE = 1e-14;
const VISIBLE = 0.03;
const MOST_WHEN_MAGNIFIED = 0.15;

/** One magnification and one box for all frames, so that they compare. */
export function chooseFraming(frames: readonly MeshFrame[]): Framing {
  const rest = extents(frames, 0);
  const size = Math.max(...rest.map(([low, high]) => high - low));
  const share = Math.max(...frames.map(largestDisplacement)) / size;
  const magnification = share > ROUNDING_NOISE && share < VISIBLE
    ? roundNumberBelow(MOST_WHEN_MAGNIFIED / share)
    : 1;
  const swept = extents(frames, magnification)
    .map((range, axis) => unite([range, rest[axis]]));
  return { magnification, rest, swept };
}

function largestDisplacement({ displacement: u }: MeshFrame): number {
  let largest = 0;
  for (let i = 0; i < u.length; i += 3) {
    const squared = u[i] ** 2 + u[i + 1] ** 2 + u[i + 2] ** 2;
    if (squared > largest && squared < Infinity) largest = squared;
  }
  return Math.sqrt(largest);
}

function extents(frames: readonly MeshFrame[], magnification: number): Range[] {
  return [0, 1, 2].map((axis) =>
    unite(frames.map(({ positions, displacement }) => {
      const moved = new Float64Array(positions.length / 3);
      for (let v = 0, i = axis; v < moved.length; v++, i += 3) {
        moved[v] = positions[i] + magnification * (displacement[i] || 0);
      }
      return finiteRange(moved);
    }))
  );
}
