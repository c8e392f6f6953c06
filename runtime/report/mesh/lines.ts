import type { Pixels } from "../browser/dom.ts";
import { fitPlane, planeAt, type Raster } from "../browser/rasterise.ts";
import type { Colour } from "../drawing/colour.ts";

/** Lengths are in pixels. */
export interface Pen {
  readonly colour: Colour;
  /** Used instead where the picture is too dark for `colour` to show. */
  readonly onDark?: Colour;
  readonly width: number;
  readonly opacity: number;
  /** The length of a dash, and of the gap after it. */
  readonly dash?: number;
  /** Shorter lines fade, or a fine mesh would black out its field. */
  readonly fadeBelow?: number;
}

/** Draws smooth lines between pairs of vertices, except where `occluder` is nearer. */
export function paintLines(
  { data, width, height }: Pixels,
  screen: Float64Array,
  ends: Uint32Array,
  pen: Pen,
  occluder?: Raster,
): void {
  // Gathered first, so that the edge of two cells is no darker than that of one.
  const cover = new Uint8Array(width * height);
  const plane = new Float64Array(3);
  for (let i = 0; i < ends.length; i += 2) {
    coverLine(
      cover,
      width,
      screen,
      3 * ends[i],
      3 * ends[i + 1],
      pen,
      plane,
      occluder,
    );
  }
  for (let at = 0; at < cover.length; at++) {
    if (cover[at] > 0) blendPixel(data, 4 * at, cover[at] / 255, pen);
  }
}

export function blendPixel(
  data: Uint8ClampedArray,
  at: number,
  ink: number,
  pen: Pen,
): void {
  const luma = 0.3 * data[at] + 0.6 * data[at + 1] + 0.1 * data[at + 2];
  // Faded lines merge into a tint, and a change of tint would look like a contour.
  const lighten = luma < 66 && data[at + 3] === 255 && ink > 0.25;
  const colour = lighten && pen.onDark || pen.colour;
  const under = (1 - ink) * data[at + 3] / 255;
  for (let k = 0; k < 3; k++) {
    data[at + k] = (ink * colour[k] + under * data[at + k]) / (ink + under);
  }
  data[at + 3] = 255 * (ink + under);
}

/** Steps along the line's longer axis p, and covers a few pixels across it, along q. */
export function coverLine(
  cover: Uint8Array,
  width: number,
  screen: Float64Array,
  a: number,
  b: number,
  pen: Pen,
  plane: Float64Array,
  occluder?: Raster,
): void {
  const dx = screen[b] - screen[a], dy = screen[b + 1] - screen[a + 1];
  const length = Math.sqrt(dx * dx + dy * dy);
  if (!(length > 0 && length < Infinity)) return;
  const steep = Math.abs(dy) > Math.abs(dx);
  const height = cover.length / width;
  const p0 = screen[steep ? a + 1 : a], q0 = screen[steep ? a : a + 1];
  const dp = steep ? dy : dx, dq = steep ? dx : dy;
  const dz = screen[b + 2] - screen[a + 2];
  const reach = pen.width / 2 * length / Math.abs(dp) + 0.5;
  const ink = 255 * pen.opacity * Math.min(1, length / (pen.fadeBelow ?? 0));
  const first = Math.max(0, Math.ceil(Math.min(p0, p0 + dp)));
  const last = Math.min((steep ? height : width) - 1, Math.max(p0, p0 + dp));
  for (let p = first; p <= last; p++) {
    if (pen.dash && Math.floor(p / pen.dash) % 2 === 1) continue;
    const share = (p - p0) / dp;
    const q = q0 + share * dq;
    const depth = screen[a + 2] + share * dz + pen.width;
    const end = Math.min((steep ? width : height) - 1, q + reach);
    for (let r = Math.max(0, Math.ceil(q - reach)); r <= end; r++) {
      const at = steep ? p * width + r : r * width + p;
      const amount = ink * Math.min(1, reach - Math.abs(r - q));
      if (amount <= cover[at]) continue;
      if (occluder !== undefined && occluder.depths[at] > depth) {
        // A steep face is nearer one pixel from its own edge, so ask on the line itself.
        fitPlane(plane, occluder, occluder.nearest[at], occluder.screen, 3, 2);
        if (planeAt(plane, steep ? q : p, steep ? p : q) > depth) continue;
      }
      cover[at] = amount;
    }
  }
}
