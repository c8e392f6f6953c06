import {
  directionalModulus,
  unitVector,
  type Vector,
} from "../drawing/directional_modulus.ts";
import type { Surface } from "../payload.ts";
import type { Canvas, Context, Pointer } from "./dom.ts";
import { fitPlane, planeAt, rasterise } from "./rasterise.ts";
import {
  dot,
  joinRings,
  surfaceMesh,
  type SurfacePoint,
  times,
} from "./surface_mesh.ts";

export interface Camera {
  readonly project: (point: Vector) => Record<"x" | "y" | "depth", number>;
  readonly light: Vector;
}

/** Draws Young's modulus by direction, and turns it as the reader drags. */
export function startSurface(canvas: Canvas, surface: Surface): void {
  const mesh = surfaceMesh(surface);
  const triangles = joinRings(mesh.length, mesh[0].length);
  let azimuth = 0.48;
  let elevation = 0.36;
  let held: Pointer | undefined;
  const redraw = (): void => {
    const camera = aimCamera(canvas.width, azimuth, elevation);
    paintSurface(canvas, mesh.flat(), triangles, camera);
    paintTriad(canvas.getContext("2d"), surface, camera);
  };
  canvas.addEventListener("pointerdown", (event) => {
    held = event;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", () => held = undefined);
  canvas.addEventListener("pointermove", (event) => {
    if (held === undefined) return;
    azimuth -= 0.01 * (event.clientX - held.clientX);
    elevation += 0.01 * (event.clientY - held.clientY);
    elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation));
    held = event;
    redraw();
  });
  redraw();
}

export function aimCamera(
  size: number,
  azimuth: number,
  elevation: number,
): Camera {
  const right = unitVector(azimuth + Math.PI / 2, 0);
  const up = unitVector(azimuth, elevation + Math.PI / 2);
  const front = unitVector(azimuth, elevation);
  return {
    project: (point) => ({
      x: size * (0.5 + 0.41 * dot(point, right)),
      y: size * (0.5 - 0.41 * dot(point, up)),
      depth: dot(point, front),
    }),
    light: unitVector(azimuth - 0.4, elevation + 0.45),
  };
}

export function paintSurface(
  canvas: Canvas,
  points: readonly SurfacePoint[],
  triangles: Uint32Array,
  camera: Camera,
): void {
  const screen = new Float64Array(3 * points.length);
  const colours = new Float64Array(3 * points.length);
  points.forEach(({ point, normal, colour }, i) => {
    const { x, y, depth } = camera.project(point);
    const facing = Math.max(0, dot(normal, camera.light));
    const lit = colour.map((c) => c * (0.6 + 0.4 * facing) + 34 * facing ** 24);
    screen.set([x, y, depth], 3 * i);
    colours.set(lit, 3 * i);
  });
  const { width, height } = canvas;
  const raster = rasterise(width, height, screen, triangles);
  const context = canvas.getContext("2d");
  const pixels = context.createImageData(width, height);
  const plane = new Float64Array(3);
  raster.nearest.forEach((t, at) => {
    if (t < 0) return;
    for (let k = 0; k < 3; k++) {
      fitPlane(plane, raster, t, colours, 3, k);
      pixels.data[4 * at + k] = planeAt(
        plane,
        at % width,
        Math.floor(at / width),
      );
    }
    pixels.data[4 * at + 3] = 255;
  });
  context.putImageData(pixels, 0, 0);
}

/** Each axis leaves from the surface, and passes behind it if it points away. */
export function paintTriad(
  context: Context,
  surface: Surface,
  camera: Camera,
): void {
  context.fillStyle = "#39434f";
  context.font = "26px system-ui, sans-serif";
  context.lineJoin = "round";
  context.textAlign = "center";
  const axes: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  axes.forEach((axis, i) => {
    const radius = directionalModulus(surface.compliance, axis) / surface.max;
    const [origin, from, to] = [0, radius, 1.08]
      .map((length) => camera.project(times(length, axis)));
    // A fixed way past the tip, or the name would cover an axis seen end on.
    const angle = Math.atan2(to.y - origin.y, to.x - origin.x);
    const label = {
      x: to.x + 26 * Math.cos(angle),
      y: to.y + 26 * Math.sin(angle),
    };
    context.globalCompositeOperation = to.depth < 0
      ? "destination-over"
      : "source-over";
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    const name = `x${"₁₂₃"[i]}`;
    if (to.depth >= 0) {
      // A halo keeps the axis and its name legible in front of the surface.
      context.strokeStyle = "white";
      context.lineWidth = 6;
      context.stroke();
      context.lineWidth = 9;
      context.strokeText(name, label.x, label.y + 8);
    }
    context.strokeStyle = context.fillStyle;
    context.lineWidth = 2;
    context.stroke();
    context.fillText(name, label.x, label.y + 8);
  });
}
