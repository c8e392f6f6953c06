import type { Span } from "./source.ts";

/** A name as written, with its place. */
export interface Word {
  readonly text: string;
  readonly span: Span;
}

/** One factor of a unit: `m^2` in `[C/m^2]` has the power −2. */
export interface UnitFactor {
  readonly unit: Word;
  readonly power: number;
}

export interface Argument {
  readonly name?: Word;
  readonly value: Expression;
}

/** `for name in over` */
export interface Loop {
  readonly name: Word;
  readonly over: Expression;
}

type Located<T> = Readonly<T> & { readonly span: Span };

export type Expression = Located<
  | { kind: "number"; value: number; unit?: readonly UnitFactor[] }
  | { kind: "text"; value: string }
  | { kind: "name"; name: string }
  | { kind: "unary"; operator: "-" | "not" | "'"; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "if"; test: Expression; yes: Expression; no: Expression }
  | { kind: "index"; target: Expression; indices: readonly Expression[] }
  | { kind: "member"; target: Expression; entry: Word }
  | { kind: "call"; callee: Word; args: readonly Argument[] }
  | { kind: "list"; items: readonly Expression[] }
  | { kind: "each"; body: Expression; loops: readonly Loop[] }
>;

export type ExpressionOf<K> = Extract<Expression, { kind: K }>;

/** `in (lower, upper]` */
export interface Interval {
  readonly lower: Expression;
  readonly upper: Expression;
  readonly lowerOpen: boolean;
  readonly upperOpen: boolean;
  readonly span: Span;
}

/** A word and its arguments: `grid 8, 8`, `where x[1] < 0.5`. */
export interface Clause {
  readonly word: Word;
  readonly args: readonly Expression[];
}

export type StatementBody =
  | { kind: "use"; path: Word }
  | { kind: "param"; name: Word; value: Expression; range?: Interval }
  | { kind: "shape"; name: Word; value: Expression; range?: Interval }
  | { kind: "let" | "output"; name: Word; value: Expression }
  | { kind: "fn"; name: Word; params: readonly Word[]; body: Expression }
  | { kind: "material"; name: Word; body: readonly Statement[] }
  | { kind: "study"; name: Word; type: Word; body: readonly Statement[] }
  | { kind: "energy" | "dissipation" | "require"; value: Expression }
  | { kind: "evolve"; target: Expression; value: Expression }
  | { kind: "well"; name: Word; entries: readonly Argument[]; under?: Word }
  | {
    kind: "state" | "field";
    name: Word;
    type: Word;
    count?: Expression;
    conserved: boolean;
    initial?: Expression;
    range?: Interval;
  }
  | {
    kind: "expect";
    name: Word;
    value: Expression;
    step?: Expression;
    within?: Expression;
    absolute: boolean;
  }
  // The general form of a study's lines: `word args = value clauses { body }`.
  | {
    kind: "setting";
    word: Word;
    args: readonly Expression[];
    assigned?: { ramp: boolean; value: Expression };
    clauses: readonly Clause[];
    body?: readonly Statement[];
  }
  // A line with a syntax error. Its name, if read, silences follow-up errors.
  | { kind: "broken"; name?: Word };

/** `doc` is the text of the `##` lines above it. */
export type Statement = Located<StatementBody & { doc: string }>;

export type StatementOf<K> = Statement & { kind: K };
export type Setting = Extract<Statement, { kind: "setting" }>;
