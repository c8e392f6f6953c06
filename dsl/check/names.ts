import { exert } from "../graph/effort.ts";
import { partsOf } from "../syntax/parts.ts";
import type { Expression, Word } from "../syntax/tree.ts";
import { BUILT_INS } from "./built_in/mod.ts";
import type { Problems } from "./problems.ts";
import type { Closure, Scope } from "./scope.ts";
import { unknownFunction, unknownName } from "./unknown.ts";

function binding(scope: Scope, names: readonly Word[]): Scope {
  const placeholder = { kind: "text", text: "" } as const;
  return scope.with(names.map(({ text }) => [text, placeholder]));
}

function requireKnown(scope: Scope, e: Expression): void {
  exert(1);
  if (e.kind === "name" && !scope.value(e.name)) {
    unknownName(scope, e.name, e.span);
  }
  const unknown = e.kind === "call" &&
    !scope.find((s) => s.functions, e.callee.text) &&
    !BUILT_INS.has(e.callee.text);
  if (unknown) unknownFunction(scope, e.callee);
}

/** Shapes and units of a function are only known at a call, but its names are known now. */
export function checkNames(
  problems: Problems,
  { declaration: { params, body }, scope: outer }: Closure<"fn">,
): void {
  const waiting = new Map([[body, binding(outer, params)]]);
  for (const [e, scope] of waiting) {
    problems.attempt(e.span, () => {
      requireKnown(scope, e);
      const inner = e.kind === "each"
        ? binding(scope, e.loops.map(({ name }) => name))
        : scope;
      for (const part of partsOf(e)) waiting.set(part, inner);
    });
  }
}
