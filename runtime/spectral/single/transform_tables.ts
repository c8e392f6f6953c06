import { padded } from "../../../dsl/vector/vector_c.ts";
import {
  offsetsOf,
  type Plan,
  planHartley,
} from "../../numerics/hartley/plan.ts";
import type { Layout } from "./layout.ts";

/** The transforms of a pass, in the order of their tables. */
const TRANSFORMS = [
  "forwardY",
  "forwardX",
  "forwardZ",
  "inverseZ",
  "inverseX",
  "inverseY",
] as const;
type Transform = typeof TRANSFORMS[number];

/** What the transforms read besides the field. Code and tables are made from the same. */
export interface TransformTables {
  readonly plans: readonly Plan[];
  readonly rows: readonly number[];
  readonly factors: readonly number[];
  /** The numbers that a thread needs in `room`, which starts as zeros. */
  readonly room: number;
  /** The call that transforms one vector's worth of columns of component `c`. */
  call(transform: Transform, from: string, to: string): string;
  readonly at: Readonly<Record<"x" | "y" | "z" | "turned" | "block", number>>;
}

/**
 * Along its own axis, a component takes cos − sin for cos + sin. A derivative
 * turns the one into the other, so in these modes the acoustic tensor is as real
 * and symmetric as in Fourier's, and no number is complex.
 */
export function transformTables(
  layout: Layout,
  width: number,
): TransformTables {
  const { nx, ny, nz, pitch, modePitch, turnedPitch, block } = layout;
  const lengths = [nx, ny, nz];
  const plans = lengths.map(planHartley);
  const pitches: Record<Transform, [number, number]> = {
    forwardY: [pitch, width],
    forwardX: [turnedPitch, modePitch],
    forwardZ: [3 * block + padded(1), width],
    inverseZ: [width, 3 * block + padded(1)],
    inverseX: [modePitch, width],
    inverseY: [turnedPitch, pitch],
  };
  const axisOf = (transform: Transform): number =>
    "XYZ".indexOf(transform.at(-1)!);
  const tables = TRANSFORMS.flatMap((transform) => {
    const [axis, [from, to]] = [axisOf(transform), pitches[transform]];
    return [false, true].map((mirrored) =>
      offsetsOf(
        plans[axis],
        lengths[axis],
        { from, to, scratch: width },
        mirrored,
      )
    );
  });
  const factors = plans.map(({ steps }) =>
    steps.flatMap(({ factors }) => factors)
  );
  const before = (lists: readonly number[][], k: number): number =>
    lists.slice(0, k).reduce((sum, { length }) => sum + length, 0);
  let room = padded(
    width * Math.max(...plans.map(({ scratchRows }) => scratchRows)),
  );
  const take = (count: number): number =>
    (room += padded(count)) - padded(count);
  const at = {
    x: take(width * pitch),
    y: take(width * modePitch),
    z: take(3 * width * nz),
    turned: take(turnedPitch * Math.max(pitch, modePitch)),
    block: take(nz * pitches.forwardZ[0]),
  };
  return {
    plans,
    rows: tables.flat(),
    factors: factors.flat(),
    room,
    at,
    call(transform, from, to): string {
      const [axis, k] = [axisOf(transform), 2 * TRANSFORMS.indexOf(transform)];
      return `along${axis}(${from}, ${to}, room, rows + (c == ${axis} ? ${
        before(tables, k + 1)
      } : ${before(tables, k)}), factors + ${before(factors, axis)});`;
    },
  };
}
