import { checkLength, type NamedArray, writeVtkXml } from "./vtk_xml.ts";

export interface VtiArray extends NamedArray {
  /** Components interleaved. In an image x is fastest, and points number one more than cells on each axis. */
  values: Float64Array | Int32Array;
  on: "cells" | "points";
}

interface VtiImage {
  cells: readonly number[];
  spacing: readonly number[];
  time: number;
  /** All are held until the file is written, so they must not share scratch memory. */
  arrays: Iterable<VtiArray>;
}

/** Writes VTK XML image data. */
export function writeVti(path: string, image: VtiImage): void {
  const { cells, spacing, time } = image;
  const arrays = [...image.arrays];
  for (const array of arrays) {
    const extra = array.on === "points" ? 1 : 0;
    checkLength(array, cells.reduce((product, n) => product * (n + extra), 1));
  }

  const extent = [0, 1, 2].map((axis) => `0 ${cells[axis] ?? 0}`).join(" ");
  const edges = [0, 1, 2].map((axis) => spacing[axis] ?? spacing[0]).join(" ");
  writeVtkXml(path, {
    type: "ImageData",
    attributes: [
      `WholeExtent="${extent}"`,
      'Origin="0 0 0"',
      `Spacing="${edges}"`,
    ],
    time,
    pieceAttributes: [`Extent="${extent}"`],
    sections: {
      PointData: arrays.filter(({ on }) => on === "points"),
      CellData: arrays.filter(({ on }) => on === "cells"),
    },
  });
}
