import type { Curve, Series } from "../../fit.ts";
import { inOrder } from "../../graph/node.ts";
import { evaluate } from "../../graph/rewrite.ts";
import type { PointStudy } from "../../study.ts";
import { suggestOrList } from "../../syntax/diagnostic.ts";
import type { Expression, Setting, Word } from "../../syntax/tree.ts";
import { componentName } from "../../voigt.ts";
import { type Dimension, TIME } from "../dimension.ts";
import { check } from "../expression.ts";
import type { Host } from "../host.ts";
import { fail, Problem } from "../problems.ts";
import { Scope } from "../scope.ts";
import { scalar } from "../value.ts";
import { readComponent, resolveControls } from "./controls.ts";
import {
  checkLoad,
  dimensionOf,
  openLoad,
  readGiven,
  readOthers,
  tableRows,
} from "./loads.ts";
import { checkOrientation } from "./orientations.ts";
import { checkLoads, countSteps, withTime } from "./sequence.ts";
import { clause, onlyClauses, type Settings } from "./settings.ts";
import { readColumns, type ReadTable } from "./tables.ts";

const WORDS = [
  ...["table", "control", "measured", "steps", "duration", "others"],
  ...["orientation", "load", "repeat"],
];

/** A quantity in each row of the table; absent where a cell that it reads is empty. */
type Values = readonly (number | undefined)[];

/** Works out formulas of a table's columns, row by row. */
function tabulator(
  { c, scope: outer }: Settings,
  { columns, rows, failAt }: ReadTable,
): (e: Expression, dimension: Dimension, what: string) => Values {
  const scope = new Scope(outer);
  columns.forEach(({ name, dimension }, k) =>
    scope.values.set(
      name.text,
      () => scalar(c.g.input("sampled", k), dimension),
    )
  );
  return (e, dimension, what) => {
    const headings = columns.map(({ name }) => name.text);
    if (
      e.kind === "name" && !headings.includes(e.name) &&
      !scope.find((one) => one.values, e.name)
    ) {
      fail(
        e.span,
        `the table has no column '${e.name}'`,
        suggestOrList(e.name, headings),
      );
    }
    const { data } = c.quantity(check(c, scope, e), [], dimension, what);
    const read = inOrder(data).filter(({ role }) => role);
    if (read.some(({ role }) => role !== "sampled")) {
      fail(e.span, `${what} can only read the table's columns and constants`);
    }
    return Array.from({ length: rows }, (_, row) => {
      const cell = ({ value }: { value: number }): number =>
        columns[value].values[row];
      if (read.some((input) => Number.isNaN(cell(input)))) return undefined;
      const [value] = evaluate(data, cell);
      return Number.isFinite(value)
        ? value
        : failAt(row, `${what} is not a finite number`);
    });
  };
}

/** Reads `word q = formula`, or `word q` for the column of that name. */
function definitionOf(line: Setting): { name: Word; formula: Expression } {
  const { args: [target], args, assigned, body, word, span } = line;
  if (args.length !== 1 || target.kind !== "name" || assigned?.ramp || body) {
    fail(
      span,
      `this line should read like: ${word.text} eps_11, or: ${word.text} eps_11 = extension / (25 mm)`,
    );
  }
  return {
    name: { text: target.name, span: target.span },
    formula: assigned?.value ?? target,
  };
}

