import { partsOf } from "../syntax/parts.ts";
import type { Expression } from "../syntax/tree.ts";
import type { Problems } from "./problems.ts";
import type { Closure, Scope } from "./scope.ts";
import { functionNames, unknownFunction, unknownName } from "./unknown.ts";

function visit(
  problems: Problems,
  scope: Scope,
  bound: readonly string[],
  e: Expression,
): void {
  problems.attempt(e.span, () => {
    if (e.kind === "name" && !bound.includes(e.name) && !scope.value(e.name)) {
      const placeholder = { kind: "text", text: "" } as const;
      unknownName(
        scope.with(bound.map((n) => [n, placeholder])),
        e.name,
        e.span,
      );
    }
    const unknown = e.kind === "call" &&
      !scope.find((s) => s.functions, e.callee.text) &&
      !functionNames(scope).includes(e.callee.text);
    if (unknown) unknownFunction(scope, e.callee);
    const loops = e.kind === "each" ? e.loops.map(({ name }) => name.text) : [];
    for (const part of partsOf(e)) {
      visit(problems, scope, [...bound, ...loops], part);
    }
  });
}

/** Shapes and units of a function are only known at a call, but its names are known now. */
export function checkNames(
  problems: Problems,
  { declaration: { params, body }, scope }: Closure<"fn">,
): void {
  visit(problems, scope, params.map(({ text }) => text), body);
}
