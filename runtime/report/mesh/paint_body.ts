import type { Pixels } from "../browser/dom.ts";
import { type Raster, rasterise } from "../browser/rasterise.ts";
import type { Colour } from "../drawing/colour.ts";
import type { Body } from "./body.ts";
import { paintLines, type Pen } from "./lines.ts";
import { facingReader, outlineOf } from "./outline.ts";
import { type Paint, paintFaces } from "./paint_faces.ts";
import { type Projection, projectVertices } from "./view.ts";

/** What the reader has chosen to see. */
export interface Scene {
  readonly body: Body;
  readonly paint: Paint;
  readonly magnification: number;
  readonly showEdges: boolean;
  readonly showRest: boolean;
}

/** `density` is the number of these pixels along one of the page's. */
export function paintBody(
  pixels: Pixels,
  scene: Scene,
  projection: Projection,
  density: number,
): Raster {
  const { body } = scene;
  const { positions, displacement, triangles, seams } = body;
  const solid = body.space === 3;
  const place = (magnification: number): [Float64Array, Uint8Array] => {
    const screen = projectVertices(
      projection,
      positions,
      displacement,
      magnification,
    );
    // A plane cell that the magnification turns over is still to be seen.
    const facing = solid
      ? facingReader(screen, triangles)
      : new Uint8Array(triangles.length / 3).fill(1);
    return [screen, facing];
  };
  const [screen, facing] = place(scene.magnification);
  const raster = rasterise(
    pixels.width,
    pixels.height,
    screen,
    triangles,
    facing,
  );
  paintFaces(pixels, raster, body.values, scene.paint, solid);

  const occluder = solid ? raster : undefined;
  const colour: Colour = [16, 22, 30];
  const pen = { colour, width: density, opacity: 0.7 };
  if (scene.showEdges) {
    const fine: Pen = {
      onDark: [150, 160, 195],
      colour,
      width: 0.75 * density,
      opacity: 0.55,
      fadeBelow: 12 * density,
    };
    paintLines(pixels, screen, edgesFacing(body, facing), fine, occluder);
  }
  paintLines(pixels, screen, outlineOf(seams, facing), pen, occluder);
  if (scene.showRest && scene.magnification !== 0) {
    const [rest, facingAtRest] = place(0);
    const outline = outlineOf(seams, facingAtRest);
    // Dark dashes on a light line show on every colour.
    paintLines(
      pixels,
      rest,
      outline,
      { ...pen, colour: [255, 255, 255] },
      occluder,
    );
    paintLines(pixels, rest, outline, { ...pen, dash: 4 * density }, occluder);
  }
  return raster;
}

/** Depth alone would let the far side show through a plate thinner than a pixel. */
export function edgesFacing(
  { triangles, edges, pointOf }: Body,
  facing: Uint8Array,
): Uint32Array {
  const seen = new Uint8Array(pointOf.length);
  for (let t = 0; t < facing.length; t++) {
    if (!facing[t]) continue;
    for (let k = 0; k < 3; k++) seen[pointOf[triangles[3 * t + k]]] = 1;
  }
  const kept = new Uint32Array(edges.length);
  let count = 0;
  for (let i = 0; i < edges.length; i += 2) {
    if (!seen[pointOf[edges[i]]] || !seen[pointOf[edges[i + 1]]]) continue;
    kept[count++] = edges[i];
    kept[count++] = edges[i + 1];
  }
  return kept.subarray(0, count);
}
