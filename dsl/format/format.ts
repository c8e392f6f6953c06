import { CompileError, type Diagnostic } from "../syntax/diagnostic.ts";
import { parse } from "../syntax/parse.ts";
import type { Source } from "../syntax/source.ts";
import { tokenize } from "../syntax/tokenize.ts";
import type { Statement } from "../syntax/tree.ts";
import { walk } from "../syntax/walk.ts";
import { closes, levelsOf, opens } from "./indent.ts";
import { type Line, linesOf } from "./lines.ts";
import { tightTokens } from "./spacing.ts";

const INDENT = "  ";

function treeOf(source: Source): Statement[] {
  const errors: Diagnostic[] = [];
  const { tree } = parse(source, errors);
  if (!tree || errors.length > 0) throw new CompileError(errors);
  return tree;
}

function isBlank({ tokens, comment }: Line): boolean {
  return tokens.length === 0 && comment === "";
}

/** Leaves one blank line of several, and none at either end of a file or a bracket. */
function withoutSpareBlanks(lines: readonly Line[]): Line[] {
  const kept: Line[] = [];
  lines.forEach((line, at) => {
    if (isBlank(line)) return;
    const parted = kept.length > 0 && isBlank(lines[at - 1]) &&
      !opens(kept.at(-1)!.tokens.at(-1)) && !closes(line.tokens[0]);
    if (parted) kept.push(lines[at - 1]);
    kept.push(line);
  });
  return kept;
}

function layOut(source: Source, tree: readonly Statement[]): string {
  const tokens = tokenize(source, []);
  const tight = tightTokens(tokens, tree);
  const lines = withoutSpareBlanks(linesOf(source.text, tokens));
  const levels = levelsOf(lines);
  // The parser's tokens have one line break for a run of comments, at its end.
  for (let k = lines.length - 1, below = 0; k >= 0; k--) {
    const [first] = lines[k].tokens;
    if (first) below = levels[k] + Number(closes(first));
    else levels[k] = below;
  }
  return lines.map((line, at) => {
    if (isBlank(line)) return "\n";
    const code = INDENT.repeat(levels[at]) +
      line.tokens.map((token, k) =>
        k === 0 || tight.has(token) ? token.image : ` ${token.image}`
      ).join("");
    const padded = line.tokens.length > 0 && line.comment
      ? `${code} `.padEnd(line.commentColumn)
      : code;
    return `${padded}${line.comment}\n`;
  }).join("");
}

/** Flat, since a long sum is a tree too deep for `JSON.stringify`. */
function meaningOf(tree: readonly Statement[]): string {
  const parts: unknown[] = [];
  walk(tree, (part, depth) =>
    parts.push(
      depth,
      Object.entries(part).map(([key, value]) =>
        key === "doc" || typeof value === "object" ? key : value
      ),
    ));
  return JSON.stringify(parts);
}

/**
 * The file with its indentation and spaces set right. Tokens, comments, line
 * breaks, a byte-order mark and the kind of line ending stay. Throws a
 * `CompileError` if the file does not parse.
 */
export function format({ file, text: given }: Source): string {
  const mark = given.startsWith("\ufeff") ? "\ufeff" : "";
  const ending = /\r\n?|\n/.exec(given)?.[0] ?? "\n";
  const text = given.slice(mark.length).replace(/\r\n?/g, "\n");
  const tree = treeOf({ file, text });
  const result = layOut({ file, text }, tree);
  const after = parse({ file, text: result }, []).tree ?? [];
  if (meaningOf(after) !== meaningOf(tree)) {
    throw new Error(`formatting would change the meaning of ${file}`);
  }
  return mark + result.replaceAll("\n", ending);
}
