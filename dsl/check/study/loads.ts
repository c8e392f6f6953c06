import { compileFormula } from "../../emit/formula.ts";
import { transpose } from "../../graph/matrix.ts";
import { reads } from "../../graph/node.ts";
import { MOST } from "../../limits.ts";
import type { LoadBlock } from "../../study.ts";
import type { Setting } from "../../syntax/tree.ts";
import { conditionOfEquality } from "../identities.ts";
import {
  type Dimension,
  DISPLACEMENT_FIELD,
  ELECTRIC_FIELD,
  NONE,
  PRESSURE,
  TIME,
} from "../dimension.ts";
import type { Host } from "../host.ts";
import { fail, Problem } from "../problems.ts";
import { misplaced } from "../statements.ts";
import { rowsOf } from "../value.ts";
import {
  type Given,
  isElectric,
  isStress,
  type Loadable,
  type Mechanics,
  pairsOf,
  readComponent,
  resolveControls,
} from "./controls.ts";
import { onlyClauses, Settings } from "./settings.ts";
import { readColumns, type ReadTable } from "./tables.ts";

const WORDS = ["steps", "duration", "others", "table"];

export function dimensionOf(quantity: Loadable): Dimension {
  if (isElectric(quantity)) {
    return quantity === "efield" ? ELECTRIC_FIELD : DISPLACEMENT_FIELD;
  }
  return isStress(quantity) ? PRESSURE : NONE;
}

/** Reads `q -> value` or `q = value`, for one component or a whole tensor. */
export function readGiven(
  s: Settings,
  line: Setting,
  mechanics: Mechanics,
): Given[] {
  const { c } = s;
  const { word, assigned, span } = line;
  const { quantity, pair } = readComponent(word, mechanics, WORDS);
  if (!assigned || line.args.length > 0 || line.body) {
    fail(span, `expected '${word.text} -> value' or '${word.text} = value'`);
  }
  onlyClauses(line, []);
  const found = s.check(assigned.value);
  const inPlane = found.value.kind === "tensor" &&
    found.value.shape[0] === mechanics.space;
  const n = inPlane ? mechanics.space : mechanics.size;
  const dimension = c.seenFrom(span, dimensionOf(quantity));
  const isVector = isElectric(quantity);
  const value = c.quantity(
    found,
    pair ? [] : isVector ? [n] : [n, n],
    dimension,
    `'${word.text}'`,
  );
  const pairs = pair ? [pair] : pairsOf(quantity, n);
  const halved = !pair && !isVector && pairs.length < n * n;
  const admissible = halved
    ? conditionOfEquality(c, value.data, transpose(rowsOf(value)).flat()) ??
      fail(found.span, `'${word.text}' must be symmetric`)
    : c.g.one;
  if (!reads(value.data, "time")) {
    if (!c.numbers(value, found.span, "this load").every(Number.isFinite)) {
      fail(found.span, "a load must be finite");
    }
  } else if (assigned.ramp) {
    fail(
      found.span,
      "the end of a ramp cannot depend on t",
      "to follow t, write '='",
    );
  }
  return pairs.map(([i, j]) => {
    const formula = compileFormula(
      c.g,
      c.g.select(
        admissible,
        value.data[pair ? 0 : isVector ? i : i * n + j],
        NaN,
      ),
    );
    const follow = (time: number): number => formula(Float64Array.of(time));
    return { quantity, pair: [i, j], ramp: assigned.ramp, value: follow, span };
  });
}

