import type { Module } from "../check/modules.ts";
import { type Span, textOf } from "../syntax/source.ts";
import type { Expression, Word } from "../syntax/tree.ts";
import {
  type Declaration,
  declaredIn,
  holds,
  type Namespace,
  parametersOf,
  visibleAt,
  wellEntriesAt,
} from "./declarations.ts";
import { nodesOf } from "../syntax/walk.ts";

/** A name in the text, and what it stands for. */
export interface Mention {
  readonly word: Word;
  /** Absent for a name that is built in, or unknown. */
  readonly declaration?: Declaration;
  /** The name or call that it is part of. Absent where it is being declared. */
  readonly use?: Expression;
}

/** The span of a name in brackets takes in the brackets. */
function withoutBrackets(span: Span): Span {
  const [, before, name] = /^((?:[(\s+]|#.*)*)([^\s)#]*)/.exec(textOf(span))!;
  const start = span.start + before.length;
  return { ...span, start, end: start + name.length };
}

/** The name at a place in a file. It needs no check, so it works in a file with errors. */
export function mentionAt(module: Module, offset: number): Mention | undefined {
  const visible = visibleAt(module, offset);
  const around = nodesOf(module.statements)
    .filter(({ span }) => holds(span, offset));
  const at = ({ span }: Word): boolean => holds(span, offset);
  const named = (all: readonly Declaration[], { text }: Word) =>
    all.find(({ name }) => name.text === text);
  const choosing = around.flatMap((node) =>
    node.kind === "setting" && ["material", "phase"].includes(node.word.text)
      ? node.args
      : []
  );
  const chosen = choosing.flatMap((e) =>
    e.kind === "call" && e.callee.text === "relaxed" && e.args.length > 0
      ? [e, e.args[0].value]
      : [e]
  );
  const find = (word: Word, use: Expression, usual: Namespace) => {
    const namespace = chosen.includes(use) ? "material" : usual;
    return named(visible.filter((one) => one.namespace === namespace), word);
  };
  const inStudy = (word: Word): Declaration | undefined =>
    named(
      around.flatMap((node) => node.kind === "study" ? node.body : [])
        .flatMap((line) => line.kind === "setting" ? nodesOf(line.args) : [])
        .flatMap((e) =>
          e.kind === "name" ? e.name : e.kind === "call" ? e.callee.text : []
        )
        .flatMap((text) =>
          visible.find(({ name, namespace }) =>
            namespace === "material" && name.text === text
          ) ?? []
        )
        .flatMap(({ line }) => line?.kind === "material" ? line.body : [])
        .flatMap((line) => declaredIn([line])),
      word,
    );

  for (const node of around.toReversed()) {
    if (node.kind === "name") {
      const word = { text: node.name, span: withoutBrackets(node.span) };
      if (!at(word)) continue;
      const varied = around.some((line) =>
        line.kind === "setting" && line.word.text === "vary" &&
        line.args.includes(node)
      );
      const declaration = varied ? inStudy(word) : find(word, node, "value");
      return { word, use: node, declaration };
    }
    if (node.kind === "member" && at(node.entry)) {
      const declaration = named(wellEntriesAt(module, offset), node.entry);
      return { word: node.entry, use: node, declaration };
    }
    if (node.kind === "call") {
      const declaration = find(node.callee, node, "function");
      if (at(node.callee)) return { word: node.callee, use: node, declaration };
      const word = node.args.find(({ name }) => name && at(name))?.name;
      if (word && declaration) {
        return { word, declaration: named(parametersOf(declaration), word) };
      }
    }
    if (node.kind === "expect" && at(node.name)) {
      return { word: node.name, declaration: inStudy(node.name) };
    }
  }
  const declaration = [...visible, ...wellEntriesAt(module, offset)].find((
    { name },
  ) => name.span.source === module.source && at(name));
  return declaration && { word: declaration.name, declaration };
}
