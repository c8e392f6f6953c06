import { InputError } from "../../input_error.ts";
import { excerpt } from "../excerpt.ts";
import { filledWidth, type Row, type Separator, splitCells } from "./cells.ts";
import { looksNumeric, notANumber } from "./numbers.ts";
import type { TextRecord } from "./records.ts";

/** One name and one unit for each column, "" where it has none. */
export interface Header {
  readonly names?: readonly string[];
  readonly units: readonly string[];
  readonly line: number;
}

const BRACKETED = /^(?:\[(.*)\]|\((.*)\))$/;
/** The digits of `F(1,2)` and `s[11]` are indices, not a unit. */
const NAME_AND_UNIT =
  /^(.*?\S)(?!\[[\d, ]+\]$|\([\d, ]+\)$) ?(\[[^[\]]*\]|\((?:[^()]|\([^()]*\))*\))$/;
const UNIT_SYMBOL =
  /^([GMkcmµμun]?(Pa|N|m|s|g|J|W|Hz|V|bar)|K|°C?|degC?|degrees?|rad|radians?|sec|seconds?|min|h|in|psi|ksi|lbf?|kips?|%|[µμ]ε|microstrain|1)$/;

/**
 * Finds the names and units at the end of the rows above the numbers; whatever
 * is above those is a title. `width` is the number of cells in a row of numbers.
 */
export function readHeader(
  above: readonly TextRecord[],
  separator: Separator,
  width: number,
  file: string,
): Header | undefined {
  const header = findHeader(above, separator, width, file);
  const comment = above.at(-1);
  if (!comment?.isComment || header?.units.some((unit) => unit !== "")) {
    return header;
  }
  // Passing over units, because they are in a comment, would misread every number.
  const units = unitsIn(comment, width, header?.names);
  if (units === undefined) return header;
  return header
    ? withUnits(header, units, file, comment.line)
    : { units, line: comment.line };
}

/** From a row of units or of names with units, whatever separates them. */
function unitsIn(
  comment: TextRecord,
  width: number,
  names: readonly string[] | undefined,
): string[] | undefined {
  for (const separator of [";", ",", "\t", " "] as const) {
    const row = splitLabels(comment, separator, width);
    if (row.cells.length !== width) continue;
    const labels = isUnitsRow(row)
      ? row.cells.map((cell, k) => ({ name: names?.[k], unit: bareUnit(cell) }))
      : row.cells.map(splitLabel);
    const units = labels.map(({ unit }) => unit);
    const agrees = !names || labels.every(({ name }, k) => name === names[k]);
    const isClear = units.some(isClearlyUnit) ||
      (units.some((unit) => unit !== "") && units.every(isUnit));
    if (agrees && isClear) return units;
  }
  return undefined;
}

function findHeader(
  above: readonly TextRecord[],
  separator: Separator,
  width: number,
  file: string,
): Header | undefined {
  const split = (record: TextRecord): Row =>
    splitLabels(record, separator, width);
  const plain = above.filter(({ isComment }) => !isComment);
  if (plain.length === 0) {
    // numpy.savetxt and gnuplot put the header in the last comment.
    const rows = above.slice(-2).map(split);
    const last = rows.at(-1);
    const fits = last !== undefined && filledWidth(last) === width &&
      (strayValue(last) === undefined || isUnitsRow(last));
    return fits ? interpret(rows, file) : undefined;
  }
  const rows = plain.slice(-2).map(split);
  const last = rows.at(-1)!;
  const isTitle = separator !== " " && width > 1 && filledWidth(last) === 1 &&
    !/^[+-]?[\d.]|[,;\t]/.test(last.cells[0]) && !isUnitsRow(last);
  return isTitle ? undefined : interpret(rows, file);
}

/** Between spaces, a name may hold single spaces and a unit belongs to the name before it. */
function splitLabels(
  record: TextRecord,
  separator: Separator,
  width: number,
): Row {
  const row = splitCells(record, separator);
  if (separator !== " " || row.cells.length === width) {
    const mixesUnits = separator === " " && !isUnitsRow(row) &&
      row.cells.some((cell) => BRACKETED.test(cell));
    if (!mixesUnits) return row;
  }
  const wide = record.text.trim().split(/\s{2,}|\t/);
  if (wide.length === width) return { ...row, cells: wide };
  const label = /(?:"[^"]*"|\S+)(?:\s+(?:\[[^[\]]*\]|\([^()]*\)))?/g;
  const labels = record.text.match(label) ?? [];
  return { ...row, cells: labels.map((text) => text.replaceAll('"', "")) };
}

