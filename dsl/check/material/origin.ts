import type { Node } from "../../graph/node.ts";
import type { Span } from "../../syntax/source.ts";
import type { Expression } from "../../syntax/tree.ts";
import type { Context } from "../context.ts";
import type { Value } from "../value.ts";

const SPANS = new WeakMap<Context, Map<Node, Span>>();

/** Expressions that only pass on what others have made. */
const PASSIVE: readonly Expression["kind"][] = [
  "name",
  "number",
  "index",
  "member",
];

/** From now on, the map has for each operation the innermost expression that first made it. */
export function trackSpans(c: Context): ReadonlyMap<Node, Span> {
  const spans = new Map<Node, Span>();
  SPANS.set(c, spans);
  return spans;
}

/** Gives `span` to whatever under `roots` has none yet. */
export function noteNodes(
  c: Context,
  span: Span,
  roots: readonly Node[],
): void {
  const spans = SPANS.get(c);
  if (!spans) return;
  const waiting = [...roots];
  for (let node; (node = waiting.pop());) {
    if (node.args.length === 0 || spans.has(node)) continue;
    spans.set(node, span);
    waiting.push(...node.args);
  }
}

/** Told of each expression, after those inside it. */
export function noteSpan(c: Context, e: Expression, value: Value): void {
  if ("data" in value && !PASSIVE.includes(e.kind)) {
    noteNodes(c, e.span, value.data);
  }
}
