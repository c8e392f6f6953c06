import { type IToken, tokenMatcher, type TokenType } from "chevrotain";
import { nodesOf } from "../syntax/walk.ts";
import * as t from "../syntax/tokens.ts";
import type { Statement } from "../syntax/tree.ts";
import { endOf } from "./lines.ts";

function is(token: IToken | undefined, ...types: TokenType[]): boolean {
  return !!token && types.some((type) => tokenMatcher(token, type));
}

/** What tokens alone cannot tell: `a - b` from `energy -b`, and `f(a)` from `in (a, b)`. */
function endsIn(tree: readonly Statement[]): {
  /** Where the left sides of operators end. */
  operands: Set<number>;
  /** Where the things end that are called or indexed. */
  heads: Set<number>;
} {
  const [operands, heads] = [new Set<number>(), new Set<number>()];
  for (const node of nodesOf(tree)) {
    if (node.kind === "binary") operands.add(node.left.span.end);
    if (node.kind === "call") heads.add(node.callee.span.end);
    if (node.kind === "index") heads.add(node.target.span.end);
    if (node.kind === "fn") heads.add(node.name.span.end);
    if ("conserved" in node) heads.add(node.type.span.end);
  }
  return { operands, heads };
}

/** The tokens that have no space before them. All others have one. */
export function tightTokens(
  tokens: readonly IToken[],
  tree: readonly Statement[],
): Set<IToken> {
  const { operands, heads } = endsIn(tree);
  const infix = (at: number): boolean =>
    at > 0 && operands.has(endOf(tokens[at - 1]));
  const touches = (at: number): boolean =>
    endOf(tokens[at - 1]) === tokens[at].startOffset;
  // `2/3` may stay as it is written.
  const fraction = (at: number): boolean =>
    is(tokens[at], t.Slash) && is(tokens[at - 1], t.Numeral) &&
    is(tokens[at + 1], t.Numeral) && touches(at) && touches(at + 1) &&
    !is(tokens[at - 2], t.Caret);
  let inUnit = false;
  return new Set(tokens.filter((token, at) => {
    const last = tokens[at - 1];
    if (!last) return false;
    if (is(token, t.LeftBracket) && is(last, t.Numeral)) inUnit = true;
    if (is(token, t.RightBracket)) inUnit = false;
    const either = (...types: TokenType[]): boolean =>
      is(last, ...types) || is(token, ...types);
    // `1. .. 3` is not `1...3`, and `2 .a` is not `2. a`.
    if (is(token, t.Dots) && last.image.endsWith(".")) return false;
    if (is(token, t.Dot) && is(last, t.Numeral)) return false;
    return is(token, t.Comma, t.Semicolon, t.Closing, t.Prime) ||
      is(last, t.Opening) || either(t.Caret, t.Dots, t.Dot) ||
      inUnit && either(t.Slash, t.Times) ||
      fraction(at) || fraction(at - 1) ||
      is(last, t.Sign) && !infix(at - 1) ||
      is(token, t.Colon) && !infix(at) ||
      is(token, t.Opening) && heads.has(endOf(last)) ||
      is(last, t.LeftBrace) && is(token, t.RightBrace) ||
      is(last, t.Numeral) && token.image === "°";
  }));
}
