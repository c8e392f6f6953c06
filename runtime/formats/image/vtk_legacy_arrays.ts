import { excerpt } from "../excerpt.ts";
import { binaryValues, SCALAR_TYPES, type Values } from "./scalar_types.ts";
import type { Scanner } from "../scanner.ts";
import type { VtkArray } from "./vtk_ids.ts";

type LegacyArray = Omit<VtkArray, "on">;

interface Layout {
  readonly name: string;
  readonly type: string;
  readonly components: number;
  readonly tuples: number;
}

/** VTK writes vtkIdType in 32 bits, and long as Linux and macOS have it. */
const XML_TYPE_NAMES = new Map(Object.entries({
  char: "Int8",
  signed_char: "Int8",
  unsigned_char: "UInt8",
  short: "Int16",
  unsigned_short: "UInt16",
  int: "Int32",
  vtkidtype: "Int32",
  unsigned_int: "UInt32",
  long: "Int64",
  vtktypeint64: "Int64",
  unsigned_long: "UInt64",
  vtktypeuint64: "UInt64",
  float: "Float32",
  double: "Float64",
}));

/** The attributes whose line is `KEYWORD name type`, and their components. */
const FIXED_COMPONENTS = new Map(Object.entries({
  VECTORS: 3,
  NORMALS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
  EDGE_FLAGS: 1,
}));

/** Passes over the block that `word` opens. `tuples` is absent outside cell and point data. */
export function readLegacyArrays(
  input: Scanner,
  word: string,
  binary: boolean,
  tuples: number | undefined,
): LegacyArray[] {
  const keyword = word.toUpperCase();
  if (keyword === "FIELD") return readField(input, binary, tuples);
  if (tuples === undefined) {
    return input.unexpected(word, "the geometry, CELL_DATA or POINT_DATA");
  }
  const name = decodeName(input.fork().word());
  const block = (type: string, components: number): LegacyArray =>
    readBlock(input, { name, type, components, tuples }, binary);

  switch (keyword) {
    case "SCALARS": {
      input.word();
      const type = readType(input);
      const components = /^\d/.test(input.fork().restOfLine())
        ? input.count("the number of components")
        : 1;
      if (input.peek().toUpperCase() === "LOOKUP_TABLE") {
        input.word();
        input.word();
      }
      return [block(type, components)];
    }
    case "COLOR_SCALARS": {
      input.word();
      const bytes = block("unsigned_char", input.count("a number of colours"));
      return [binary ? bytes : fromFractions(bytes)];
    }
    case "LOOKUP_TABLE": {
      input.word();
      const size = input.count("the size of the table");
      const table = { name, type: "unsigned_char", components: 4 };
      readBlock(input, { ...table, tuples: size }, binary);
      return [];
    }
    case "TEXTURE_COORDINATES": {
      input.word();
      const components = input.count("a dimension");
      return [block(readType(input), components)];
    }
  }
  const components = FIXED_COMPONENTS.get(keyword) ??
    input.unexpected(word, "a keyword such as SCALARS or FIELD");
  input.word();
  return [block(readType(input), components)];
}

function readField(
  input: Scanner,
  binary: boolean,
  expected: number | undefined,
): LegacyArray[] {
  input.word();
  const arrays: LegacyArray[] = [];
  for (let left = input.count("the number of arrays"); left > 0; left--) {
    const name = decodeName(input.word());
    if (name === "NULL_ARRAY") continue;
    const components = input.count("the number of components");
    const tuples = input.count("the number of tuples");
    if (expected !== undefined && tuples !== expected) {
      input.fail(
        `array ${excerpt(name)} has ${tuples} tuples in a section of ` +
          `${expected}; correct the count`,
      );
    }
    const type = readType(input);
    arrays.push(readBlock(input, { name, type, components, tuples }, binary));
  }
  return arrays;
}

function readType(input: Scanner): string {
  const word = input.word();
  const type = word.toLowerCase();
  return XML_TYPE_NAMES.has(type) || /^(bit|variant|(utf8_)?string)$/.test(type)
    ? type
    : input.unexpected(word, "a type such as int, short or float");
}

function readBlock(
  input: Scanner,
  { name, type, components, tuples }: Layout,
  binary: boolean,
): LegacyArray {
  const count = components * tuples;
  const wanted = `the ${count} values of ${excerpt(name)}`;
  const scalar = SCALAR_TYPES.get(XML_TYPE_NAMES.get(type) ?? "");
  // A variant is a line of text, in binary files too.
  const isVariant = type === "variant";
  const isString = isVariant || type.endsWith("string");
  if (binary || isString) input.restOfLine();

  const start = input.fork();
  let values: Values = () => start.number(wanted);
  if (isString) skipStrings(input, count, binary && !isVariant, wanted);
  else if (!binary) { for (let i = 0; i < count; i++) input.number(wanted); }
  else if (scalar === undefined) input.take(Math.ceil(count / 8), wanted);
  else {
    const bytes = input.take(count * scalar.bytes, wanted);
    values = binaryValues(bytes, scalar, false);
  }
  if (input.peek().toUpperCase() === "METADATA") {
    skipMetadata(input, components);
  }
  const isScalar = components === 1 && scalar !== undefined;
  return { name, isScalar, open: () => values };
}

/** In binary, the top two bits of a string's length say how many bytes that takes. */
function skipStrings(
  input: Scanner,
  count: number,
  binary: boolean,
  wanted: string,
): void {
  for (let i = 0; i < count; i++) {
    const [first] = input.fork().take(1, wanted);
    if (binary) {
      const rest = input.take(8 >> (first >> 6), wanted).subarray(1);
      input.take(rest.reduce((n, byte) => 256 * n + byte, first & 63), wanted);
    } else input.restOfLine();
  }
}

/** A blank line ends the metadata, but may also stand for an unnamed component. */
function skipMetadata(input: Scanner, components: number): void {
  input.word();
  input.restOfLine();
  for (let line = input.restOfLine(); line !== ""; line = input.restOfLine()) {
    if (line === "COMPONENT_NAMES") {
      skipStrings(input, components, false, "the components' names");
    }
  }
}

/** VTK writes unsigned char scalars as colours, which in ASCII run from 0 to 1. */
function fromFractions(array: LegacyArray): LegacyArray {
  const open = (count: number): Values => {
    const fraction = array.open(count);
    return (index) => Math.round(255 * fraction(index));
  };
  return { ...array, open };
}

/** Spaces and non-ASCII bytes are written as %20, or for colours by VTK 9.1 as %%20. */
function decodeName(word: string): string {
  try {
    return decodeURIComponent(word.replaceAll("%%", "%"));
  } catch {
    return word;
  }
}
