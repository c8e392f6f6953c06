import {
  type Canvas,
  type Element,
  find,
  type Pointer,
  pointerIn,
} from "../browser/dom.ts";
import type { Raster } from "../browser/rasterise.ts";
import { markup } from "../drawing/markup.ts";
import type { PackedMesh } from "../payload.ts";
import type { Moves } from "./gestures.ts";
import { drawRuler, drawTriad } from "./overlay.ts";
import { paintBody, type Scene } from "./paint_body.ts";
import { type Probe, probeBody } from "./probe.ts";
import {
  homeView,
  type Projection,
  projectionOf,
  shifted,
  turned,
  type View,
  zoomed,
} from "./view.ts";

/** The picture and the view of it. Its moves call `changed`, and paint nothing. */
export interface MeshCanvas extends Moves {
  paint(scene: Scene, draft: boolean): void;
  probe(pointer: Pointer): Probe | undefined;
}

export function meshCanvas(
  stage: Element,
  mesh: PackedMesh,
  changed: () => void,
): MeshCanvas {
  const canvas = find<Canvas>(stage, "canvas");
  let view = homeView(mesh.space);
  let shown:
    | { scene: Scene; raster: Raster; view: View; density: number }
    | undefined;

  const project = (density: number, scene = shown?.scene): Projection => {
    const box = canvas.getBoundingClientRect();
    const [width, height] = [box.width, box.height]
      .map((length) => density * Math.max(1, Math.round(length)));
    return projectionOf(mesh, scene?.magnification ?? 1, view, width, height);
  };
  const look = (next: View): void => {
    view = next;
    changed();
  };
  // Turning about the body's middle would swing a close-up out of the picture.
  const pivoted = (): View => {
    if (shown?.view !== view || view.zoom <= 1) return view;
    const { width, height, depths } = shown.raster;
    const depth = depths[(height >> 1) * width + (width >> 1)];
    if (!Number.isFinite(depth)) return view;
    return shifted(view, project(shown.density), [0, 0, depth]);
  };

  return {
    drag: (right, down, sideways) =>
      look(
        sideways || mesh.space === 2
          ? shifted(view, project(1), [-right, -down, 0])
          : turned(pivoted(), 0.01 * right, 0.01 * down),
      ),
    zoom: (factor, right, down) =>
      look(zoomed(view, project(1), factor, right, down)),
    reset: () => look(homeView(mesh.space)),
    paint(scene, draft) {
      // Two pixels to each of the page's smooth the picture on any screen.
      const density = draft ? 1 : 2;
      const projection = project(density, scene);
      canvas.width = projection.width;
      canvas.height = projection.height;
      const context = canvas.getContext("2d");
      const pixels = context.createImageData(canvas.width, canvas.height);
      const raster = paintBody(pixels, scene, projection, density);
      context.putImageData(pixels, 0, 0);
      shown = { scene, raster, view, density };
      const ruler = drawRuler(project(1), mesh.lengthUnit);
      find(stage, ".overlay").innerHTML =
        markup`${drawTriad(projection, mesh.space)}${ruler}`.html;
    },
    probe(pointer) {
      if (shown === undefined) return undefined;
      const { scene, raster, density } = shown;
      const { scale } = project(density);
      return probeBody(scene.body, raster, scale, pointerIn(canvas, pointer));
    },
  };
}
