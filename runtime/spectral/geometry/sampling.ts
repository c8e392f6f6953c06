import type { CellStudy, Formula, GrainImage } from "../../../dsl/study.ts";
import { uniformAt } from "../../numerics/random.ts";
import { borrow, type Ranks } from "../../parallel/ranks.ts";
import { type Held, heldBy } from "../grid.ts";

type Sampler = (voxel: number) => number;

/** The columns of the cell studies that have run, as they ended, on the voxels that this process held. */
export type FinalFields = ReadonlyMap<
  CellStudy,
  ReadonlyMap<string, Float64Array>
>;

/** For each voxel of a grid, the voxel of another that its centre lies in. */
export function nearestVoxel(
  from: GrainImage["cells"],
  cells: readonly number[],
): (voxel: number) => number {
  if (from.join() === cells.join()) return (voxel) => voxel;
  const [nx, ny, nz = 1] = cells;
  const along = (i: number, n: number, axis: number): number =>
    Math.floor((i + 0.5) * (from[axis] ?? 1) / n);
  return (voxel) =>
    (along(Math.floor(voxel / (nx * ny)), nz, 2) * from[1] +
        along(Math.floor(voxel / nx) % ny, ny, 1)) * from[0] +
    along(voxel % nx, nx, 0);
}

/** For each of a study's `sampled`, its value at a voxel of this rank, by its number in the whole cell. */
export function samplersOf(
  { cells, sampled }: CellStudy,
  earlier: FinalFields,
  ranks: Ranks,
): Sampler[] {
  const { offset, voxels } = heldBy(ranks, cells);
  return sampled.map((one): Sampler => {
    if ("seed" in one) return (voxel) => 2 * uniformAt(one.seed, voxel) - 1;
    const nearest = nearestVoxel(one.study.cells, cells);
    let [first, last] = [Infinity, 0];
    for (let voxel = offset; voxel < offset + voxels; voxel++) {
      const source = nearest(voxel);
      first = Math.min(first, source);
      last = Math.max(last, source + 1);
    }
    const own = earlier.get(one.study)!.get(one.column)!;
    const values = borrow(ranks, own, first, last);
    return (voxel) => values[nearest(voxel) - first];
  });
}

/** The voxels of a process, and what formulas read there besides their places. */
export interface Canvas {
  readonly held: Held;
  readonly samplers: readonly Sampler[];
  readonly grainOf?: Int32Array;
}

/** Gives a formula's values along a row of voxels. They last until the next call. */
export type RowReader = (formula: Formula) => Float64Array;

/** Visits them row by row along x. `first` is the row's first voxel, counted from 0. */
export function eachRow(
  { cells: [nx, ny, nz = 1], lengths }: CellStudy,
  { held: { offset, voxels }, samplers, grainOf }: Canvas,
  visit: (first: number, read: RowReader) => void,
): void {
  const at = new Float64Array(5 + samplers.length).fill(1, 4, 5);
  const values = new Float64Array(nx);
  const along = values.map((_, x) => (x + 0.5) * lengths[0] / nx);
  let first = 0;
  const read: RowReader = (formula) => {
    for (let x = 0; x < nx; x++) {
      at[1] = along[x];
      if (grainOf) at[4] = grainOf[first + x];
      for (let k = 0; k < samplers.length; k++) {
        at[5 + k] = samplers[k](offset + first + x);
      }
      values[x] = formula(at);
    }
    return values;
  };
  for (; first < voxels; first += nx) {
    const row = (offset + first) / nx;
    at[2] = (row % ny + 0.5) * lengths[1] / ny;
    at[3] = (Math.floor(row / ny) + 0.5) * (lengths[2] ?? 0) / nz;
    visit(first, read);
  }
}

/** A voxel as users count it, for a message: "(3, 1, 8)". */
export function voxelName(voxel: number, cells: readonly number[]): string {
  const indices = cells.map((n, axis) =>
    Math.floor(voxel / cells.slice(0, axis).reduce((a, b) => a * b, 1)) % n + 1
  );
  return `(${indices.join(", ")})`;
}
