import { type Colour, oklch } from "../drawing/colour.ts";
import type { Sketch } from "../payload.ts";

/** Pairs share a hue, dark and light, so that coarse layers show through fine ones. */
export function leafColour(index: number): Colour {
  const pair = index >> 1;
  const hue = [255, 50, 165, 335, 100, 295, 205, 15][pair % 8];
  const drift = 0.1 * Math.floor(pair / 8);
  return index % 2 === 0
    ? oklch(0.52 + drift, 0.13, hue)
    : oklch(0.85 - drift, 0.085, hue + (hue < 120 ? 25 : -15));
}

/** That of a leaf, or of the one that is reached through the larger layers. */
export function mainColour({ layers, colour = 0 }: Sketch): Colour {
  return layers
    ? mainColour(layers.reduce((a, b) => b.fraction > a.fraction ? b : a))
    : leafColour(colour);
}

/** That of a leaf, or the mean of those of the leaves below. */
export function blendedColour({ layers, colour = 0 }: Sketch): Colour {
  if (!layers) return leafColour(colour);
  const colours = layers.map(blendedColour);
  const mean = (channel: number): number =>
    Math.round(
      layers.reduce(
        (sum, { fraction }, k) => sum + fraction * colours[k][channel],
        0,
      ),
    );
  return [mean(0), mean(1), mean(2)];
}
