import {
  EOF,
  type IOrAlt,
  type IParserErrorMessageProvider,
  isRecognitionException,
} from "chevrotain";
import { MOST } from "../limits.ts";
import { TOO_MANY_ERRORS } from "./diagnostic.ts";
import { ExpressionParser, Refusal } from "./expression_parser.ts";
import type { Span } from "./source.ts";
import * as t from "./tokens.ts";
import type {
  Clause,
  Expression,
  Interval,
  Statement,
  StatementBody,
  Word,
} from "./tree.ts";

type Rule<T> = () => T;

/** The grammar of statements. Which belong where is the checker's business. */
export class StatementParser extends ExpressionParser {
  /** The name that the statement being read declares. */
  private declaring?: Word;
  /** The number of blocks that are open. */
  private depth = 0;

  constructor(errorMessageProvider: IParserErrorMessageProvider) {
    // Chevrotain's own recovery guesses at missing or surplus tokens, which lets
    // the checker complain about text nobody wrote. `statement` recovers instead.
    super({
      maxLookahead: 1,
      skipValidations: true,
      errorMessageProvider,
    });
    this.performSelfAnalysis();
  }

  readonly file: Rule<Statement[]> = this.part("file", () => {
    this.depth = 0;
    return this.SUBRULE(this.statements);
  });

  readonly assignment: Rule<[Expression, Expression] | undefined> = this.part(
    "assignment",
    (): [
      Expression,
      Expression,
    ] => [this.SUBRULE(this.expression), this.assigned(1)],
  );

  private readonly statements: Rule<Statement[]> = this.part("lines", () => {
    const lines: Statement[] = [];
    const read = (index: number): void => {
      const start = this.here();
      const body = this.subrule(index, this.statement);
      this.ACTION(() => {
        if (!body) return;
        lines.push({ ...body, span: this.since(start), doc: docAbove(start) });
      });
    };
    read(0);
    this.MANY(() => {
      this.CONSUME(t.End);
      read(1);
    });
    return lines;
  });

  private readonly block: Rule<Statement[]> = this.part("block", () => {
    this.CONSUME(t.LeftBrace);
    this.depth++;
    const body = this.nested(0, this.statements);
    this.depth--;
    this.CONSUME(t.RightBrace);
    return body;
  });

  private atEnd(): boolean {
    const { tokenType } = this.LA(1);
    return [t.LineBreak, t.Semicolon, EOF].includes(tokenType) ||
      tokenType === t.RightBrace && this.depth > 0;
  }

  private readonly statement: Rule<StatementBody | undefined> = this.part(
    "statement",
    () => {
      const outer = this.declaring;
      this.declaring = undefined;
      let body: StatementBody | undefined;
      try {
        body = this.OPTION(() => this.SUBRULE(this.anyStatement));
        this.ACTION(() => this.atEnd() || this.CONSUME(t.End));
        return body;
      } catch (error) {
        if (!isRecognitionException(error as Error)) throw error;
        this.skipStatement();
        if (this.errors.length > MOST.errors) {
          throw new Refusal(this.here(), TOO_MANY_ERRORS);
        }
        // Whatever follows its '}', a block is complete.
        if (body?.kind === "material" || body?.kind === "study") return body;
        return { kind: "broken", name: this.declaring };
      } finally {
        this.declaring = outer;
      }
    },
  );

  /** Drops the rest of a statement, with any block that it has. */
  private skipStatement(): void {
    let open = 0;
    while (open > 0 ? this.LA(1).tokenType !== EOF : !this.atEnd()) {
      if (this.LA(1).tokenType === t.LeftBrace) open++;
      if (this.LA(1).tokenType === t.RightBrace) open = Math.max(0, open - 1);
      this.SKIP_TOKEN();
    }
  }

  private name(index: number): Word {
    return this.declaring = this.word(index);
  }

  private assigned(index: number): Expression {
    this.consume(index, t.Equals);
    return this.subrule(index, this.expression);
  }

  private readonly keywords: Readonly<Record<string, Rule<StatementBody>>> = {
    use: () => {
      const token = this.CONSUME(t.Text);
      // Bundles record a path in this spelling.
      const text = token.image.slice(1, -1).normalize("NFC")
        .replaceAll("\u00b5", "\u03bc");
      return { kind: "use", path: { text, span: this.spanOf(token) } };
    },
    param: () => this.parameter("param"),
    shape: () => this.parameter("shape"),
    let: () => ({ kind: "let", name: this.name(1), value: this.assigned(0) }),
    output: () => ({
      kind: "output",
      name: this.name(1),
      value: this.assigned(0),
    }),
    fn: () => {
      const name = this.name(1);
      const params: Word[] = [];
      this.CONSUME(t.LeftParen);
      this.MANY_SEP({ SEP: t.Comma, DEF: () => params.push(this.word(2)) });
      this.CONSUME(t.RightParen);
      return { kind: "fn", name, params, body: this.assigned(0) };
    },
    material: () => ({
      kind: "material",
      name: this.name(1),
      body: this.SUBRULE(this.block),
    }),
    study: () => {
      const name = this.word(1);
      this.CONSUME(t.Colon);
      const type = this.word(2);
      return { kind: "study", name, type, body: this.SUBRULE(this.block) };
    },
    energy: () => ({ kind: "energy", value: this.SUBRULE(this.expression) }),
    dissipation: () => ({
      kind: "dissipation",
      value: this.SUBRULE(this.expression),
    }),
    require: () => ({ kind: "require", value: this.SUBRULE(this.expression) }),
    evolve: () => ({
      kind: "evolve",
      target: this.SUBRULE(this.expression),
      value: this.assigned(1),
    }),
    well: () => {
      this.declaring = { text: "wells", span: this.here() };
      const name = this.word(1);
      this.CONSUME(t.Colon);
      const entries = this.SUBRULE(this.arguments);
      const under = this.after(2, "under", () => this.word(3));
      return { kind: "well", name, entries, under };
    },
    state: () => this.variable("state"),
    field: () => this.variable("field"),
    expect: () => this.expectation(),
  };

