import {
  EOF,
  type IParserErrorMessageProvider,
  type IToken,
  tokenLabel,
} from "chevrotain";
import { MOST } from "../limits.ts";
import { type Diagnostic, TOO_MANY_ERRORS } from "./diagnostic.ts";
import { Refusal } from "./expression_parser.ts";
import { slipAt } from "./slips.ts";
import type { Source, Span } from "./source.ts";
import { StatementParser } from "./statement_parser.ts";
import { pastTokens, tokenize } from "./tokenize.ts";
import * as t from "./tokens.ts";
import type { Expression, Statement, UnitFactor } from "./tree.ts";
import { type TreeNode, walk } from "./walk.ts";

function describe(token: IToken): string {
  if (token.tokenType === EOF) return "the end of the file";
  if (token.tokenType === t.LineBreak) return "the end of the line";
  return `'${token.image}'`;
}

function expected(what: string, found: IToken): string {
  return `expected ${what} but found ${describe(found)}`;
}

const messages: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: (e) =>
    e.expected === t.End
      ? `unexpected ${describe(e.actual)}`
      : expected(tokenLabel(e.expected), e.actual),
  buildNotAllInputParsedMessage: (e) =>
    `unexpected ${describe(e.firstRedundant)}`,
  buildNoViableAltMessage: (e) =>
    expected(e.ruleName === "unitPower" ? "a unit" : "a value", e.actual[0]),
  buildEarlyExitMessage: (e) => expected("a value", e.actual[0]),
};

let shared: StatementParser | undefined;

/** The parser reads a chain in a loop, but what follows it descends the tree. */
function requireShallow(tree: unknown): void {
  walk(tree, (part, depth) => {
    if (depth <= MOST.chain + MOST.nesting || !("kind" in part)) return;
    throw new Refusal(
      (part as TreeNode).span,
      `this is nested too deeply: more than ${MOST.chain} operators follow each other; use sum(...) or several lines`,
    );
  });
}

function run<T>(
  source: Source,
  diagnostics: Diagnostic[],
  rule: (parser: StatementParser) => T,
  room: number = MOST.tokens,
): Parsed<T> {
  const refuse = ({ span, message }: Refusal): Parsed<T> => {
    diagnostics.push({ severity: "error", message, span });
    return { units: [], tokens: 0 };
  };
  const excess = pastTokens(source, room);
  if (excess) {
    const message =
      `a model can have at most ${MOST.tokens} words, numbers and signs; put data in a table`;
    return refuse(new Refusal(excess, message));
  }
  const parser = shared ??= new StatementParser(messages);
  const known = diagnostics.length;
  parser.source = source;
  parser.units = [];
  parser.doubled = 0;
  const tokens = parser.input = tokenize(source, diagnostics);
  const unreadable = diagnostics.slice(known).map(({ span }) => span);
  if (unreadable.length >= MOST.errors) {
    return refuse(new Refusal(unreadable.at(-1)!, TOO_MANY_ERRORS));
  }
  let result: T | undefined;
  let refusal: Refusal | undefined;
  try {
    result = rule(parser);
    if (tokens.length > MOST.chain) requireShallow(result);
  } catch (error) {
    // A caller that is deep in its own stack leaves less than the limit needs.
    if (error instanceof RangeError) {
      refusal = new Refusal(parser.here(), "this is nested too deeply");
    } else if (error instanceof Refusal) refusal = error;
    else throw error;
  }
  const seen = new Set<number>();
  for (const { token, message, name } of parser.errors) {
    if (refusal && name === "NotAllInputParsedException") continue;
    const unclosed = token.tokenType === EOF && unclosedBrace(tokens);
    const span = spanOf(source, unclosed || token);
    const lineStart = source.text.lastIndexOf("\n", span.start - 1);
    const explained = seen.has(span.start) ||
      unreadable.some(({ start }) => start > lineStart && start <= span.start);
    seen.add(span.start);
    if (explained) continue;
    diagnostics.push(
      unclosed
        ? { severity: "error", message: "this '{' is never closed", span }
        : { severity: "error", message, span, hint: slipAt(span) },
    );
  }
  if (refusal) return refuse(refusal);
  return { tree: result, units: parser.units, tokens: tokens.length };
}

function unclosedBrace(tokens: readonly IToken[]): IToken | undefined {
  const open: IToken[] = [];
  for (const token of tokens) {
    if (token.tokenType === t.LeftBrace) open.push(token);
    if (token.tokenType === t.RightBrace) open.pop();
  }
  return open.at(-1);
}

function spanOf(source: Source, token: IToken): Span {
  const start = token.tokenType === EOF
    ? source.text.trimEnd().length
    : token.startOffset;
  return { source, start, end: start + token.image.length };
}

/** What was read, and every unit that it mentions. */
export interface Parsed<T> {
  /** Absent if the text is past a limit. */
  readonly tree?: T;
  readonly tokens: number;
  readonly units: readonly UnitFactor[];
}

/** Parses a file. A line with an error is reported and left as `broken`. `room` is for tokens. */
export function parse(
  source: Source,
  diagnostics: Diagnostic[],
  room?: number,
): Parsed<Statement[]> {
  return run(source, diagnostics, (parser) => parser.file(), room);
}

/** Parses `name = value`, as given to `--set`. */
export function parseAssignment(
  source: Source,
  diagnostics: Diagnostic[],
): Parsed<readonly [target: Expression, value: Expression] | undefined> {
  return run(source, diagnostics, (parser) => parser.assignment());
}
