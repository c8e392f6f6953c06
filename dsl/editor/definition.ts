import { type Host, UnreadableFile } from "../check/host.ts";
import type { Module } from "../check/modules.ts";
import type { Span } from "../syntax/source.ts";
import { holds } from "./declarations.ts";
import { mentionAt } from "./resolve.ts";

/** Where the name at a place is declared, or the start of the file that a `use` names. */
export function definitionAt(
  module: Module,
  host: Host,
  offset: number,
): Span | undefined {
  const line = module.statements.find(({ span }) => holds(span, offset));
  if (line?.kind !== "use") {
    return mentionAt(module, offset)?.declaration?.name.span;
  }
  try {
    const source = host.readModel(line.path.text, module.source);
    return { source, start: 0, end: 0 };
  } catch (error) {
    if (error instanceof UnreadableFile) return undefined;
    throw error;
  }
}
