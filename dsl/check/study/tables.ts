import { suggestOrList } from "../../syntax/diagnostic.ts";
import { parseAssignment } from "../../syntax/parse.ts";
import type { Span } from "../../syntax/source.ts";
import type { Setting, Word } from "../../syntax/tree.ts";
import type { Dimension } from "../dimension.ts";
import { blame, type Host, type Table } from "../host.ts";
import { fail, Problems } from "../problems.ts";
import { inSi } from "../quantity.ts";
import { clause } from "./settings.ts";

/** A column of a table, in SI. `dimension` is absent where the file gives no unit. */
export interface TableColumn {
  readonly name: Word;
  readonly values: readonly number[];
  readonly dimension: Dimension;
}

export interface ReadTable {
  readonly columns: readonly TableColumn[];
  readonly rows: number;
  /** Reports an error in one row. */
  readonly failAt: (row: number, message: string) => never;
}

/** How test rigs and spreadsheets spell units, and how a model does. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(-|in\/in|strain)$/, "1"],
  [/^([µμu]ε|microstrain)$/, "um/m"],
  [/^(secs?|seconds?)$/, "s"],
  [/^degrees?$/i, "deg"],
  [/^radians?$/i, "rad"],
  [/µ/g, "μ"],
  [/·/g, "*"],
  [/²/g, "^2"],
  [/³/g, "^3"],
  [/(?<=\p{L})(?=-?\d)/gu, "^"],
  [/\/\(([^()*/ ]+)\)/g, "/$1"],
];

/** Converts from a unit as a table writes it, such as "MPa" or "N/mm2". */
function converter(
  unit: string,
): ((x: number) => ReturnType<typeof inSi>) | undefined {
  const written = SPELLINGS.reduce(
    (text, [theirs, ours]) => text.replace(theirs, ours),
    unit,
  );
  const problems = new Problems();
  const source = { file: "", text: `unit = 1 [${written}]` };
  const value = parseAssignment(source, problems.all).tree?.[1];
  if (problems.all.length > 0 || value?.kind !== "number") return undefined;
  const convert = (x: number): ReturnType<typeof inSi> => inSi(x, value.unit!);
  return problems.attempt(value.span, () => convert(1)) && convert;
}

const LEAVE_OUT =
  "to leave it out, name the others after the file: columns a, b, ...";

/** The columns that have a heading. Pandas and R number the rows in one that has none. */
function headingsOf({ names = [], rows }: Table): string[] {
  const counts = rows.every((row, r) => row[0] === rows[0][0] + r);
  return names.slice(names[0] === "" && counts ? 1 : 0);
}

/** Without rows of no number at all, nor those that pad these columns to the length of others. */
function filledRows({ rows }: Table, columns: readonly number[]): number[] {
  const last = rows.findLastIndex((row) =>
    columns.some((at) => !Number.isNaN(row[at]))
  );
  return [...rows.keys()].filter((r) =>
    r <= last && !rows[r].every(Number.isNaN)
  );
}

interface Wanted {
  /** An empty cell is NaN and no error. */
  readonly gaps?: boolean;
  /** Which of the file's columns are of use; all by default. */
  readonly pick?: (names: readonly Word[]) => Word[];
}

/**
 * Reads the table that a line names. Its `columns` clause picks columns by
 * their headings, or names all of them in a file that has none.
 */
export async function readColumns(
  host: Host,
  line: Setting,
  path: string,
  span: Span,
  { gaps = false, pick }: Wanted = {},
): Promise<ReadTable> {
  const table = await host.readTable(path, span.source).catch(blame(span));
  const chosen = clause(line, "columns")?.map((e): Word =>
    e.kind === "name"
      ? { text: e.name, span: e.span }
      : fail(e.span, "expected the name of a column")
  );
  const width = table.units.length;
  if (!table.names && chosen?.length !== width) {
    fail(
      span,
      `${path} has ${width} columns and no header`,
      "name them all after the file: columns a, b, ...",
    );
  }
  const all = chosen ?? headingsOf(table).map((text) => ({ text, span }));
  const names = pick?.(all) ?? all;
  const placeOf = new Map(table.names?.map((text, at) => [text, at]));
  const places = names.map((name) =>
    !table.names ? all.indexOf(name) : placeOf.get(name.text) ?? fail(
      name.span,
      `${path} has no column '${name.text}'`,
      suggestOrList(name.text, table.names),
    )
  );
  const rows = filledRows(table, places);
  const failAt = (row: number, message: string, hint?: string): never =>
    fail(span, `${path}:${table.lines[rows[row]]}: ${message}`, hint);
  if (rows.length === 0) {
    fail(
      span,
      `${path}:${table.lines[0]}: there is no number for '${names[0]?.text}'`,
    );
  }
  const columns = names.map((name, k) => {
    const unit = table.units[places[k]];
    const convert = converter(unit || "1") ?? fail(
      span,
      `${path}: column '${name.text}' has the unknown unit '${unit}'`,
      LEAVE_OUT,
    );
    const cells = rows.map((row) => table.rows[row][places[k]]);
    const values = cells.map((cell, row) => {
      if (Number.isNaN(cell)) {
        return gaps ? NaN : failAt(
          row,
          `there is no number for '${name.text}'`,
          cells.every(Number.isNaN) ? LEAVE_OUT : undefined,
        );
      }
      const value = unit ? convert(cell).value : cell;
      return Number.isFinite(value)
        ? value
        : failAt(row, `'${name.text}' is too large in SI units`);
    });
    return { name, values, dimension: unit ? convert(1).dimension : undefined };
  });
  return { columns, rows: rows.length, failAt };
}
