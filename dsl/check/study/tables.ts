import { suggestOrList } from "../../syntax/diagnostic.ts";
import { parseAssignment } from "../../syntax/parse.ts";
import type { Span } from "../../syntax/source.ts";
import type { Setting, Word } from "../../syntax/tree.ts";
import type { Dimension } from "../dimension.ts";
import { blame, type Host } from "../host.ts";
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

/** Converts from a unit as a table writes it, such as "MPa" or "N/mm^2". */
function converter(
  unit: string,
): ((x: number) => ReturnType<typeof inSi>) | undefined {
  const written = unit.replace("²", "^2").replace(/^(-|mm\/mm|m\/m)$/, "1");
  const problems = new Problems();
  const source = { file: "", text: `unit = 1 [${written}]` };
  const value = parseAssignment(source, problems.all).tree?.[1];
  if (problems.all.length > 0 || value?.kind !== "number") return undefined;
  const convert = (x: number): ReturnType<typeof inSi> => inSi(x, value.unit!);
  return problems.attempt(value.span, () => convert(1)) && convert;
}

/**
 * Reads the table that a line names. Its `columns` clause picks columns by
 * their headings, or names all of them in a file that has none. With `gaps`,
 * an empty cell is NaN and no error.
 */
export async function readColumns(
  host: Host,
  line: Setting,
  path: string,
  span: Span,
  gaps: boolean = false,
): Promise<ReadTable> {
  const table = await host.readTable(path, span.source).catch(blame(span));
  const failAt = (row: number, message: string): never =>
    fail(span, `${path}:${table.lines[row]}: ${message}`);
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
  const names = chosen ?? table.names!.map((text) => ({ text, span }));
  const columns = names.map((name, k) => {
    const at = chosen && table.names ? table.names.indexOf(name.text) : k;
    if (at < 0) {
      const hint = suggestOrList(name.text, table.names!);
      fail(name.span, `${path} has no column '${name.text}'`, hint);
    }
    const unit = table.units[at];
    const convert = converter(unit || "1") ??
      fail(
        span,
        `${path}: column '${name.text}' has the unknown unit '${unit}'`,
      );
    const values = table.rows.map((row, r) =>
      Number.isFinite(row[at])
        ? convert(row[at]).value
        : gaps && Number.isNaN(row[at])
        ? NaN
        : failAt(r, `there is no number for '${name.text}'`)
    );
    return { name, values, dimension: unit ? convert(1).dimension : undefined };
  });
  return { columns, rows: table.rows.length, failAt };
}
