/** A model file. `file` is the name that messages show. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

/** The characters from `start` up to, and without, `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Where a span starts, counted from 1, and its line on either side of that place. */
export interface Position {
  readonly line: number;
  readonly column: number;
  readonly before: string;
  readonly after: string;
}

export function spanning(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

const LINE_STARTS = new WeakMap<Source, number[]>();

function lineStartsOf(source: Source): number[] {
  const known = LINE_STARTS.get(source);
  if (known) return known;
  const starts = [0];
  for (let at = 0; (at = source.text.indexOf("\n", at) + 1) > 0;) {
    starts.push(at);
  }
  LINE_STARTS.set(source, starts);
  return starts;
}

export function positionOf({ source, start }: Span): Position {
  const starts = lineStartsOf(source);
  let [line, beyond] = [1, starts.length + 1];
  while (beyond - line > 1) {
    const middle = (line + beyond) >> 1;
    if (starts[middle - 1] <= start) line = middle;
    else beyond = middle;
  }
  const { text } = source;
  const before = text.slice(starts[line - 1], start);
  return {
    line,
    column: before.replace(/[\u{10000}-\u{10ffff}]/gu, "_").length + 1,
    before,
    after: text.slice(start, (starts[line] ?? text.length + 1) - 1),
  };
}
