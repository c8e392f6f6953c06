import { createFile, writeAll } from "./binary_file.ts";
import { escapeXml } from "./xml_escape.ts";

export interface NamedArray {
  name: string;
  /** The components' names; one entry for a scalar. */
  components: readonly string[];
  values: Float64Array | Int32Array | Uint8Array;
}

const LENGTH_BYTES = BigUint64Array.BYTES_PER_ELEMENT;

export function checkLength(array: NamedArray, tuples: number): void {
  const expected = tuples * array.components.length;
  if (array.values.length !== expected) {
    throw new RangeError(
      `${array.name} has ${array.values.length} values, not ${expected}`,
    );
  }
}

export interface VtkDataset {
  readonly type: "ImageData" | "UnstructuredGrid";
  readonly attributes: readonly string[];
  readonly time: number;
  readonly pieceAttributes: readonly string[];
  /** The piece's arrays, by the XML element that holds them. */
  readonly sections: Readonly<Record<string, readonly NamedArray[]>>;
}

/** Writes a VTK XML file, with the arrays appended straight from their memory. */
export function writeVtkXml(path: string, dataset: VtkDataset): void {
  const encoder = new TextEncoder();
  using file = createFile(path);
  writeAll(file, encoder.encode(header(dataset)));
  // Last first: meshio renumbers the offsets in place as it looks them up, and
  // in the order of the tags it can take an array for an earlier one.
  for (const { values } of Object.values(dataset.sections).flat().reverse()) {
    writeAll(file, BigUint64Array.of(BigInt(values.byteLength)));
    writeAll(file, values);
  }
  writeAll(file, encoder.encode("\n  </AppendedData>\n</VTKFile>\n"));
}

/** The file that joins pieces like `dataset`, each given by its attributes. */
export function formatParallelVtkXml(
  { type, attributes, sections }: VtkDataset,
  pieces: readonly (readonly string[])[],
): string {
  return [
    ...opening(`P${type}`, [...attributes, 'GhostLevel="0"']),
    ...Object.entries(sections).flatMap(([element, arrays]) => [
      `    <P${element}>`,
      ...arrays.map((array) => `      <PDataArray ${describe(array)}/>`),
      `    </P${element}>`,
    ]),
    ...pieces.map((piece) => `    <Piece ${piece.join(" ")}/>`),
    `  </P${type}>`,
    "</VTKFile>",
    "",
  ].join("\n");
}

function opening(type: string, attributes: readonly string[]): string[] {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    // Deno runs on little-endian processors only.
    `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">`,
    `  <${[type, ...attributes].join(" ")}>`,
  ];
}

function header(dataset: VtkDataset): string {
  const { type, attributes, time, pieceAttributes, sections } = dataset;
  let offset = Object.values(sections).flat()
    .reduce((sum, array) => sum + storedBytes(array), 0);
  return [
    ...opening(type, attributes),
    "    <FieldData>",
    `      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time}</DataArray>`,
    "    </FieldData>",
    `    <Piece ${pieceAttributes.join(" ")}>`,
    ...Object.entries(sections).flatMap(([element, arrays]) => [
      `      <${element}>`,
      ...arrays.map((array) =>
        `        <DataArray ${
          describe(array)
        } format="appended" offset="${offset -= storedBytes(array)}"/>`
      ),
      `      </${element}>`,
    ]),
    "    </Piece>",
    `  </${type}>`,
    '  <AppendedData encoding="raw">',
    "   _",
  ].join("\n");
}

function storedBytes(array: NamedArray): number {
  return LENGTH_BYTES + array.values.byteLength;
}

function describe({ name, components, values }: NamedArray): string {
  // With no count of components, meshio gives a scalar array one axis.
  const shape = components.length === 1 ? [] : [
    `NumberOfComponents="${components.length}"`,
    ...components.map((label, i) => `ComponentName${i}="${escapeXml(label)}"`),
  ];
  return [`type="${scalarType(values)}"`, `Name="${escapeXml(name)}"`, ...shape]
    .join(" ");
}

function scalarType(values: NamedArray["values"]): string {
  if (values instanceof Uint8Array) return "UInt8";
  return values instanceof Int32Array ? "Int32" : "Float64";
}
