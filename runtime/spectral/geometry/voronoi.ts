import { uniformAt } from "../../numerics/random.ts";
import { type Held, heldBy } from "../grid.ts";

/** Keeps the seeds' draws apart from `randomStream`'s and from the textures'. */
const FIRST_DRAW = 2 ** 40;
/** Below this many voxels, comparing the few sites left beats pruning them. */
const LEAF_VOXELS = 64;
/** A site is a seed or one of its periodic images: x, y, z and the grain's id. */
const SITE = 4;

interface Grid {
  readonly cells: readonly number[];
  readonly spacing: readonly number[];
  readonly sites: Float64Array;
  readonly ids: Int32Array;
  /** The voxel that `ids` starts with. */
  readonly offset: number;
}

/** The voxels from `low` up to, but not including, `high`. */
interface Box {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/**
 * A periodic Voronoi tessellation, in 2D or 3D: for each voxel, x fastest, the
 * id (1 to `count`) of the seed nearest to its centre. The seeds do not depend
 * on `cells`, so a finer grid shows the same grains. A grain smaller than a
 * voxel may get none. With `held`, only those voxels are given.
 */
export function voronoiGrains(
  cells: readonly number[],
  size: readonly number[],
  count: number,
  seed: number,
  held: Held = heldBy({ rank: 0, size: 1 }, cells),
): Int32Array {
  if (!Number.isInteger(count) || count < 1) {
    throw new RangeError(`cannot make ${count} grains`);
  }
  const high = [cells[0], cells[1], cells[2] ?? 1];
  const spacing = high.map((n, axis) => (size[axis] ?? 0) / n);
  const sites = periodicSites(size, count, seed);
  const ids = new Int32Array(held.voxels);
  const all = Array.from({ length: sites.length / SITE }, (_, i) => SITE * i);
  const last = cells.length - 1;
  fill({ cells, spacing, sites, ids, offset: held.offset }, {
    low: [0, 0, 0].with(last, held.first),
    high: high.with(last, held.last),
  }, all);
  return ids;
}

/** Along each axis, only a seed and its image beyond the far face can be nearest. */
function periodicSites(
  size: readonly number[],
  count: number,
  seed: number,
): Float64Array {
  const images = 2 ** size.length;
  const sites = new Float64Array(SITE * images * count);
  for (let grain = 0; grain < count; grain++) {
    for (let axis = 0; axis < size.length; axis++) {
      const u = uniformAt(seed, FIRST_DRAW + 3 * grain + axis);
      for (let image = 0; image < images; image++) {
        const at = SITE * (grain * images + image);
        const shift = ((image >> axis) & 1) * (u < 0.5 ? 1 : -1);
        sites[at + axis] = (u + shift) * size[axis];
        sites[at + 3] = grain + 1;
      }
    }
  }
  return sites;
}

/** Halves the box again and again, dropping the sites that cannot win in it. */
function fill(grid: Grid, box: Box, candidates: readonly number[]): void {
  const rivals = contenders(grid, box, candidates);
  const { low, high } = box;
  const counts = high.map((end, axis) => end - low[axis]);
  if (rivals.length === 1 || counts[0] * counts[1] * counts[2] <= LEAF_VOXELS) {
    return assignNearest(grid, box, rivals);
  }
  const spans = counts.map((n, axis) => (n - 1) * grid.spacing[axis]);
  const axis = spans.indexOf(Math.max(...spans));
  const middle = (low[axis] + high[axis]) >> 1;
  fill(grid, { low, high: high.with(axis, middle) }, rivals);
  fill(grid, { low: low.with(axis, middle), high }, rivals);
}

/**
 * The sites that beat the box's central site somewhere in the box. The
 * difference of two squared distances is linear, so its least value is at a corner.
 */
function contenders(
  { sites, spacing }: Grid,
  { low, high }: Box,
  candidates: readonly number[],
): number[] {
  const [x, y, z] = spacing.map((h, a) => h * (low[a] + high[a]) / 2);
  const [wx, wy, wz] = spacing.map((h, a) => h * (high[a] - low[a] - 1));
  const best = nearest(sites, candidates, x, y, z);
  const least = squaredDistance(sites, best, x, y, z);
  return candidates.filter((site) =>
    squaredDistance(sites, site, x, y, z) - least <=
      wx * Math.abs(sites[site] - sites[best]) +
        wy * Math.abs(sites[site + 1] - sites[best + 1]) +
        wz * Math.abs(sites[site + 2] - sites[best + 2])
  );
}

function assignNearest(
  { cells, spacing, sites, ids, offset }: Grid,
  { low, high }: Box,
  candidates: readonly number[],
): void {
  for (let k = low[2]; k < high[2]; k++) {
    const z = (k + 0.5) * spacing[2];
    for (let j = low[1]; j < high[1]; j++) {
      const y = (j + 0.5) * spacing[1];
      const row = (k * cells[1] + j) * cells[0] - offset;
      for (let i = low[0]; i < high[0]; i++) {
        const x = (i + 0.5) * spacing[0];
        ids[row + i] = sites[nearest(sites, candidates, x, y, z) + 3];
      }
    }
  }
}

function nearest(
  sites: Float64Array,
  candidates: readonly number[],
  x: number,
  y: number,
  z: number,
): number {
  let best = candidates[0];
  let least = Infinity;
  for (let i = 0; i < candidates.length; i++) {
    const distance = squaredDistance(sites, candidates[i], x, y, z);
    if (distance < least) {
      least = distance;
      best = candidates[i];
    }
  }
  return best;
}

function squaredDistance(
  sites: Float64Array,
  site: number,
  x: number,
  y: number,
  z: number,
): number {
  const dx = sites[site] - x;
  const dy = sites[site + 1] - y;
  const dz = sites[site + 2] - z;
  return dx * dx + dy * dy + dz * dz;
}
