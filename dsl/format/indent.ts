import { type IToken, tokenMatcher } from "chevrotain";
import * as t from "../syntax/tokens.ts";
import type { Line } from "./lines.ts";

export function opens(token?: IToken): boolean {
  return !!token &&
    (tokenMatcher(token, t.Opening) || token.tokenType === t.LeftBrace);
}

export function closes(token?: IToken): boolean {
  return !!token &&
    (tokenMatcher(token, t.Closing) || token.tokenType === t.RightBrace);
}

/** The level of each line: one more inside a bracket, and one more where a statement goes on. */
export function levelsOf(lines: readonly Line[]): number[] {
  const open = [{ level: -1, block: true }];
  let statement = 0;
  return lines.map(({ tokens, continues }) => {
    const around = open.at(-1)!;
    const hangs = continues && around.block &&
      tokens[0]?.tokenType !== t.LeftBrace;
    const level = around.level + (closes(tokens[0]) ? 0 : hangs ? 2 : 1);
    if (!continues) statement = level;
    for (const token of tokens) {
      const block = token.tokenType === t.LeftBrace;
      if (opens(token)) open.push({ level: block ? statement : level, block });
      if (closes(token)) open.pop();
    }
    return level;
  });
}
