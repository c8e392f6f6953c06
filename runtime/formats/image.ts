import { InputError } from "../input_error.ts";
import { binaryKind } from "./binary_kind.ts";
import { readPng } from "./image/png.ts";
import { readTesr } from "./image/tesr.ts";
import { readVti } from "./image/vti.ts";
import { readLegacyVtk } from "./image/vtk_legacy.ts";
import { withoutTextMarks } from "./text.ts";
import type { VoxelImage } from "./voxel_image.ts";

interface Format {
  readonly extension: string;
  /** Matches the file's first bytes, as Latin-1. */
  readonly start: RegExp;
  readonly startsWith: string;
  readonly hasArrays: boolean;
  read(bytes: Uint8Array, file: string, array?: string): VoxelImage;
}

const FORMATS: readonly Format[] = [
  {
    extension: ".vti",
    start: /^\s*<(\?xml|!--|VTKFile)/,
    startsWith: "<?xml or <VTKFile",
    hasArrays: true,
    read: readVti,
  },
  {
    extension: ".vtk",
    start: /^\s*#\s*vtk\s+DataFile/i,
    startsWith: "# vtk DataFile Version",
    hasArrays: true,
    read: readLegacyVtk,
  },
  {
    extension: ".tesr",
    start: /^\s*\*\*\*tesr/,
    startsWith: "***tesr",
    hasArrays: false,
    read: readTesr,
  },
  {
    extension: ".png",
    start: /^\x89PNG/,
    startsWith: "the PNG signature",
    hasArrays: false,
    read: readPng,
  },
];

/**
 * Reads the ids of a microstructure. The content decides the format; the
 * extension only sharpens the message where it fits none. `array` names the
 * array of a VTK file that holds the ids.
 */
export function readImage(
  bytes: Uint8Array,
  file: string,
  array?: string,
): VoxelImage {
  const content = withoutTextMarks(bytes, file);
  const start = String.fromCharCode(...content.subarray(0, 256));
  const format = FORMATS.find((format) => format.start.test(start));
  if (format === undefined) throw unknownFormat(content, file);
  if (array !== undefined && !format.hasArrays) {
    throw new InputError(
      `a ${format.extension} file has no named arrays; leave out the array name "${array}"`,
      file,
    );
  }
  return flattened(format.read(content, file, array));
}

function unknownFormat(bytes: Uint8Array, file: string): InputError {
  const kind = binaryKind(bytes);
  const named = FORMATS.find(({ extension }) =>
    file.toLowerCase().endsWith(extension)
  );
  let cause = "the image format is not recognised";
  if (bytes.length === 0) cause = "the file is empty";
  else if (kind !== undefined) cause = `this is ${kind.name}`;
  else if (named !== undefined) {
    cause =
      `a ${named.extension} file starts with ${named.startsWith}, and this one does not`;
  }
  return new InputError(
    `${cause}; give a VTK .vti or .vtk, a Neper .tesr or a .png file`,
    file,
  );
}

function flattened(image: VoxelImage): VoxelImage {
  if (image.cells[2] !== 1) return image;
  return {
    ...image,
    cells: image.cells.slice(0, 2),
    ...(image.spacing && { spacing: image.spacing.slice(0, 2) }),
  };
}
