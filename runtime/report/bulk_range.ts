import { finiteRange, type Range } from "./drawing/range.ts";
import type { MeshFrame } from "./report_data.ts";

/** The share of the area that may be left beyond each end. */
const TAIL = 0.005;
const BINS = 1024;

/** A third of the area, at rest, of each triangle that a vertex belongs to. */
export function vertexAreas(
  { positions: x, triangles }: MeshFrame,
): Float64Array {
  const areas = new Float64Array(x.length / 3);
  for (let t = 0; t < triangles.length; t += 3) {
    const side = (corner: number, axis: number): number =>
      x[3 * triangles[t + corner] + axis] - x[3 * triangles[t] + axis];
    const minor = (i: number, j: number): number =>
      side(1, i) * side(2, j) - side(1, j) * side(2, i);
    const third = Math.hypot(minor(0, 1), minor(1, 2), minor(2, 0)) / 6 || 0;
    for (let k = 0; k < 3; k++) areas[triangles[t + k]] += third;
  }
  return areas;
}

/** The values on nearly all of the area, if the extremes lie far beyond them. */
export function bulkRange(
  values: Float32Array,
  areas: Float64Array,
): Range | undefined {
  const [least, greatest] = finiteRange(values);
  if (!(greatest > least)) return undefined;
  const low = tailEnd(values, areas, least, greatest);
  const high = tailEnd(values, areas, greatest, least);
  const [width, full] = [high - low, greatest - least];
  // Where the rest is uniform, as around a crack, the extremes are the picture.
  if (full < 3 * width || width < 1e-6 * full) return undefined;
  return [
    low - least > width / 4 ? low : least,
    greatest - high > width / 4 ? high : greatest,
  ];
}

/** The weighted quantile nearer to `from`, by three nested histograms: sorting is slow. */
function tailEnd(
  values: Float32Array,
  areas: Float64Array,
  from: number,
  to: number,
): number {
  let step = to - from;
  for (let pass = 0; pass < 3; pass++) {
    step /= BINS;
    const bins = new Float64Array(BINS);
    let total = 0;
    for (let v = 0; v < values.length; v++) {
      if (!Number.isFinite(values[v])) continue;
      const bin = Math.floor((values[v] - from) / step);
      bins[Math.max(0, Math.min(BINS - 1, bin))] += areas[v];
      total += areas[v];
    }
    let sum = 0;
    from += step * bins.findIndex((area) => (sum += area) >= TAIL * total);
  }
  return from;
}
