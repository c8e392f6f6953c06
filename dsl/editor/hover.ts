import type { Module } from "../check/modules.ts";
import { type Span, textOf } from "../syntax/source.ts";
import type { Analysis } from "./analysis.ts";
import { type Declaration, parametersOf } from "./declarations.ts";
import { mentionAt } from "./resolve.ts";
import { BUILT_IN_VALUES, builtInSignature } from "./vocabulary.ts";
import { nodesOf } from "../syntax/walk.ts";

export interface Hover {
  readonly span: Span;
  readonly markdown: string;
}

/** A declaration as it is written; of a block, the head and the parameters. */
export function signatureOf(declaration: Declaration): string {
  const { name, line } = declaration;
  if (line?.kind === "study") return `study ${name.text}: ${line.type.text}`;
  if (line?.kind !== "material") return textOf((line ?? name).span);
  const names = parametersOf(declaration).map(({ name }) => name.text);
  return `material ${name.text}(${names.join(", ")})`;
}

/** Where a name is declared, its type is that of its value, or else of its uses. */
function declaredTypes(
  module: Module,
  analysis: Analysis,
  { name, line }: Declaration,
): string[] {
  if (line && "value" in line && name.span.source === module.source) {
    return analysis.typesAt(line.value.span);
  }
  return nodesOf(module.statements).flatMap((node) => {
    const same = node.kind === "name" && node.name === name.text ||
      node.kind === "member" && node.entry.text === name.text;
    const meant = same && mentionAt(module, node.span.end)?.declaration;
    return meant && meant.name === name ? analysis.typesAt(node.span) : [];
  });
}

/** The declaration, shape, unit and documentation of the name at a place. */
export function hoverAt(
  module: Module,
  analysis: Analysis,
  offset: number,
): Hover | undefined {
  const mention = mentionAt(module, offset);
  if (!mention) return undefined;
  const { word, use, declaration } = mention;
  const types = new Set(
    use
      ? analysis.typesAt(use.span)
      : declaration && declaredTypes(module, analysis, declaration),
  );
  const called = use?.kind === "call";
  const signature = declaration
    ? signatureOf(declaration)
    : called
    ? builtInSignature(word.text)
    : (types.size > 0 || BUILT_IN_VALUES.has(word.text)) && word.text;
  if (!signature) return undefined;
  const parts = [
    `\`\`\`lamina\n${signature}\n\`\`\``,
    types.size > 0 && `${called ? "gives " : ""}${[...types].join("; or ")}`,
    declaration
      ? declaration.line?.doc
      : use?.kind === "name" && BUILT_IN_VALUES.get(word.text),
  ];
  return { span: word.span, markdown: parts.filter(Boolean).join("\n\n") };
}
