import type { Column, Expectation } from "../../study.ts";
import { suggest } from "../../syntax/diagnostic.ts";
import type { Statement, Word } from "../../syntax/tree.ts";
import { isDimensionless, NONE, unitOf } from "../dimension.ts";
import { fail } from "../problems.ts";
import type { Found } from "../value.ts";
import type { Settings } from "./settings.ts";

const DEFAULT_TOLERANCE = 1e-6;

/** What an `expect` can name. */
export interface Expectable {
  readonly columns: readonly Column[];
  readonly results: readonly Column[];
  readonly steps: number;
}

function lookUp({ text, span }: Word, known: readonly Column[]): Column {
  // A symmetric tensor has one column for ij and ji.
  const mirrored = text.replace(/_(\d)(\d)$/, "_$2$1");
  const isMatrix = known.some(({ name }) =>
    name === text.replace(/_\d\d$/, "_22")
  );
  return known.find(({ name }) => name === text) ??
    known.find(({ name }) => isMatrix && name === mirrored) ?? fail(
      span,
      `this study has no column or result '${text}'`,
      /^stiffness_[1-6]{2}$/.test(text)
        ? "add 'measure stiffness'"
        : text === "infsup"
        ? "add 'measure infsup'"
        : /^(unstable_modes$|critical_)/.test(text) &&
            !known.some(({ name }) => name === "unstable_modes")
        ? "add 'measure stability' to a body"
        : suggest(text, known.map(({ name }) => name)),
    );
}

export function checkExpectation(
  s: Settings,
  line: Extract<Statement, { kind: "expect" }>,
  { columns, results, steps }: Expectable,
): Expectation {
  const { c } = s;
  const column = lookUp(line.name, [...columns, ...results]);
  const inUnit = (found: Found, plainToo: boolean): number => {
    const { dimension } = c.shaped(found, [], "an expected value");
    const plain = isDimensionless(dimension);
    const free = !dimension || plain && plainToo ||
      column.unit === "" && !/^(eps|F)_/.test(column.name);
    if (!free && unitOf(dimension) !== column.unit) {
      fail(
        found.span,
        `units do not match: '${column.name}' is ${
          column.unit ? `in ${column.unit}` : "a plain number"
        }, but this is ${c.inference.describe(dimension)}`,
      );
    }
    return c.number(found, undefined, "an expected value");
  };
  const value = inUnit(s.check(line.value), false);
  const within = line.within && s.check(line.within);
  const margin = !within
    ? DEFAULT_TOLERANCE
    : line.absolute
    ? inUnit(within, true)
    : c.number(within, NONE, "a tolerance without 'absolute'");
  if (margin < 0) fail(within!.span, "a tolerance cannot be negative");
  if (line.step && results.includes(column)) {
    fail(line.step.span, `'${column.name}' is only measured at the end`);
  }
  return {
    name: column.name,
    value,
    step: line.step && c.integer(s.check(line.step), "the step", 0, steps),
    tolerance: line.absolute ? margin : margin * Math.abs(value),
    span: line.span,
  };
}
