// "XML File Formats" in the VTK documentation: serial image data.

import { Buffer } from "node:buffer";
import { excerpt } from "../excerpt.ts";
import { decodeText } from "../text.ts";
import type { VoxelImage } from "../voxel_image.ts";
import { EXPORT_AGAIN, type Fail, failAt } from "../fail.ts";
import { binaryValues, SCALAR_TYPES, type Values } from "./scalar_types.ts";
import { Scanner } from "../scanner.ts";
import { base64Stream, rawStream, unpackArray } from "./vti_binary.ts";
import { joinPieces, pointsOf } from "./vti_pieces.ts";
import { checkVersion } from "./vtk_version.ts";
import { chooseIds, type VtkArray } from "./vtk_ids.ts";
import { parseXml, type XmlElement } from "./xml.ts";

interface Document {
  readonly file: string;
  readonly xml: string;
  /** Where the lines of the XML start, from the second. */
  readonly lineStarts: () => readonly number[];
  readonly root: XmlElement;
  /** What follows the underscore in AppendedData. */
  readonly appended?: Uint8Array;
  /** Where the arrays in it start, in rising order. */
  readonly offsets: readonly number[];
}

const SECTIONS = [["CellData", "cells"], ["PointData", "points"]] as const;
const UNROTATED = [1, 0, 0, 0, 1, 0, 0, 0, 1];

export function readVti(
  bytes: Uint8Array,
  file: string,
  array?: string,
): VoxelImage {
  const document = parseDocument(bytes, file);
  const { root } = document;
  checkVersion("XML", root.attributes.version, failOn(document, root));
  const image = childrenOf(root, "ImageData")[0] ?? failOn(document, root)(
    `the file holds ${excerpt(root.attributes.type ?? "")}, not ImageData; ` +
      "resample it to an image and save it as one .vti file",
  );
  const fail = failOn(document, image);
  const extent = numbers(image, "WholeExtent", 6, fail);
  const points = pointsOf(extent);
  const spacing = numbers(image, "Spacing", 3, fail, [1, 1, 1]);
  const direction = numbers(image, "Direction", 9, fail, UNROTATED);
  if (direction.some((value, i) => Math.abs(value - UNROTATED[i]) > 1e-6)) {
    fail(
      "the image's Direction turns or mirrors it; resample it along x, y, z",
    );
  }
  const pieces = childrenOf(image, "Piece").map((piece) => ({
    extent: numbers(piece, "Extent", 6, fail),
    arrays: SECTIONS.flatMap(([tag, on]) =>
      childrenOf(piece, tag)
        .flatMap((section) => childrenOf(section, "DataArray"))
        .map((element) => describeArray(document, element, on))
    ),
  }));
  const arrays = joinPieces(extent, pieces, fail);
  return chooseIds({ points, spacing, arrays }, array, failAt(file));
}

/** Raw appended data are not XML, so they are cut off before parsing. */
function parseDocument(bytes: Uint8Array, file: string): Document {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = buffer.indexOf("<AppendedData");
  const underscore = start < 0 ? -1 : buffer.indexOf("_", start);
  let xml: string;
  let appended: Uint8Array | undefined;
  if (underscore < 0) xml = decodeText(bytes, file);
  else {
    const end = buffer.lastIndexOf("</AppendedData");
    if (end < underscore) {
      failAt(file)(`the file ends inside AppendedData; ${EXPORT_AGAIN}`);
    }
    xml = decodeText(bytes.subarray(0, underscore), file) +
      decodeText(bytes.subarray(end), file);
    appended = bytes.subarray(underscore + 1, end);
  }
  // A declaration is legal only at the very start, but VTK needs none.
  xml = xml.replace(/^(\s+)<\?xml[^>]*>/, "$1");
  const root = parseXml(xml, file).find(({ tag }) => tag === "VTKFile") ??
    failAt(file)("this XML file has no VTKFile element; give a VTK .vti file");
  let starts: number[] | undefined;
  const lineStarts = (): number[] =>
    starts ??= Array.from(xml.matchAll(/\n/g), ({ index }) => index + 1);
  const offsets = offsetsIn(root).sort((a, b) => a - b);
  return { file, xml, lineStarts, root, appended, offsets };
}