function interpret(rows: readonly Row[], file: string): Header {
  const last = rows.at(-1)!;
  const before = rows.at(-2);
  if (isUnitsRow(last)) {
    const units = last.cells.map(bareUnit);
    const fits = before !== undefined && strayValue(before) === undefined &&
      filledWidth(before) >= filledWidth(last) &&
      filledWidth(before) <= last.cells.length;
    if (fits) return withUnits(readNames(before, file), units, file, last.line);
    if (last.cells.every((cell) => cell === "" || BRACKETED.test(cell))) {
      return { units: units.slice(0, filledWidth(last)), line: last.line };
    }
    if (last.cells.every(isUnit) && last.cells.some(isClearlyUnit) && before) {
      throw new InputError(
        "the units do not match the names above them; give each column one name and one unit, - for none",
        file,
        last.line,
      );
    }
  }
  return readNames(last, file);
}

function splitLabel(cell: string): { name: string; unit: string } {
  const tidy = cell.replace(/\s+/g, " ");
  const [, name = tidy, unit = ""] = NAME_AND_UNIT.exec(tidy) ?? [];
  return { name, unit: bareUnit(unit) };
}

function readNames(row: Row, file: string): Header {
  const stray = strayValue(row);
  if (stray !== undefined) throw notANumber(stray, file, row.line);
  const labels = row.cells.slice(0, filledWidth(row)).map(splitLabel);
  const names = labels.map(({ name }) => name);
  const seen = new Set<string>();
  for (const name of names) {
    if (name !== "" && seen.has(name)) {
      throw new InputError(
        `two columns are named ${excerpt(name)}; rename one`,
        file,
        row.line,
      );
    }
    seen.add(name);
  }
  return { names, units: labels.map(({ unit }) => unit), line: row.line };
}

function withUnits(
  header: Header,
  unitsRow: readonly string[],
  file: string,
  line: number,
): Header {
  const units = header.units.map((inName, column) => {
    const below = unitsRow[column];
    if (inName !== "" && below !== "" && inName !== below) {
      throw new InputError(
        `column ${column + 1} is in ${excerpt(below)} here but in ` +
          `${excerpt(inName)} in the header; keep one`,
        file,
        line,
      );
    }
    return inName || below;
  });
  return { ...header, units };
}

/** A first row of numbers with a typo in it must not pass for a header: finds the typo. */
function strayValue({ cells }: Row): string | undefined {
  const filled = cells.filter((cell) => cell !== "");
  const isData = filled.some(looksNumeric) ||
    filled.every((cell) => /^[+−-]?[.,]?\d(?!\d*_)/.test(cell));
  return isData ? filled.find((cell) => !looksNumeric(cell)) : undefined;
}

/**
 * Half is enough, so that a rare unit beside common ones is still a unit, but not
 * on the word of a single letter, which is as likely a name.
 */
function isUnitsRow({ cells }: Row): boolean {
  const words = cells.filter((cell) => cell !== "" && cell !== "1");
  if (words.length === 0 || words.some(looksNumeric)) return false;
  return words.every(isUnit) ||
    2 * words.filter(isClearlyUnit).length >= words.length;
}

function isClearlyUnit(cell: string): boolean {
  return !/^[a-z1]?$/i.test(cell) && isUnit(cell);
}

function isUnit(cell: string): boolean {
  if (BRACKETED.test(cell) || bareUnit(cell) === "") return true;
  return cell.split(/[/*·\s]+/).every((factor) =>
    UNIT_SYMBOL.test(factor.replace(/(?<=\D)(\^-?\d|-\d|[23]|⁻?[¹²³])$/, ""))
  );
}

function bareUnit(cell: string): string {
  const unit = cell.replace(BRACKETED, "$1$2").trim();
  return /^[-–—−1]$/.test(unit) ? "" : unit;
}
