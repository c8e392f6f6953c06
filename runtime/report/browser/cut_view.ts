import { formatQuantity, typesetName } from "../drawing/notation.ts";
import type { PackedCut, PackedSlice } from "../payload.ts";
import { type Canvas, type Element, find, pointerIn } from "./dom.ts";
import type { Colouring } from "./field_colours.ts";

export interface Picture {
  readonly slice: PackedSlice;
  readonly values: Float64Array;
}

/** Shows a picture, or clears the cut if it has none of this field or frame. */
export type CutView = (picture?: Picture, colouring?: Colouring) => void;

export function cutView(figure: Element, cut: PackedCut): CutView {
  const [width, height] = cut.cells;
  const canvas = find<Canvas>(figure, "canvas");
  const output = find(figure, "output");
  let shown: Picture | undefined;

  canvas.addEventListener("pointermove", (event) => {
    if (shown === undefined) return;
    const [u, v] = pointerIn(canvas, event);
    const i = Math.max(0, Math.min(width - 1, Math.floor(u * width)));
    const j = Math.max(0, Math.min(height - 1, Math.floor((1 - v) * height)));
    const reading = describeValue(shown.slice, shown.values[j * width + i]);
    output.textContent = `voxel ${i + 1}, ${j + 1}: ${reading}`;
  });
  canvas.addEventListener("pointerleave", () => output.textContent = "");

  return (picture, colouring) => {
    shown = picture;
    output.textContent = "";
    const context = canvas.getContext("2d");
    const pixels = context.createImageData(width, height);
    picture?.values.forEach((value, k) => {
      if (colouring === undefined || !Number.isFinite(value)) return;
      // Slices start at the bottom and canvases at the top.
      const row = height - 1 - Math.floor(k / width);
      const at = 4 * (row * width + k % width);
      pixels.data.set(colouring.colour(value), at);
      pixels.data[at + 3] = 255;
    });
    context.putImageData(pixels, 0, 0);
  };
}

export function describeValue(slice: PackedSlice, value: number): string {
  if (!Number.isFinite(value) || slice.range === null) return "empty";
  if (slice.categorical) return `${slice.name} ${value}`;
  // Digits finer than the 16 bits that were stored would be invented.
  const [low, high] = slice.bulk ?? slice.range;
  const spread = high - low;
  const grain = 10 ** Math.ceil(Math.log10(spread / 0xfffe));
  const rounded = spread > 0 ? Math.round(value / grain) * grain : value;
  return `${typesetName(slice.name)} = ${formatQuantity(rounded, slice.unit)}`;
}
