import type { Expression } from "./tree.ts";

/** The expressions directly inside one. */
export function partsOf(e: Expression): readonly Expression[] {
  switch (e.kind) {
    case "unary":
      return [e.operand];
    case "binary":
      return [e.left, e.right];
    case "if":
      return [e.test, e.yes, e.no];
    case "index":
      return [e.target, ...e.indices];
    case "member":
      return [e.target];
    case "call":
      return e.args.map(({ value }) => value);
    case "list":
      return e.items;
    case "each":
      return [e.body, ...e.loops.map(({ over }) => over)];
    default:
      return [];
  }
}
