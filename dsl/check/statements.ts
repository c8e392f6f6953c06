import { isProvenance, PROVENANCE_WORDS } from "../provenance.ts";
import { suggest, suggestOrList } from "../syntax/diagnostic.ts";
import { positionOf } from "../syntax/source.ts";
import type { Statement, Word } from "../syntax/tree.ts";
import type { Context } from "./context.ts";
import { check } from "./expression.ts";
import type { Problems } from "./problems.ts";
import type { Scope } from "./scope.ts";

/** The statements of one kind. */
export function ofKind<K extends Statement["kind"]>(
  statements: readonly Statement[],
  ...kinds: K[]
): (Statement & { kind: K })[] {
  return statements.filter((line): line is Statement & { kind: K } =>
    (kinds as string[]).includes(line.kind)
  );
}

/** Reports a line that does not belong in `place`. */
export function misplaced(
  problems: Problems,
  line: Statement,
  place: string,
  allowed: readonly string[],
): void {
  // Provenance stands where `use` does, and has a reader of its own.
  const topLevel = allowed.includes("use");
  if (line.kind === "broken" || topLevel && isProvenance(line)) return;
  const word = line.kind === "setting" ? line.word.text : line.kind;
  const lacksBlock = line.kind === "setting" && allowed.includes(word);
  const lacksKeyword = line.kind === "setting" && line.args.length === 0 &&
    line.assigned?.ramp === false && allowed.includes("param");
  problems.add({
    severity: "error",
    span: { ...line.span, end: line.span.start + word.length },
    message: lacksBlock
      ? `'${word}' needs a name and a block: ${word} Name { ... }`
      : `'${word}' does not belong in ${place}`,
    hint: lacksKeyword
      ? `write 'param ${word} = ...' or 'let ${word} = ...'`
      : lacksBlock
      ? undefined
      : isProvenance(line)
      ? "move it to the top level of the file"
      : topLevel && suggest(word, [...allowed, ...PROVENANCE_WORDS]) ||
        suggestOrList(word, allowed),
  });
}

/** The name that a misplaced or misspelt line seems to declare. */
export function meantToDeclare(line: Statement): string | undefined {
  if (line.kind !== "setting") {
    return "name" in line ? line.name?.text : undefined;
  }
  const [first] = line.args;
  if (!first) return line.assigned && line.word.text;
  // `stat p: scalar` reads as a contraction.
  const typed = first.kind === "binary" && first.operator === ":";
  if (!typed && !line.assigned && !line.body) return undefined;
  const head = typed ? first.left : first;
  if (head.kind === "call") return head.callee.text;
  return head.kind === "name" ? head.name : undefined;
}

/** Reports every name that an earlier one already has. */
export function requireDistinct(
  problems: Problems,
  names: readonly Word[],
): void {
  const seen = new Map<string, Word>();
  for (const name of names) {
    const first = seen.get(name.text);
    if (!first) seen.set(name.text, name);
    else {
      problems.add({
        severity: "error",
        span: name.span,
        message: `'${name.text}' is already declared on line ${
          positionOf(first.span).line
        }`,
      });
    }
  }
}

/** Declares the `let` and `fn` lines of a block, which mean the same everywhere. */
export function declareLocals(
  c: Context,
  scope: Scope,
  statements: readonly Statement[],
): void {
  const values = ofKind(statements, "param", "let", "state", "field");
  const functions = ofKind(statements, "fn");
  requireDistinct(c.problems, values.map(({ name }) => name));
  requireDistinct(c.problems, functions.map(({ name }) => name));
  for (const { name, value } of ofKind(statements, "let")) {
    scope.define(name, c.problems, () => check(c, scope, value).value);
  }
  for (const declaration of functions) {
    requireDistinct(c.problems, declaration.params);
    scope.functions.set(declaration.name.text, { declaration, scope });
  }
  for (const { name } of ofKind(statements, "broken")) {
    if (name) scope.broken.add(name.text);
  }
}

/** Works out every value that a block declares, used or not, to report its errors. */
export function forceValues(
  c: Context,
  scope: Scope,
  statements: readonly Statement[],
): void {
  for (const { name } of ofKind(statements, "param", "let", "state", "field")) {
    c.problems.attempt(
      name.span,
      () => scope.values.get(name.text)?.(name.span),
    );
  }
}
