import type { Module } from "../check/modules.ts";
import { ofKind } from "../check/statements.ts";
import { partsOf } from "../syntax/parts.ts";
import type { Expression, Statement } from "../syntax/tree.ts";

/** Functions and values have names apart. */
type Mention = readonly [name: string, called: boolean];

function without(bound: readonly string[], all: Mention[]): Mention[] {
  return all.filter(([name, called]) => called || !bound.includes(name));
}

function mentionsIn(e: Expression): Mention[] {
  if (e.kind === "name") return [[e.name, false]];
  const inner = partsOf(e).flatMap(mentionsIn);
  if (e.kind === "call") return [[e.callee.text, true], ...inner];
  return e.kind === "each"
    ? without(e.loops.map(({ name }) => name.text), inner)
    : inner;
}

function mentionsOf(line: Statement): Mention[] {
  if (line.kind === "fn") {
    return without(line.params.map(({ text }) => text), mentionsIn(line.body));
  }
  return [
    "value" in line ? line.value : undefined,
    "initial" in line ? line.initial : undefined,
    "count" in line ? line.count : undefined,
    ...line.kind === "well" ? line.entries.map(({ value }) => value) : [],
    ..."range" in line ? [line.range?.lower, line.range?.upper] : [],
  ].flatMap((e) => e ? mentionsIn(e) : []);
}

function declared(
  lines: readonly Statement[],
  [name, called]: Mention,
): Statement | undefined {
  return (called
    ? ofKind(lines, "fn")
    : ofKind(lines, "param", "let", "state", "field"))
    .find((line) => line.name.text === name);
}

/** A file's own names hide those that it uses, and a later `use` an earlier one. */
function lookUp(
  module: Module,
  mention: Mention,
  searched: Set<Module> = new Set(),
): readonly [Statement, Module] | undefined {
  if (searched.has(module)) return undefined;
  searched.add(module);
  const own = declared(module.statements, mention);
  if (own) return [own, module];
  for (const used of module.uses.toReversed()) {
    const found = lookUp(used, mention, searched);
    if (found) return found;
  }
  return undefined;
}

/** The top-level `fn`, `let` and `param` lines that a material of `module` depends on. */
export function reachedFrom(
  body: readonly Statement[],
  module: Module,
): Statement[] {
  const reached = new Set<Statement>();
  const follow = (mention: Mention, from: Module): void => {
    const found = lookUp(from, mention);
    if (!found || reached.has(found[0])) return;
    reached.add(found[0]);
    for (const next of mentionsOf(found[0])) follow(next, found[1]);
  };
  for (const mention of body.flatMap(mentionsOf)) {
    if (!declared(body, mention)) follow(mention, module);
  }
  return [...reached];
}
