import { type IToken, tokenMatcher } from "chevrotain";
import * as t from "../syntax/tokens.ts";

/** A line of a file, as its author broke it. */
export interface Line {
  readonly tokens: readonly IToken[];
  /** From its `#` on, or "". */
  readonly comment: string;
  /** The column of a comment that was pushed to the right, or else 0. */
  readonly commentColumn: number;
  /** Whether it goes on with the statement of the line above. */
  readonly continues: boolean;
}

export function endOf({ startOffset, image }: IToken): number {
  return startOffset + image.length;
}

/** `tokens` are the parser's, in which only a line break that ends a statement is left. */
export function linesOf(text: string, tokens: readonly IToken[]): Line[] {
  let [start, next] = [0, 0];
  return text.split("\n").map((line) => {
    const end = start + line.length;
    const before = tokens[next - 1];
    const own: IToken[] = [];
    for (; next < tokens.length && tokens[next].startOffset <= end; next++) {
      if (tokens[next].tokenType !== t.LineBreak) own.push(tokens[next]);
    }
    const codeEnd = own.length > 0 ? endOf(own.at(-1)!) - start : 0;
    const hash = line.indexOf("#", codeEnd);
    start = end + 1;
    return {
      tokens: own,
      comment: hash < 0 ? "" : line.slice(hash).trimEnd(),
      commentColumn: hash > codeEnd + 1 ? hash : 0,
      continues: before !== undefined && !tokenMatcher(before, t.End) &&
        before.tokenType !== t.LeftBrace,
    };
  });
}
