/**
 * Which triangle is seen at each pixel. Colours are worked out afterwards, once
 * a pixel: a canvas only fills flat, and WebGL is often missing on remote desktops.
 */
export interface Raster {
  readonly width: number;
  readonly height: number;
  /** x, y and depth of each vertex, with depth growing towards the reader. */
  readonly screen: Float64Array;
  readonly triangles: Uint32Array;
  /** Row by row from the top; −1 where there is none. */
  readonly nearest: Int32Array;
  readonly depths: Float32Array;
}

/** Triangles with a 0 in `drawn` are left out. Pixels are at whole coordinates. */
export function rasterise(
  width: number,
  height: number,
  screen: Float64Array,
  triangles: Uint32Array,
  drawn?: Uint8Array,
): Raster {
  const nearest = new Int32Array(width * height).fill(-1);
  const depths = new Float32Array(width * height).fill(-Infinity);
  const raster = { width, height, screen, triangles, nearest, depths };
  for (let t = 0; t < triangles.length / 3; t++) {
    if (drawn === undefined || drawn[t]) fillTriangle(raster, t);
  }
  return raster;
}

export function fillTriangle(raster: Raster, t: number): void {
  const { width, height, screen, triangles, nearest, depths } = raster;
  let a = 3 * triangles[3 * t];
  let b = 3 * triangles[3 * t + 1];
  let c = 3 * triangles[3 * t + 2];
  // From top to bottom, so that neighbours cut their shared side alike.
  if (screen[a + 1] > screen[b + 1]) [a, b] = [b, a];
  if (screen[b + 1] > screen[c + 1]) [b, c] = [c, b];
  if (screen[a + 1] > screen[b + 1]) [a, b] = [b, a];
  const ax = screen[a], ay = screen[a + 1], az = screen[a + 2];
  const bx = screen[b], by = screen[b + 1], bz = screen[b + 2];
  const cx = screen[c], cy = screen[c + 1], cz = screen[c + 2];
  const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
  if (!(Math.abs(area) > 1e-12)) return;
  const slopeX = ((bz - az) * (cy - ay) - (cz - az) * (by - ay)) / area;
  const slopeY = ((cz - az) * (bx - ax) - (bz - az) * (cx - ax)) / area;
  const bottom = Math.min(height, cy);
  for (let y = Math.max(0, Math.ceil(ay)); y < bottom; y++) {
    const long = ax + (cx - ax) * (y - ay) / (cy - ay);
    const short = y < by
      ? ax + (bx - ax) * (y - ay) / (by - ay)
      : bx + (cx - bx) * (y - by) / (cy - by);
    const left = Math.max(0, Math.ceil(Math.min(long, short)));
    const right = Math.min(width, Math.max(long, short));
    for (let x = left; x < right; x++) {
      const depth = az + slopeX * (x - ax) + slopeY * (y - ay);
      const at = y * width + x;
      if (depth < depths[at]) continue;
      depths[at] = depth;
      nearest[at] = t;
    }
  }
}

/**
 * Writes into `plane` the p for which p[0] + p[1] x + p[2] y interpolates values
 * over triangle `t`. That of vertex v is `values[stride * v + offset]`.
 */
export function fitPlane(
  plane: Float64Array,
  { screen, triangles }: Raster,
  t: number,
  values: ArrayLike<number>,
  stride: number = 1,
  offset: number = 0,
): Float64Array {
  const a = triangles[3 * t];
  const b = triangles[3 * t + 1];
  const c = triangles[3 * t + 2];
  const x = screen[3 * a], y = screen[3 * a + 1];
  const bx = screen[3 * b] - x, by = screen[3 * b + 1] - y;
  const cx = screen[3 * c] - x, cy = screen[3 * c + 1] - y;
  const first = values[stride * a + offset];
  const toB = values[stride * b + offset] - first;
  const toC = values[stride * c + offset] - first;
  const area = bx * cy - cx * by;
  plane[1] = (toB * cy - toC * by) / area;
  plane[2] = (toC * bx - toB * cx) / area;
  plane[0] = first - plane[1] * x - plane[2] * y;
  return plane;
}

export function planeAt(plane: Float64Array, x: number, y: number): number {
  return plane[0] + plane[1] * x + plane[2] * y;
}