/** One ramp for each row of a table, with the time that it takes. */
export function tableRows(
  s: Settings,
  { columns, rows, failAt }: ReadTable,
  mechanics: Mechanics,
  duration: number | undefined,
): { duration: number; given: Given[] }[] {
  const times = columns.find(({ name }) =>
    ["t", "time"].includes(name.text.toLowerCase())
  );
  const loaded = columns.map((column) => {
    const { name } = column;
    const read = column === times
      ? undefined
      : readComponent(name, mechanics, ["t"]);
    const wanted = read ? dimensionOf(read.quantity) : TIME;
    if (!s.c.inference.unify(column.dimension, wanted)) {
      fail(
        name.span,
        `column '${name.text}' must be ${s.c.inference.describe(wanted)}`,
      );
    }
    if (read && !read.pair) {
      fail(name.span, `column '${name.text}' needs its indices`);
    }
    return { ...column, ...read };
  });
  if (times && duration) {
    fail(
      times.name.span,
      "the table has times, so the load takes no 'duration'",
    );
  }
  return Array.from({ length: rows }, (_, row) => row).flatMap((row) => {
    const elapsed = times
      ? times.values[row] - (times.values[row - 1] ?? 0)
      : (duration ?? 1) / rows;
    // A first row at time 0 is where the load starts from, and not a step.
    if (row === 0 && elapsed === 0) {
      const moved = loaded.find(({ quantity, pair, values }) =>
        quantity &&
        values[0] !== Number(quantity === "F" && pair![0] === pair![1])
      );
      if (moved) {
        s.c.problems.warn(
          moved.name.span,
          `the table's row at time 0 makes no step, so its value of '${moved.name.text}' is not applied`,
        );
      }
      return [];
    }
    if (elapsed <= 0) {
      failAt(row, "the times must rise from row to row, from 0");
    }
    const given = loaded.flatMap(({ quantity, pair, values, name }): Given[] =>
      quantity && pair
        ? [{
          quantity,
          pair,
          ramp: true,
          value: () => values[row],
          span: name.span,
        }]
        : []
    );
    return { duration: elapsed, given };
  });
}

/** The lines of a `load { ... }`, which may have the `words`; and its steps and duration. */
export function openLoad(
  outer: Settings,
  line: Setting,
  words: readonly string[],
): { s: Settings; steps: number; duration?: number } {
  const { c } = outer;
  if (!line.body || line.args.length > 0) {
    fail(line.span, "expected: load { ... }");
  }
  const s = new Settings(c, outer.scope, line.body);
  for (const inner of line.body) {
    if (inner.kind !== "setting") misplaced(c.problems, inner, "a load", words);
  }
  const steps = s.one(
    "steps",
    (l) => c.integer(s.value(l, "steps 10"), "'steps'", 1, MOST.steps),
  ) ?? 1;
  const duration = s.one("duration", (l) => {
    const found = s.value(l, "duration 2 s");
    const value = c.number(found, c.seenFrom(l.span, TIME), "'duration'");
    return value > 0 ? value : fail(found.span, "'duration' must be positive");
  });
  return { s, steps, duration };
}

export function readOthers(s: Settings): "free" | "fixed" | undefined {
  return s.one(
    "others",
    (l) =>
      s.form(s.argument(l, "others free"), "a way to treat the others", {
        free: [],
        fixed: [],
      })
        .name as "free" | "fixed",
  );
}

/** Reports what is wrong with a load whatever its material is, for when that has errors. */
export function checkLoadAlone(outer: Settings, line: Setting): LoadBlock[] {
  const { s } = openLoad(outer, line, WORDS);
  const { size } = s.c;
  readOthers(s);
  s.c.problems.each(
    s.lines.filter(({ word }) => !WORDS.includes(word.text)),
    (l) =>
      readGiven(s, l, {
        kinematics: /^[FP]/.test(l.word.text) ? "finite" : "small",
        size,
        space: 2,
        fieldScale: 1,
      }),
  );
  return [];
}

/** A load of a point or a cell: one block, or one for each row of its table. */
export async function checkLoad(
  outer: Settings,
  line: Setting,
  mechanics: Mechanics,
  host: Host,
): Promise<LoadBlock[]> {
  const { c } = outer;
  const failures = c.problems.failures;
  const { s, steps, duration } = openLoad(outer, line, WORDS);
  const others = readOthers(s);
  const file = s.one("table", (l) => {
    const found = s.check(s.argument(l, 'table "path.csv"', "columns"));
    return [l, c.text(found, "a file name"), found.span] as const;
  });
  const given = c.problems.each(
    s.lines.filter(({ word }) => !WORDS.includes(word.text)),
    (l) => readGiven(s, l, mechanics),
  ).flat();
  if (c.problems.failures > failures || s.lines.length < s.statements.length) {
    throw new Problem();
  }
  const parts = file
    ? tableRows(s, await readColumns(host, ...file), mechanics, duration)
    : [{ duration: duration ?? 1, given: [] }];
  const ramp = given.find(({ ramp }) => ramp);
  if (file && ramp) {
    fail(ramp.span, "beside a table, hold or follow a value with '='");
  }
  const { span } = line.word;
  return parts.map((part) => ({
    steps,
    duration: part.duration,
    span,
    ...resolveControls(mechanics, [...part.given, ...given], others, span),
  }));
}
