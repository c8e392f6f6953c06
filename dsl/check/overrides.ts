import { suggestOrList } from "../syntax/diagnostic.ts";
import { parseAssignment } from "../syntax/parse.ts";
import { lostExponents } from "../syntax/slips.ts";
import type { Source } from "../syntax/source.ts";
import type { Expression, Statement, Word } from "../syntax/tree.ts";
import type { Module } from "./modules.ts";
import type { ParameterLine } from "./parameters.ts";
import { fail, type Problems } from "./problems.ts";
import { hasUnits } from "./quantity.ts";
import { ofKind } from "./statements.ts";

/** A `--set`: a new default for one `param` line. */
export interface Override {
  readonly line: ParameterLine;
  readonly value: Expression;
  readonly source: Source;
  readonly hasUnits: boolean;
}

function named<T extends { name: Word }>(
  candidates: readonly T[],
  { text, span }: Word,
  what: string,
): T {
  return candidates.findLast(({ name }) => name.text === text) ?? fail(
    span,
    `there is no ${what} '${text}'`,
    suggestOrList(text, candidates.map(({ name }) => name.text)),
  );
}

function lineOf(
  statements: readonly Statement[],
  e: Expression,
): ParameterLine {
  if (e.kind === "name") {
    const owner = ofKind(statements, "material").find(({ body }) =>
      ofKind(body, "param").some(({ name }) => name.text === e.name)
    );
    const params = ofKind(statements, "param");
    if (owner && !params.some(({ name }) => name.text === e.name)) {
      const hint = `did you mean '${owner.name.text}.${e.name}'?`;
      fail(e.span, `there is no top-level parameter '${e.name}'`, hint);
    }
    return named(params, { text: e.name, span: e.span }, "top-level parameter");
  }
  if (e.kind !== "member" || e.target.kind !== "name") {
    fail(e.span, "expected name=value or Material.name=value");
  }
  const owner = { text: e.target.name, span: e.target.span };
  const { body } = named(ofKind(statements, "material"), owner, "material");
  return named(ofKind(body, "param"), e.entry, "parameter");
}

/** Reads assignments such as `J2.sy=300MPa`. The last of `modules` is the model. */
export function readOverrides(
  assignments: readonly string[],
  modules: readonly Module[],
  problems: Problems,
): Override[] {
  const statements = modules.flatMap((module) => module.statements);
  return assignments.flatMap((text) => {
    const source = { file: "--set", text };
    const known = problems.all.length;
    const { tree, units } = parseAssignment(source, problems.all);
    if (!tree || problems.all.length > known) return [];
    lostExponents(source).forEach((one) => problems.add(one));
    const [target, value] = tree;
    const line = problems.attempt(
      target.span,
      () => lineOf(statements, target),
    );
    const checked = hasUnits(units) || modules.at(-1)!.hasUnits;
    return line ? { line, value, source, hasUnits: checked } : [];
  });
}
