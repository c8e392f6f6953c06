import type { Pixels } from "../browser/dom.ts";
import { fitPlane, planeAt, type Raster } from "../browser/rasterise.ts";
import type { Colour } from "../drawing/colour.ts";

export interface Paint {
  /** Absent if the body has no fields. */
  readonly colour?: (value: number) => Colour;
  readonly categorical: boolean;
}

/** Interpolates values and not colours, which would leave the scale in a large cell. */
export function paintFaces(
  { data }: Pixels,
  raster: Raster,
  values: Float64Array,
  { colour, categorical }: Paint,
  shaded: boolean,
): void {
  const { width, height, nearest, screen, triangles } = raster;
  const missing: Colour = [206, 212, 219];
  const field = new Float64Array(3);
  const depth = new Float64Array(3);
  let current = -1;
  let light = 1;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const t = nearest[at];
      if (t < 0) continue;
      if (t !== current) {
        current = t;
        fitPlane(field, raster, t, values);
        if (shaded) {
          light = brightness(fitPlane(depth, raster, t, screen, 3, 2));
        }
      }
      const value = categorical
        ? values[triangles[3 * t]]
        : planeAt(field, x, y);
      const rgb = colour && Number.isFinite(value) ? colour(value) : missing;
      data[4 * at] = light * rgb[0];
      data[4 * at + 1] = light * rgb[1];
      data[4 * at + 2] = light * rgb[2];
      data[4 * at + 3] = 255;
    }
  }
}

/** Lit from above the reader's left, and faintly, so that colours can still be read. */
export function brightness(depth: Float64Array): number {
  const facing = (0.3 * depth[1] + 0.5 * depth[2] + 0.81) /
    Math.sqrt(depth[1] ** 2 + depth[2] ** 2 + 1);
  return 0.74 + 0.26 * Math.max(0, facing);
}
