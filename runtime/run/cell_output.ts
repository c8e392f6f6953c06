import { Buffer } from "node:buffer";
import { basename, dirname, join } from "node:path";
import { writeStl } from "../formats/stl_writer.ts";
import { formatPvti, writeVti } from "../formats/vti_writer.ts";
import type { Output, Pictures } from "../loading/experiment.ts";
import type { Keeper } from "../loading/keeper.ts";
import { collect, gather } from "../parallel/ranks.ts";
import type { CellView } from "../spectral/cell.ts";
import { heldBy } from "../spectral/grid.ts";
import { arraysOf } from "./field_files.ts";
import { poleFigures, Slicer } from "./slices.ts";

/** The field files of a cell, and its pictures for the report. Every rank takes part. */
export class CellOutput implements Output {
  readonly extension: string;
  #slicer?: Slicer;

  /** `saves` is the number of steps whose fields will be saved. */
  constructor(
    private readonly cell: CellView,
    private readonly saves: number,
  ) {
    this.extension = cell.ranks.size > 1 ? "pvti" : "vti";
  }

  #grid(): { cells: readonly number[]; spacing: number[] } {
    const { cells, lengths } = this.cell.study;
    return { cells, spacing: cells.map((n, axis) => lengths[axis] / n) };
  }

  save(path: string, step: number, time: number, last: boolean): void {
    const { cell, cell: { ranks, ranks: { rank, size } } } = this;
    const image = { ...this.#grid(), time, arrays: arraysOf(cell) };
    if (size === 1) writeVti(path, image);
    else {
      const pieces = Array.from({ length: size }, (_, rank) => ({
        ...heldBy({ rank, size }, image.cells),
        file: `${basename(path, ".pvti")}/piece_${rank}.vti`,
      }));
      const own = join(dirname(path), pieces[rank].file);
      Deno.mkdirSync(dirname(own), { recursive: true });
      writeVti(own, { ...image, piece: pieces[rank] });
      // The list is written last, so that it names no piece that is not whole.
      gather(ranks, []);
      if (rank === 0) Deno.writeTextFileSync(path, formatPvti(image, pieces));
    }
    (this.#slicer ??= new Slicer(cell, this.saves)).offer(step, time, last);
  }

  keep(keeper: Keeper): void {
    if (keeper.value("sliced", this.#slicer !== undefined)) {
      (this.#slicer ??= new Slicer(this.cell, this.saves)).keep(keeper);
    }
  }

  /** Rank 0 writes the surface, from one bit for each voxel. */
  #writeSolid(path: string): void {
    const { ranks, microstructure: { regions, regionOf } } = this.cell;
    const { cells } = this.cell.study;
    const plane = heldBy({ rank: 0, size: cells.at(-1)! }, cells).voxels;
    const stride = Math.ceil(plane / 8);
    const own = new Uint8Array(stride * regionOf.length / plane);
    regionOf.forEach((region, voxel) => {
      if (regions[region].material === undefined) return;
      const at = voxel % plane;
      own[(voxel - at) / plane * stride + (at >> 3)] |= 1 << (at & 7);
    });
    const bits = Buffer.concat(collect(ranks, own));
    const solid = (voxel: number): boolean => {
      const at = voxel % plane;
      return (bits[(voxel - at) / plane * stride + (at >> 3)] >> (at & 7) & 1) >
        0;
    };
    if (ranks.rank === 0) writeStl(path, { ...this.#grid(), solid });
  }

  finish(folder: string, reached: boolean): Pictures {
    const { regions } = this.cell.microstructure;
    if (
      this.#slicer && regions.some(({ material }) => material === undefined)
    ) this.#writeSolid(join(folder, "solid.stl"));
    return {
      cuts: this.#slicer?.cuts ?? [],
      poleFigures: poleFigures(
        this.cell,
        this.#slicer !== undefined && reached,
      ),
    };
  }
}
