import type { Module } from "../check/modules.ts";
import type { Span } from "../syntax/source.ts";
import type { Statement, Word } from "../syntax/tree.ts";
import { nodesOf } from "../syntax/walk.ts";

/** Each has its own names, as in the checker's `Scope`. */
export type Namespace = "value" | "function" | "material";

export interface Declaration {
  readonly name: Word;
  readonly namespace: Namespace;
  /** Absent for an argument, a loop variable and a well's entry. */
  readonly line?: Statement;
}

const NAMESPACES: Partial<Record<Statement["kind"], Namespace>> = {
  param: "value",
  shape: "value",
  let: "value",
  state: "value",
  field: "value",
  output: "value",
  study: "value",
  fn: "function",
  material: "material",
};

/** A cursor right after the last character is still at it. */
export function holds({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

export function declaredIn(lines: readonly Statement[]): Declaration[] {
  return lines.flatMap((line) => {
    const namespace = NAMESPACES[line.kind];
    return namespace && "name" in line && line.name
      ? [{ name: line.name, namespace, line }]
      : [];
  });
}

/** A file's own names, and then those of what it uses, the last `use` first. */
function topLevel(module: Module, seen = new Set<Module>()): Declaration[] {
  if (seen.has(module)) return [];
  seen.add(module);
  return [
    ...declaredIn(module.statements),
    ...module.uses.toReversed().flatMap((used) =>
      topLevel(used, seen).filter(({ line }) => line?.kind !== "study")
    ),
  ];
}

/** The declarations that hold at a place. Each hides those after it. */
export function visibleAt(module: Module, offset: number): Declaration[] {
  const local = (name: Word): Declaration => ({ name, namespace: "value" });
  const visible = topLevel(module);
  for (const node of nodesOf(module.statements)) {
    if (!holds(node.span, offset)) continue;
    if (node.kind === "fn") visible.unshift(...node.params.map(local));
    else if (node.kind === "each") {
      for (const { name, over } of node.loops) {
        if (holds(over.span, offset)) break;
        visible.unshift(local(name));
        if (holds(name.span, offset)) break;
      }
    } else if ("body" in node && node.body) {
      visible.unshift(...declaredIn(node.body));
    }
  }
  // In `param E = E` the second is an outer one, and outputs and studies hide nothing.
  const yields = ({ line, name }: Declaration): boolean =>
    !!line && (line.kind === "output" || line.kind === "study" ||
      line.kind !== "fn" && line.kind !== "material" &&
        name.span.source === module.source && holds(line.span, offset));
  return [...visible.filter((one) => !yields(one)), ...visible.filter(yields)];
}

/** The entries of the wells of the material at a place. */
export function wellEntriesAt(module: Module, offset: number): Declaration[] {
  return nodesOf(module.statements.find(({ span }) => holds(span, offset)))
    .flatMap((node) => node.kind === "well" ? node.entries : [])
    .flatMap(({ name }) => name ? [{ name, namespace: "value" as const }] : []);
}

/** The parameters of a material, or the arguments of a function. */
export function parametersOf({ line }: Declaration): Declaration[] {
  if (line?.kind === "fn") {
    return line.params.map((name) => ({ name, namespace: "value" }));
  }
  return line?.kind === "material"
    ? declaredIn(line.body.filter(({ kind }) => kind === "param"))
    : [];
}
