import { describeValue } from "../browser/cut_view.ts";
import { fitPlane, planeAt, type Raster } from "../browser/rasterise.ts";
import { formatQuantity } from "../drawing/notation.ts";
import type { PackedSlice } from "../payload.ts";
import type { Body } from "./body.ts";

/** What is seen at a place in the picture. */
export interface Probe {
  /** Where that material is at rest. */
  readonly position: readonly number[];
  /** The length that one pixel stands for. */
  readonly resolution: number;
  readonly value: number;
}

/** From [0, 0] at top left to [1, 1]; `scale` is in the raster's pixels. */
export function probeBody(
  body: Body,
  raster: Raster,
  scale: number,
  [u, v]: readonly [number, number],
): Probe | undefined {
  if (!(u >= 0 && u < 1 && v >= 0 && v < 1)) return undefined;
  const x = Math.floor(u * raster.width);
  const y = Math.floor(v * raster.height);
  const t = raster.nearest[y * raster.width + x];
  if (t < 0) return undefined;
  const read = (values: Float64Array, stride: number, offset: number): number =>
    planeAt(
      fitPlane(new Float64Array(3), raster, t, values, stride, offset),
      x,
      y,
    );
  return {
    position: [0, 1, 2].slice(0, body.space).map((k) =>
      read(body.positions, 3, k)
    ),
    resolution: 1 / scale,
    value: read(body.values, 1, 0),
  };
}

export function describeProbe(
  { position, resolution, value }: Probe,
  field: PackedSlice | undefined,
  lengthUnit: string,
): string {
  const grain = 10 ** Math.round(Math.log10(resolution));
  const place = position
    .map((x) => formatQuantity(Math.round(x / grain) * grain, lengthUnit, 8))
    .join(", ");
  return `${field ? describeValue(field, value) : ""} at (${place})`.trim();
}
