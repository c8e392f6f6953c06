import { InputError } from "../input_error.ts";
import { excerpt } from "./excerpt.ts";
import { findBody } from "./table/body.ts";
import { filledWidth, type Row, splitCells } from "./table/cells.ts";
import { type Header, readHeader } from "./table/header.ts";
import { parseNumbers } from "./table/numbers.ts";
import { splitRecords, type TextRecord } from "./table/records.ts";
import { withoutTextColumns } from "./table/text_columns.ts";
import { decodeText } from "./text.ts";

export interface Table {
  /** Absent if the file has no header. */
  readonly names?: readonly string[];
  /** One for each column, "" where it has none. */
  readonly units: readonly string[];
  /** NaN for an empty or NaN cell, and throughout a named column of notes or dates. */
  readonly rows: readonly (readonly number[])[];
  /** The line of the file that each row is on, counted from 1. */
  readonly lines: readonly number[];
}

const [MOST_LINES, MOST_CELLS] = [4_000_000, 40_000_000];

/** Reads columns of numbers as spreadsheets, test rigs and scripts write them. */
export function readTable(bytes: Uint8Array, file: string): Table {
  const text = decodeText(bytes, file);
  checkSize(text, file);
  const records = splitRecords(text, file);
  const { above, data, separator } = findBody(records, file);
  const rows = data.map((record) => splitCells(record, separator));
  const widest = rows.reduce((n, row) => Math.max(n, filledWidth(row)), 0);
  const header = readHeader(above, separator, widest, file);
  if (header === undefined && separator === ",") checkCommas(data, file);

  const values = parseNumbers(withoutTextColumns(rows, header?.names), file);
  const width = header?.units.length ?? filledWidthOfFirst(rows, widest);
  for (const row of rows) checkWidth(row, width, header, file);

  // A table that does not start in a sheet's first column has empty ones before it.
  const columns = Array.from({ length: width }, (_, column) => column).filter(
    (column) =>
      header?.names?.[column] || rows.some((row) => row.cells[column] !== ""),
  );
  const pick = <T>(all: readonly T[]): T[] => columns.map((i) => all[i]);
  return {
    ...(header?.names && { names: pick(header.names) }),
    units: columns.map((column) => header?.units[column] ?? ""),
    rows: values.map(pick),
    lines: rows.map(({ line }) => line),
  };
}

/** A short line or cell takes many times its length on the heap, whose end is a crash. */
function checkSize(text: string, file: string): void {
  let [lines, cells, wasSeparator] = [0, 0, true];
  for (let at = 0; at < text.length; at++) {
    const c = text[at];
    const isSeparator = c === "," || c === ";" || c === "\t" || c === "\n";
    if (isSeparator || (c === " " && !wasSeparator)) cells++;
    if (c === "\n") lines++;
    wasSeparator = isSeparator || c === " ";
    if (lines > MOST_LINES || cells > MOST_CELLS) {
      throw new InputError(
        "the table has over 4 million lines or 40 million cells; thin it out",
        file,
        lines + 1,
      );
    }
  }
}

/** The first row sets the width of a table without a header. */
function filledWidthOfFirst(rows: readonly Row[], widest: number): number {
  return Math.min(rows[0].cells.length, widest);
}

/** With no header to count the columns, whole numbers may be the halves of decimals. */
function checkCommas(data: readonly TextRecord[], file: string): void {
  if (data.some(({ text }) => /[."]|, /.test(text))) return;
  const suspect = data.every(({ text }) => /^[^,]*\d,\d[^,]*$/.test(text))
    ? data[0]
    : data.find(({ text }) => /\d,0\d/.test(text));
  if (suspect === undefined) return;
  throw new InputError(
    `the commas in ${excerpt(suspect.text)} could separate columns or mark ` +
      "decimals; add a header that names each column, or use decimal points",
    file,
    suspect.line,
  );
}

function checkWidth(
  row: Row,
  width: number,
  header: Header | undefined,
  file: string,
): void {
  const isShort = row.cells.length < width;
  if (!isShort && filledWidth(row) <= width) return;
  const count = isShort ? row.cells.length : filledWidth(row);
  const model = header ? `the header on line ${header.line}` : "the first row";
  const fix = isShort
    ? "write NaN for a missing value, and put # before a title"
    : "name every column, and quote numbers that have a decimal comma";
  throw new InputError(
    `the row ${excerpt(row.cells.join(" | "))} has ${count} ` +
      `${count === 1 ? "cell" : "cells"} but ${model} has ${width}; ${fix}`,
    file,
    row.line,
  );
}
