import { dot } from "../browser/surface_mesh.ts";
import { unitVector, type Vector } from "../drawing/directional_modulus.ts";
import type { PackedMesh } from "../payload.ts";

/** How the reader looks at the body, whatever the size of the picture. */
export interface View {
  readonly azimuth: number;
  readonly elevation: number;
  readonly zoom: number;
  /** From the middle of the body to what is in the middle of the picture. */
  readonly offset: Vector;
}

/** An orthographic projection onto `width` by `height` pixels. */
export interface Projection {
  readonly width: number;
  readonly height: number;
  readonly centre: Vector;
  /** Pixels for a unit of length. */
  readonly scale: number;
  /** The directions in which x, y and depth grow. */
  readonly axes: readonly [Vector, Vector, Vector];
}

export function homeView(space: 2 | 3): View {
  const [azimuth, elevation] = space === 2
    ? [-Math.PI / 2, Math.PI / 2]
    : [-1, 0.45];
  return { azimuth, elevation, zoom: 1, offset: [0, 0, 0] };
}

export function projectionOf(
  mesh: PackedMesh,
  magnification: number,
  { azimuth, elevation, zoom, offset }: View,
  width: number,
  height: number,
): Projection {
  const growth = Math.max(1, magnification / mesh.magnification);
  const box = mesh.rest.map((rest, axis) =>
    rest.map((end, i) => end + growth * (mesh.swept[axis][i] - end))
  );
  const [x, y, z] = box.map(([low, high]) => (low + high) / 2);
  const [dx, dy, dz] = box.map(([low, high]) => high - low);
  // In space the fit holds for every azimuth, so that turning does not rescale.
  const girth = Math.hypot(dx, dy);
  const tilt = homeView(3).elevation;
  const fit = mesh.space === 2
    ? 0.82 * Math.min(width / dx, height / dy)
    : 0.94 *
      Math.min(
        width / girth,
        height / (dz * Math.cos(tilt) + girth * Math.sin(tilt)),
      );
  return {
    width,
    height,
    centre: [x + offset[0], y + offset[1], z + offset[2]],
    scale: zoom * (Number.isFinite(fit) ? fit : 1),
    axes: [
      unitVector(azimuth + Math.PI / 2, 0),
      unitVector(azimuth, elevation - Math.PI / 2),
      unitVector(azimuth, elevation),
    ],
  };
}

/** x, y and depth in pixels of each vertex, moved by `magnification` times `u`. */
export function projectVertices(
  { width, height, centre, scale, axes }: Projection,
  x: Float64Array,
  u: Float64Array,
  magnification: number,
): Float64Array {
  const screen = new Float64Array(x.length);
  const middle = [(width - 1) / 2, (height - 1) / 2, 0];
  for (let k = 0; k < 3; k++) {
    const [a, b, c] = axes[k];
    const origin = dot(centre, axes[k]);
    for (let i = 0; i < x.length; i += 3) {
      const along = a * (x[i] + magnification * u[i]) +
        b * (x[i + 1] + magnification * u[i + 1]) +
        c * (x[i + 2] + magnification * u[i + 2]);
      screen[i + k] = middle[k] + scale * (along - origin);
    }
  }
  return screen;
}

export function turned(view: View, right: number, down: number): View {
  const elevation = Math.max(
    -Math.PI / 2,
    Math.min(Math.PI / 2, view.elevation + down),
  );
  return { ...view, azimuth: view.azimuth - right, elevation };
}

/** Moves the middle of the picture by `pixels` in x, y and depth. */
export function shifted(
  view: View,
  { scale, axes }: Projection,
  pixels: Vector,
): View {
  const [x, y, z] = view.offset.map((offset, k) =>
    offset + dot(pixels, [axes[0][k], axes[1][k], axes[2][k]]) / scale
  );
  return { ...view, offset: [x, y, z] };
}

/** Holds still what lies `x` and `y` pixels from the middle of the picture. */
export function zoomed(
  view: View,
  projection: Projection,
  factor: number,
  x: number = 0,
  y: number = 0,
): View {
  // Beyond this, positions in single precision have nothing more to show.
  const zoom = Math.max(0.1, Math.min(1e6, view.zoom * factor));
  const share = 1 - view.zoom / zoom;
  return { ...shifted(view, projection, [share * x, share * y, 0]), zoom };
}
