import { InputError } from "../../input_error.ts";
import { excerpt } from "../excerpt.ts";
import { respell } from "../respell.ts";
import type { Row } from "./cells.ts";

const MISSING = /^(|[+-]?nan|na|#?n\/a|#nv)$/i;
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'’\s]\d{3})+([.,]\d+)?$/;
/** Either 1.234 or 1234. */
const COMMA_OF_EITHER_KIND = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Whether a cell is meant as a number, even one that is then refused. */
export function looksNumeric(cell: string): boolean {
  const text = respell(cell);
  return NUMBER.test(text) || MISSING.test(text) || GROUPED.test(text);
}

/** Converts all rows together, because a file has one decimal mark. */
export function parseNumbers(rows: readonly Row[], file: string): number[][] {
  const values = rows.map(({ cells, line }) =>
    cells.map((cell) => parseCell(cell, file, line))
  );
  checkDecimalMark(rows, file);
  return values;
}

export function notANumber(
  cell: string,
  file: string,
  line: number,
): InputError {
  const fix = GROUPED.test(respell(cell))
    ? "write it without thousands separators"
    : "put a number or NaN there, or start the line with # to skip it";
  return new InputError(
    `${excerpt(cell)} is not a finite number; ${fix}`,
    file,
    line,
  );
}

function parseCell(cell: string, file: string, line: number): number {
  const text = respell(cell);
  if (MISSING.test(text)) return NaN;
  const value = NUMBER.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (!Number.isFinite(value)) throw notANumber(cell, file, line);
  return value;
}

function checkDecimalMark(rows: readonly Row[], file: string): void {
  const comma = firstCell(rows, (cell) => cell.includes(","));
  if (comma === undefined) return;
  const point = firstCell(rows, (cell) => cell.includes("."));
  if (point !== undefined) {
    const [first, second] = [comma, point].sort((a, b) => a.line - b.line);
    throw new InputError(
      `${excerpt(second.cell)} and ${excerpt(first.cell)} on line ` +
        `${first.line} mix points and commas; use one decimal mark and no thousands separators`,
      file,
      second.line,
    );
  }
  const isDecimal = (cell: string): boolean =>
    cell.includes(",") && !COMMA_OF_EITHER_KIND.test(respell(cell));
  if (firstCell(rows, isDecimal) === undefined) {
    throw new InputError(
      `the comma in ${excerpt(comma.cell)} could mark decimals or thousands; ` +
        "use a decimal point and no thousands separators",
      file,
      comma.line,
    );
  }
}

function firstCell(
  rows: readonly Row[],
  test: (cell: string) => boolean,
): { cell: string; line: number } | undefined {
  for (const { cells, line } of rows) {
    const cell = cells.find(test);
    if (cell !== undefined) return { cell, line };
  }
  return undefined;
}
