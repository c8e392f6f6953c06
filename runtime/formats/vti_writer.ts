import {
  checkLength,
  formatParallelVtkXml,
  type NamedArray,
  type VtkDataset,
  writeVtkXml,
} from "./vtk_xml.ts";
import { escapeXml } from "./xml_escape.ts";

export interface VtiArray extends NamedArray {
  /** Components interleaved. In an image x is fastest, and points number one more than cells on each axis. */
  values: Float64Array | Int32Array;
  on: "cells" | "points";
}

export interface Layers {
  readonly first: number;
  readonly last: number;
}

interface VtiImage {
  cells: readonly number[];
  spacing: readonly number[];
  time: number;
  /** For a piece of the image: the layers of cells that it has, along the last axis. */
  piece?: Layers;
  /** All are held until the file is written, so they must not share scratch memory. */
  arrays: Iterable<VtiArray>;
}

function extentOf(cells: readonly number[], piece?: Layers): string {
  return [0, 1, 2].map((axis) =>
    piece && axis === cells.length - 1
      ? `${piece.first} ${piece.last}`
      : `0 ${cells[axis] ?? 0}`
  ).join(" ");
}

function datasetOf(
  { cells, spacing, time, piece, arrays }: VtiImage,
): VtkDataset {
  const all = [...arrays];
  const edges = [0, 1, 2].map((axis) => spacing[axis] ?? spacing[0]).join(" ");
  return {
    type: "ImageData",
    attributes: [
      `WholeExtent="${extentOf(cells, piece)}"`,
      'Origin="0 0 0"',
      `Spacing="${edges}"`,
    ],
    time,
    pieceAttributes: [`Extent="${extentOf(cells, piece)}"`],
    sections: {
      PointData: all.filter(({ on }) => on === "points"),
      CellData: all.filter(({ on }) => on === "cells"),
    },
  };
}

/** Writes VTK XML image data. */
export function writeVti(path: string, image: VtiImage): void {
  const { cells, piece } = image;
  const own = piece ? cells.with(-1, piece.last - piece.first) : cells;
  const dataset = datasetOf(image);
  for (const [section, arrays] of Object.entries(dataset.sections)) {
    const extra = section === "PointData" ? 1 : 0;
    const tuples = own.reduce((product, n) => product * (n + extra), 1);
    for (const array of arrays) checkLength(array, tuples);
  }
  writeVtkXml(path, dataset);
}

/** The `.pvti` file of an image in pieces, each with arrays like these. Each `file` is relative to it. */
export function formatPvti(
  image: Omit<VtiImage, "piece">,
  pieces: readonly (Layers & { readonly file: string })[],
): string {
  return formatParallelVtkXml(
    datasetOf(image),
    pieces.map((piece) => [
      `Extent="${extentOf(image.cells, piece)}"`,
      `Source="${escapeXml(piece.file)}"`,
    ]),
  );
}
