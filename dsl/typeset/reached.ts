import type { Module } from "../check/modules.ts";
import { ofKind } from "../check/statements.ts";
import { partsOf } from "../syntax/parts.ts";
import type { Expression, Statement } from "../syntax/tree.ts";

/** Functions and values have names apart. */
type Mention = readonly [name: string, called: boolean];

function without(bound: readonly string[], all: Mention[]): Mention[] {
  return all.filter(([name, called]) => called || !bound.includes(name));
}

function mentionsIn(root: Expression): Mention[] {
  const mentions: Mention[] = [];
  const waiting = [root];
  for (let e; (e = waiting.pop());) {
    if (e.kind === "name") mentions.push([e.name, false]);
    if (e.kind === "call") mentions.push([e.callee.text, true]);
    if (e.kind === "each") {
      const bound = e.loops.map(({ name }) => name.text);
      without(bound, partsOf(e).flatMap(mentionsIn))
        .forEach((mention) => mentions.push(mention));
    } else partsOf(e).toReversed().forEach((part) => waiting.push(part));
  }
  return mentions;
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

const INDEXES = new WeakMap<readonly Statement[], Map<string, Statement>>();

function declared(
  lines: readonly Statement[],
  mention: Mention,
): Statement | undefined {
  if (!INDEXES.has(lines)) {
    const named = ofKind(lines, "fn", "param", "let", "state", "field")
      .map((line) =>
        [[line.name.text, line.kind === "fn"].join(), line] as const
      );
    INDEXES.set(lines, new Map(named));
  }
  return INDEXES.get(lines)!.get(mention.join());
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
  const waiting = body.flatMap(mentionsOf)
    .filter((mention) => !declared(body, mention))
    .map((mention) => ({ mention, from: module })).reverse();
  for (let next; (next = waiting.pop());) {
    const found = lookUp(next.from, next.mention);
    if (!found || reached.has(found[0])) continue;
    const [line, from] = found;
    reached.add(line);
    for (const mention of mentionsOf(line).reverse()) {
      waiting.push({ mention, from });
    }
  }
  return [...reached];
}
