import { MOST } from "../limits.ts";
import {
  createTokenInstance,
  type IToken,
  Lexer,
  tokenMatcher,
} from "chevrotain";
import type { Diagnostic } from "./diagnostic.ts";
import { slipAt } from "./slips.ts";
import type { Source, Span } from "./source.ts";
import * as t from "./tokens.ts";

const lexer = new Lexer(t.TOKENS, {
  positionTracking: "onlyOffset",
  skipValidations: true,
});

/** Near enough to a token, or a comment. */
const PIECE =
  /#.*|"[^"\n]*"|\d+\.?\d*(?:[eE][-+]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|[\S\n]/gu;

/** Where a file passes `most` tokens. The lexer would first make them all, at 100 bytes each. */
export function pastTokens(source: Source, most: number): Span | undefined {
  if (source.text.length <= most) return undefined;
  let count = 0;
  for (const { index } of source.text.matchAll(PIECE)) {
    if (++count > most) return { source, start: index, end: index + 1 };
  }
  return undefined;
}

/** Splits a file into tokens, keeping only the line breaks that end a statement. */
export function tokenize(source: Source, diagnostics: Diagnostic[]): IToken[] {
  const { tokens, errors } = lexer.tokenize(source.text);
  for (const { offset, length } of errors.slice(0, MOST.errors)) {
    const found = String.fromCodePoint(source.text.codePointAt(offset)!);
    const code = found.codePointAt(0)!.toString(16).padStart(4, "0");
    const span = { source, start: offset, end: offset + length };
    diagnostics.push({
      severity: "error",
      span,
      hint: slipAt(span),
      message: /["“”„]/.test(found)
        ? "this text has no closing quote"
        : `unexpected character ${JSON.stringify(found)} (U+${code})`,
    });
    tokens.push(
      createTokenInstance(t.Unreadable, found, offset, NaN, NaN, NaN, NaN, NaN),
    );
  }
  tokens.sort((a, b) => a.startOffset - b.startOffset);
  const closed = closedBrackets(tokens);
  const kept: IToken[] = [];
  let depth = 0;
  tokens.forEach((token, at) => {
    if (closed.has(token)) depth += tokenMatcher(token, t.Opening) ? 1 : -1;
    const joins = token.tokenType === t.LineBreak &&
      (depth > 0 || goesOn(kept[kept.length - 1], tokens, at + 1));
    if (!joins) kept.push(token);
  });
  return kept;
}

/** Words that begin a statement when a name follows them. */
const STARTERS = new Set([
  ...["param", "let", "fn", "material", "study", "state", "field", "well"],
  ...["energy", "dissipation", "evolve", "require", "output", "expect"],
  "shape",
]);

function goesOn(
  last: IToken | undefined,
  tokens: readonly IToken[],
  at: number,
): boolean {
  const next = tokens[at];
  if (!last || !next) return false;
  if (next.tokenType === t.LineBreak) return true;
  // After a dangling operator, the error belongs to that line and not the next.
  if (startsStatement(tokens, at) || next.tokenType === t.RightBrace) {
    return false;
  }
  return tokenMatcher(last, t.Continuing) ||
    [t.Sign, t.Then, t.Else, t.And, t.Or, t.LeftBrace].some((type) =>
      tokenMatcher(next, type)
    );
}

function startsStatement(tokens: readonly IToken[], at: number): boolean {
  const second = tokens[at + 1];
  return tokens[at - 1]?.tokenType === t.LineBreak &&
    STARTERS.has(t.spelling(tokens[at].image)) &&
    second?.tokenType === t.Name &&
    !["for", "in", "under", "within", "where"].includes(second.image);
}

/**
 * The brackets that have a partner. One left open must not swallow the lines
 * after it. Round and square ones pair up freely, as in `(0, 1]`.
 */
function closedBrackets(tokens: readonly IToken[]): Set<IToken> {
  const closed = new Set<IToken>();
  let open: IToken[] = [];
  tokens.forEach((token, at) => {
    if (tokenMatcher(token, t.Opening)) open.push(token);
    else if (tokenMatcher(token, t.Closing) && open.length > 0) {
      closed.add(open.pop()!).add(token);
    } else if (
      token.tokenType === t.LeftBrace || token.tokenType === t.RightBrace ||
      startsStatement(tokens, at)
    ) open = [];
  });
  return closed;
}