/** Reads `curve name { ... }`. `point` is the study of the material, with no load yet. */
export async function checkCurve(
  outer: Settings,
  line: Setting,
  point: PointStudy,
  host: Host,
): Promise<Curve> {
  const [{ c }, [label], { kinematics, size }] = [outer, line.args, point];
  if (
    line.args.length !== 1 || label.kind !== "name" || !line.body ||
    line.assigned
  ) fail(line.span, "expected: curve name { ... }");
  onlyClauses(line, []);
  const failures = c.problems.failures;
  const mechanics = { kinematics, size, space: size };
  const { s, steps, duration } = openLoad(outer, { ...line, args: [] }, WORDS);
  if (s.lines.length < s.statements.length) throw new Problem();
  for (const word of ["table", "control", "measured"]) {
    if (s.all(word).length === 0) {
      fail(label.span, `this curve needs a '${word}' line`);
    }
  }
  const table = await s.one("table", (l) => {
    const found = s.check(s.argument(l, 'table "test.csv"', "columns"));
    return readColumns(host, l, c.text(found, "a file name"), found.span, {
      gaps: true,
    });
  });
  if (!table) throw new Problem();
  const tabulate = tabulator(outer, table);
  const quantityOf = (
    l: Setting,
    others: string[],
  ): { name: Word; dimension: Dimension; values: Values } => {
    const { name, formula } = definitionOf(l);
    const read = others.includes(name.text)
      ? undefined
      : readComponent(name, mechanics, others);
    if (read && !read.pair) fail(name.span, `'${name.text}' needs its indices`);
    const dimension = c.seenFrom(
      l.span,
      read ? dimensionOf(read.quantity) : TIME,
    );
    // A symmetric tensor has one column for ij and ji.
    const text = read && !point.columns.some((one) => one.name === name.text)
      ? componentName(read.quantity, read.pair!.toReversed())
      : name.text;
    return {
      name: { ...name, text },
      dimension,
      values: tabulate(formula, dimension, `'${name.text}'`),
    };
  };
  const controls = s.all("control").map((l) => {
    onlyClauses(l, []);
    return quantityOf(l, ["t"]);
  });
  const measured = s.all("measured").map((l) => {
    onlyClauses(l, ["scatter"]);
    const one = quantityOf(l, []);
    const [e, extra] = clause(l, "scatter") ?? [];
    if (extra) fail(extra.span, "'scatter' takes one value");
    return { ...one, scatter: e && tabulate(e, one.dimension, "'scatter'") };
  });
  [...controls, ...measured].forEach(({ name }, k, all) => {
    if (all.findIndex((one) => one.name.text === name.text) === k) return;
    fail(name.span, `'${name.text}' is already controlled or measured`);
  });

  // Curves of unequal length may share a table, so each ends at its last measurement.
  const rows = 1 + Math.max(
    ...measured.map(({ values }) =>
      values.findLastIndex((v) => v !== undefined)
    ),
  );
  const columns = controls.map(({ name, dimension, values }) => ({
    name,
    dimension,
    values: values.slice(0, rows).map((value, row) =>
      value ?? table.failAt(row, `there is no number for '${name.text}'`)
    ),
  }));
  const timed = withTime(s);
  const before = await checkLoads(
    timed,
    (inner, l) => checkLoad(inner, l, mechanics, host),
  );
  const given = s.lines.filter(({ word }) => !WORDS.includes(word.text))
    .flatMap((l) => readGiven(timed, l, mechanics));
  const ramp = given.find(({ ramp }) => ramp);
  if (ramp) fail(ramp.span, "beside a table, hold or follow a value with '='");
  const others = readOthers(s);
  const orientation = await s.one(
    "orientation",
    (l) => checkOrientation(s, l, host, undefined),
  );
  if (c.problems.failures > failures) throw new Problem();
  const { span } = label;
  const blocks = tableRows(s, { ...table, columns, rows }, mechanics, duration)
    .map((part) => ({
      steps,
      duration: part.duration,
      span,
      ...resolveControls(mechanics, [...part.given, ...given], others, span),
    }));
  // A first row at time 0 makes no step, and is not compared.
  const [skipped, earlier] = [rows - blocks.length, countSteps(before)];
  const columnOf = ({ text }: Word): Curve["abscissa"] =>
    point.columns.find(({ name }) => name === text)!;
  const series = measured.map(({ name, values, scatter }): Series => {
    const found = values.flatMap((value, row) =>
      value === undefined || row < skipped ? [] : { value, row }
    );
    if (found.length === 0) {
      fail(name.span, `the table has no measurement of '${name.text}'`);
    }
    const typical = Math.sqrt(
      found.reduce((sum, { value }) => sum + value ** 2, 0) / found.length,
    );
    if (!scatter && typical === 0) {
      fail(
        name.span,
        `'${name.text}' is zero throughout, so it needs a 'scatter'`,
      );
    }
    const points = found.map(({ value, row }) => ({
      step: earlier + steps * (row + 1 - skipped),
      value,
      scatter: !scatter
        ? typical
        : scatter[row]! > 0
        ? scatter[row]!
        : table.failAt(row, "'scatter' must be positive"),
    }));
    return { ...columnOf(name), points };
  });
  return {
    name: label.name,
    study: { ...point, span, orientation, loads: [...before, ...blocks] },
    abscissa: columnOf(controls[0].name),
    series,
  };
}