  private readonly keywordRules: IOrAlt<StatementBody>[] = Object.entries(
    this.keywords,
  ).map(([keyword, rest]) => {
    const rule = this.part(keyword, () => (this.CONSUME(t.Name), rest()));
    return {
      // In a study, `material Name` chooses a material and has no block.
      GATE: () =>
        this.at(keyword) &&
        (keyword !== "material" || this.LA(3).tokenType === t.LeftBrace),
      ALT: () => this.SUBRULE(rule),
    };
  });

  private readonly anyStatement: Rule<StatementBody> = this.part(
    "anyStatement",
    () =>
      this.OR([...this.keywordRules, {
        ALT: () => this.SUBRULE(this.setting),
      }]),
  );

  private parameter(kind: "param" | "shape"): StatementBody {
    return {
      kind,
      name: this.name(1),
      value: this.assigned(0),
      range: this.after(2, "in", () => this.SUBRULE(this.interval)),
    };
  }

  private variable(kind: "state" | "field"): StatementBody {
    const name = this.name(1);
    this.CONSUME(t.Colon);
    const type = this.word(2);
    const count = this.OPTION(() => {
      this.CONSUME(t.LeftBracket);
      const count = this.SUBRULE(this.expression);
      this.CONSUME(t.RightBracket);
      return count;
    });
    const conserved = this.after(3, "conserved", () => true) ?? false;
    const early = this.after(4, "in", () => this.SUBRULE(this.interval));
    const initial = this.OPTION1(() => this.assigned(1));
    const range = early && !this.RECORDING_PHASE
      ? early
      : this.after(5, "in", () => this.SUBRULE2(this.interval));
    return { kind, name, type, count, conserved, initial, range };
  }

  private expectation(): StatementBody {
    const name = this.word(1);
    const value = this.assigned(0);
    let step: Expression | undefined;
    let within: Expression | undefined;
    let absolute = false;
    this.MANY({
      GATE: () =>
        this.at("at") && this.at("step", 2) && !step ||
        this.at("within") && !within,
      DEF: () => {
        const isStep = this.word(2).text === "at";
        this.ACTION(() => isStep && this.SKIP_TOKEN());
        const argument = this.SUBRULE2(this.expression);
        if (isStep) step = argument;
        else within = argument;
        absolute ||= this.after(3, "absolute", () => true) ?? false;
      },
    });
    return { kind: "expect", name, value, step, within, absolute };
  }

  private readonly interval: Rule<Interval> = this.part("interval", () => {
    const start = this.here();
    const lowerOpen = this.CONSUME(t.Opening).image === "(";
    const lower = this.SUBRULE(this.expression);
    this.CONSUME(t.Comma);
    const upper = this.SUBRULE2(this.expression);
    const upperOpen = this.CONSUME(t.Closing).image === ")";
    return { lower, upper, lowerOpen, upperOpen, span: this.since(start) };
  });

  private readonly setting: Rule<StatementBody> = this.part("setting", () => {
    const word = this.word(0);
    const args = this.OPTION({
      GATE: () => !(word.text === "save" && this.at("every")),
      DEF: () => this.SUBRULE(this.expressions),
    }) ?? [];
    const assigned = this.OPTION2(() => ({
      ramp: this.OR([
        { ALT: () => (this.CONSUME(t.Arrow), true) },
        { ALT: () => (this.CONSUME(t.Equals), false) },
      ]),
      value: this.SUBRULE(this.expression),
    }));
    const clauses: Clause[] = [];
    this.MANY(() => {
      clauses.push({
        word: this.word(1),
        args: this.OPTION3(() => this.SUBRULE2(this.expressions)) ?? [],
      });
    });
    const body = this.OPTION4(() => this.SUBRULE(this.block));
    return { kind: "setting", word, args, assigned, clauses, body };
  });
}

/** The text of the `##` lines right above a statement that starts its line. */
function docAbove({ source: { text }, start }: Span): string {
  const lines: string[] = [];
  let end = start;
  while (text[end - 1] === " " || text[end - 1] === "\t") end--;
  while (end > 1 && text[--end] === "\n") {
    const begin = text.lastIndexOf("\n", end - 1) + 1;
    const line = text.slice(begin, end).trim();
    if (!line.startsWith("##")) break;
    lines.push(line.slice(2).trim());
    end = begin;
  }
  return lines.reverse().join("\n");
}
