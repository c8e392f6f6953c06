import { join } from "node:path";
import { writeStl } from "../formats/stl_writer.ts";
import { writeVti } from "../formats/vti_writer.ts";
import type { Output, Pictures } from "../loading/experiment.ts";
import type { CellView } from "../spectral/cell.ts";
import { arraysOf } from "./field_files.ts";
import { poleFigures, Slicer } from "./slices.ts";

/** The field files of a cell, and its pictures for the report. */
export class CellOutput implements Output {
  readonly extension = "vti";
  #slicer?: Slicer;

  /** `saves` is the number of steps whose fields will be saved. */
  constructor(
    private readonly cell: CellView,
    private readonly saves: number,
  ) {}

  #grid(): { cells: readonly number[]; spacing: number[] } {
    const { cells, lengths } = this.cell.study;
    return { cells, spacing: cells.map((n, axis) => lengths[axis] / n) };
  }

  save(path: string, step: number, time: number, last: boolean): void {
    writeVti(path, { ...this.#grid(), time, arrays: arraysOf(this.cell) });
    (this.#slicer ??= new Slicer(this.cell, this.saves)).offer(
      step,
      time,
      last,
    );
  }

  finish(folder: string, reached: boolean): Pictures {
    const { regions, regionOf } = this.cell.microstructure;
    if (
      this.#slicer && regions.some(({ material }) => material === undefined)
    ) {
      const solid = (voxel: number): boolean =>
        regions[regionOf[voxel]].material !== undefined;
      writeStl(join(folder, "solid.stl"), { ...this.#grid(), solid });
    }
    return {
      cuts: this.#slicer?.cuts ?? [],
      poleFigures: poleFigures(
        this.cell,
        this.#slicer !== undefined && reached,
      ),
    };
  }
}
