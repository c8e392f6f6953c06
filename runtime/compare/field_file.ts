import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { decodeText } from "../formats/text.ts";
import { failAt } from "../formats/fail.ts";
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

/** Joins the pieces of an image, which follow one another along its last axis. */
function readPieces(path: string): FieldFile {
  const refuse = refuser(path);
  const [image] = parseXml(decodeText(readBytes(path), path), path)
    .find(({ tag }) => tag === "VTKFile")?.children ?? refuse();
  const pieces = image?.children.filter(({ tag }) => tag === "Piece")
    .map(({ attributes: { Source = "" } }) =>
      readOnePiece(join(dirname(path), Source))
    );
  const { cells, ...last } = pieces?.at(-1) ?? refuse();
  const layer = cells?.slice(0, -1).reduce((count, n) => count * (n + 1), 1) ??
    refuse();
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
  return /\.pvti$/i.test(path) ? readPieces(path) : readOnePiece(path);
}

function readOnePiece(path: string): FieldFile {
  const refuse = refuser(path);
  const { buffer, byteOffset, byteLength } = readBytes(path);
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const end = bytes.indexOf(MARK);
  if (end < 0) refuse();
  const start = bytes.indexOf("_", end) + 1;
  const root = parseXml(`${bytes.toString("utf8", 0, end)}</VTKFile>`, path)
    .find(({ tag }) => tag === "VTKFile") ?? refuse();
  const { header_type, byte_order, compressor } = root.attributes;
  if (header_type !== "UInt64" || byte_order !== "LittleEndian" || compressor) {
    refuse();
  }
  const [dataset] = root.children;
  const pieces = dataset?.children.filter(({ tag }) => tag === "Piece");
  if (pieces?.length !== 1) refuse();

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
    if (from + size > byteLength || !Number.isInteger(tuples)) refuse();
    return {
      name: Name,
      on: SECTIONS[section] ?? "entry",
      components: Array.from(
        { length },
        (_, k) => attributes[`ComponentName${k}`] ?? String(k + 1),
      ),
      read: () =>
        new Values(new Uint8Array(bytes.subarray(from, from + size)).buffer),
    };
  };
  const [{ children, attributes }] = pieces;
  const arrays = new Map(
    children.flatMap(({ tag, children }) =>
      children.map((element) => arrayOf(tag, element))
    ).map((array) => [`${array.name} (${array.on})`, array]),
  );
  if (attributes.Extent === undefined) {
    const { NumberOfCells, NumberOfPoints } = attributes;
    return {
      layout: `${NumberOfCells} cells with ${NumberOfPoints} points`,
      arrays,
    };
  }
  const numbers = (text: string = ""): number[] => text.split(" ").map(Number);
  const cells = numbers(attributes.Extent).filter((n, k) => k % 2 && n > 0);
  const spacing = numbers(dataset.attributes.Spacing);
  if (spacing.length !== 3) refuse();
  return { layout: `${cells.join(" × ")} voxels`, cells, spacing, arrays };
}
