import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { decodeText } from "../formats/text.ts";
import { failAt } from "../formats/fail.ts";
import { checkVersion } from "../formats/image/vtk_version.ts";
import { parseXml, type XmlElement } from "../formats/image/xml.ts";
import { readBytes } from "../files/disk.ts";

export interface FieldArray {
  readonly name: string;
  readonly on: "cell" | "point" | "entry";
  /** Their names; one for a scalar. */
  readonly components: readonly string[];
  /** Copies the values out of the file. */
  read(): Float64Array | Int32Array | Uint8Array;
}

export interface FieldFile {
  /** The grid's or mesh's counts, in words. */
  readonly layout: string;
  /** For an image: its cells along each axis, and their edges. */
  readonly cells?: readonly number[];
  readonly spacing?: readonly number[];
  /** By name and kind, as in `sig (cell)`. */
  readonly arrays: ReadonlyMap<string, FieldArray>;
}

const MARK = '<AppendedData encoding="raw">';
const TYPES = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };
const SECTIONS: Readonly<Record<string, FieldArray["on"]>> = {
  CellData: "cell",
  PointData: "point",
  Points: "point",
};

function refuser(path: string): () => never {
  return () =>
    failAt(path)(
      "this is not a field file as Lamina writes it, or it is cut short; leave fields out with --no-fields",
    );
}

function rootOf(xml: string, path: string): XmlElement {
  const root = parseXml(xml, path).find(({ tag }) => tag === "VTKFile") ??
    refuser(path)();
  checkVersion("XML", root.attributes.version, failAt(path));
  return root;
}

/** The first and the last point along each axis. */
function extentOf(text: string | undefined, refuse: () => never): number[] {
  if (!/^\d{1,9}( \d{1,9}){5}$/.test(text ?? "")) refuse();
  const extent = text!.split(" ").map(Number);
  const rises = [0, 2, 4].every((k) => extent[k] <= extent[k + 1]);
  return rises && extent[1] > 0 ? extent : refuse();
}

function cellsOf(extent: readonly number[]): number[] {
  return extent.filter((n, k) => k % 2 && n > 0);
}

/** How many cells and points a piece says that it has. */
function countsOf(
  { NumberOfCells, NumberOfPoints }: XmlElement["attributes"],
  extent: readonly number[] | undefined,
): Record<string, number> {
  if (!extent) {
    return { cell: Number(NumberOfCells), point: Number(NumberOfPoints) };
  }
  const sides = [0, 2, 4].map((k) => extent[k + 1] - extent[k]);
  return {
    cell: sides.reduce((count, n) => count * Math.max(n, 1), 1),
    point: sides.reduce((count, n) => count * (n + 1), 1),
  };
}

/** Joins the pieces of an image, which follow one another along its last axis. */
function readPieces(path: string): FieldFile {
  const refuse = refuser(path);
  const [image] = rootOf(decodeText(readBytes(path), path), path).children;
  const whole = extentOf(image?.attributes.WholeExtent, refuse);
  const cells = cellsOf(whole);
  const [from, to] = [2 * cells.length - 2, 2 * cells.length - 1];
  let reached = 0;
  const pieces = image.children.filter(({ tag }) => tag === "Piece")
    .map(({ attributes: { Source = "" } }) => {
      const { extent = refuse(), ...piece } = readOnePiece(
        join(dirname(path), Source),
      );
      const expected = whole.with(from, reached).with(to, extent[to]);
      if (`${extent}` !== `${expected}` || extent[to] <= reached) refuse();
      reached = extent[to];
      return piece;
    });
  if (reached !== whole[to]) refuse();
  const last = pieces.at(-1)!;
  const layer = cells.slice(0, -1).reduce((count, n) => count * (n + 1), 1);
  const joined = (
    key: string,
    { on, components }: FieldArray,
  ): ReturnType<FieldArray["read"]> => {
    // A piece's first layer of points is also the last of the one before.
    const shared = on === "point" ? layer * components.length : 0;
    const parts = pieces.map(({ arrays }, k) =>
      (arrays.get(key) ?? refuse()).read().subarray(k && shared)
    );
    const Values = parts[0].constructor as typeof Float64Array;
    const all = new Values(parts.reduce((sum, { length }) => sum + length, 0));
    parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
    return all;
  };
  return {
    ...last,
    cells,
    arrays: new Map(
      [...last.arrays].map(([key, array]) => [key, {
        ...array,
        read: () => joined(key, array),
      }]),
    ),
  };
}