function offsetsIn({ attributes, children }: XmlElement): number[] {
  const own = attributes.format === "appended"
    ? Number(attributes.offset)
    : NaN;
  return own >= 0 ? [own] : children.flatMap(offsetsIn);
}

function describeArray(
  document: Document,
  element: XmlElement,
  on: VtkArray["on"],
): VtkArray {
  const { Name = "", type = "", NumberOfComponents = "1" } = element.attributes;
  return {
    name: Name,
    on,
    isScalar: SCALAR_TYPES.has(type) && Number(NumberOfComponents) === 1,
    open: (count) =>
      element.attributes.format === "ascii"
        ? openAscii(document, element, count)
        : openBinary(document, element, count),
  };
}

function openAscii(
  document: Document,
  element: XmlElement,
  count: number,
): Values {
  const input = new Scanner(
    inlineData(element),
    document.file,
    lineAt(document, document.xml.indexOf(">", element.offset)),
  );
  const wanted = `the ${count} values that the extent asks for`;
  input.requireWords(count, wanted);
  return (index) => {
    const value = input.number(wanted);
    if (index === count - 1 && input.word() !== "") {
      input.fail(`the array has more than ${wanted}; correct one of them`);
    }
    return value;
  };
}

function openBinary(
  document: Document,
  element: XmlElement,
  count: number,
): Values {
  const fail = failOn(document, element);
  const { root, appended } = document;
  const { format = "", offset = "", type = "" } = element.attributes;
  let stream;
  if (format === "binary") stream = base64Stream(inlineData(element), fail);
  else if (format !== "appended") {
    return fail(
      `the format ${excerpt(format)} is not ascii, binary or appended`,
    );
  } else if (appended === undefined || !/^\d+$/.test(offset)) {
    return fail(
      `the array's offset or AppendedData is missing; ${EXPORT_AGAIN}`,
    );
  } else {
    const { encoding } = childrenOf(root, "AppendedData")[0]?.attributes ?? {};
    const open = encoding === "base64" ? base64Stream : rawStream;
    const { offsets } = document;
    const upTo = countUpTo(offsets, Number(offset));
    if (offsets[upTo - 2] === Number(offset)) {
      fail(`two arrays have the offset ${offset}; ${EXPORT_AGAIN}`);
    }
    stream = open(appended.subarray(Number(offset), offsets[upTo]), fail);
  }
  const scalar = SCALAR_TYPES.get(type)!;
  const { bytes, littleEndian } = unpackArray(
    stream,
    count * scalar.bytes,
    root.attributes,
    fail,
  );
  return binaryValues(bytes, scalar, littleEndian);
}

/** Comments and InformationKey elements go, and the lines they took stay. */
function inlineData({ text }: XmlElement): Uint8Array {
  const markup = /<!--[^]*?(-->|$)|<InformationKey[^]*?(<\/InformationKey>|$)/g;
  return new TextEncoder().encode(
    text.replace(markup, (found) => found.replace(/[^\n]+/g, " ")),
  );
}

function numbers(
  element: XmlElement,
  attribute: string,
  count: number,
  fail: Fail,
  fallback?: number[],
): number[] {
  const text = element.attributes[attribute];
  if (text === undefined && fallback !== undefined) return fallback;
  const values = (text ?? "").trim().split(/\s+/).map(Number);
  if (values.length !== count || !values.every(Number.isFinite)) {
    fail(`${attribute} is ${excerpt(text ?? "")}; give it ${count} numbers`);
  }
  return values;
}

function childrenOf(element: XmlElement, tag: string): XmlElement[] {
  return element.children.filter((child) => child.tag === tag);
}

function failOn(document: Document, element: XmlElement): Fail {
  return (reason) =>
    failAt(document.file, lineAt(document, element.offset))(reason);
}

function lineAt({ lineStarts }: Document, offset: number): number {
  return 1 + countUpTo(lineStarts(), offset);
}

function countUpTo(rising: readonly number[], limit: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rising[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