/** Reads a `.vti`, `.pvti` or `.vtu` file in the layout that Lamina writes. */
export function readFieldFile(path: string): FieldFile {
  if (/\.pvti$/i.test(path)) return readPieces(path);
  const { extent, ...file } = readOnePiece(path);
  if (!extent) return file;
  // A piece that is compared by itself may start anywhere.
  const cells = file.cells!.map((end, axis) => end - extent[2 * axis]);
  return { ...file, cells };
}

function readOnePiece(path: string): FieldFile & { extent?: number[] } {
  const refuse = refuser(path);
  const { buffer, byteOffset, byteLength } = readBytes(path);
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const end = bytes.indexOf(MARK);
  if (end < 0 || !bytes.subarray(-32).includes("</VTKFile>")) refuse();
  const start = bytes.indexOf("_", end) + 1;
  const root = rootOf(`${bytes.toString("utf8", 0, end)}</VTKFile>`, path);
  const { header_type, byte_order, compressor } = root.attributes;
  if (header_type !== "UInt64" || byte_order !== "LittleEndian" || compressor) {
    refuse();
  }
  const [dataset] = root.children;
  const pieces = dataset?.children.filter(({ tag }) => tag === "Piece");
  if (pieces?.length !== 1) refuse();
  const [{ children, attributes }] = pieces;
  const extent = dataset.tag === "ImageData"
    ? extentOf(attributes.Extent, refuse)
    : undefined;
  const counts = countsOf(attributes, extent);
  let stored = 0;

  const arrayOf = (section: string, { attributes }: XmlElement): FieldArray => {
    const { type = "", Name = "", NumberOfComponents = 1 } = attributes;
    if (!Object.hasOwn(TYPES, type)) refuse();
    const Values = TYPES[type as keyof typeof TYPES];
    const from = start + Number(attributes.offset) + 8;
    if (!(Number.isInteger(from) && from > start + 7 && from <= byteLength)) {
      refuse();
    }
    const size = Number(bytes.readBigUInt64LE(from - 8));
    const length = Number(NumberOfComponents);
    const tuples = size / Values.BYTES_PER_ELEMENT / length;
    const on = SECTIONS[section] ?? "entry";
    // Arrays that overlap could make a small file take any time to compare.
    stored += size;
    if (
      Math.max(from + size, stored, length) > byteLength || !(length >= 1) ||
      ![length, tuples].every(Number.isInteger) ||
      tuples !== (counts[on] ?? tuples)
    ) refuse();
    return {
      name: Name,
      on,
      components: Array.from(
        { length },
        (_, k) => attributes[`ComponentName${k}`] ?? String(k + 1),
      ),
      read: () =>
        new Values(new Uint8Array(bytes.subarray(from, from + size)).buffer),
    };
  };
  const arrays = new Map(
    children.flatMap(({ tag, children }) =>
      children.map((element) => arrayOf(tag, element))
    ).map((array) => [`${array.name} (${array.on})`, array]),
  );
  if (!extent) {
    const { NumberOfCells, NumberOfPoints } = attributes;
    return {
      layout: `${NumberOfCells} cells with ${NumberOfPoints} points`,
      arrays,
    };
  }
  const cells = cellsOf(extent);
  const spacing = (dataset.attributes.Spacing ?? "").split(" ").map(Number);
  if (spacing.length !== 3 || !spacing.every(Number.isFinite)) refuse();
  return {
    layout: `${cells.join(" × ")} voxels`,
    cells,
    spacing,
    arrays,
    extent,
  };
}
