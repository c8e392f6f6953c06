import {
  EmbeddedActionsParser,
  type IOrAlt,
  type IParserConfig,
  type IToken,
  type TokenType,
} from "chevrotain";
import { MOST } from "../limits.ts";
import { type Source, type Span, spanning } from "./source.ts";
import * as t from "./tokens.ts";
import type { Argument, Expression, Loop, UnitFactor, Word } from "./tree.ts";

/** Words that may follow a number without being its unit. */
const NOT_UNITS = new Set([
  ...["for", "in", "under", "where", "within", "absolute", "at", "on"],
  ...["conserved", "cells", "hex", "tet", "quad", "tri", "crossed"],
  ...["below", "unknowns", "unit"],
]);

/** What typesetters print for an operator. */
const TYPESET: Readonly<Record<string, string>> = {
  "−": "-",
  "–": "-",
  "‐": "-",
  "‑": "-",
  "×": "*",
  "∙": "*",
  "∗": "*",
  "·": "*",
  "⋅": "*",
  "≤": "<=",
  "≥": ">=",
  "⩽": "<=",
  "⩾": ">=",
  "≠": "!=",
  "∕": "/",
  "⁄": "/",
  "∶": ":",
};

type Rule<T> = () => T;

/** Ends the reading of a file that is past a limit. */
export class Refusal extends Error {
  constructor(readonly span: Span, message: string) {
    super(message);
  }
}

/** The grammar of expressions, loosest binding first. */
export class ExpressionParser extends EmbeddedActionsParser {
  source: Source = { file: "", text: "" };
  /** Every unit read so far. */
  units: UnitFactor[] = [];
  /** The characters that stand twice in the tree, as the b of `a < b < c`. */
  doubled = 0;
  #nesting = 0;

  constructor(config: IParserConfig) {
    super(t.TOKENS, config);
  }

  /** `RULE`, typed by what the rule is declared to return. */
  protected part<T>(name: string, rule: Rule<T>): Rule<T> {
    return this.RULE(name, rule);
  }

  /** Reads what may hold its own kind. Every circle of rules passes through here. */
  protected nested<T>(index: number, rule: Rule<T>): T {
    if (this.#nesting > MOST.nesting) {
      throw new Refusal(
        this.here(),
        `this is nested too deeply: the limit is ${MOST.nesting} levels`,
      );
    }
    this.#nesting++;
    try {
      return this.subrule(index, rule);
    } finally {
      this.#nesting--;
    }
  }

  protected spanOf(token: IToken): Span {
    const start = token.startOffset;
    return { source: this.source, start, end: start + token.image.length };
  }

  /** The place of the next token; `since` later extends it over what was read. */
  here(): Span {
    return this.ACTION(() => this.spanOf(this.LA(1)));
  }

  protected since(start: Span): Span {
    return this.ACTION(() => spanning(start, this.spanOf(this.LA(0))));
  }

  protected word(index: number, type: TokenType = t.Name): Word {
    const token = this.consume(index, type);
    const span = this.spanOf(token);
    if (token.image.length > MOST.nameLength) {
      const message = `a name can have at most ${MOST.nameLength} characters`;
      throw new Refusal(span, message);
    }
    return { text: t.spelling(token.image), span };
  }

  protected at(keyword: string, ahead: number = 1): boolean {
    const token = this.LA(ahead);
    return token.tokenType === t.Name && t.spelling(token.image) === keyword;
  }

  /** Reads a contextual keyword and what follows it, if it is next. */
  protected after<T>(
    index: number,
    keyword: string,
    rest: Rule<T>,
  ): T | undefined {
    return this.option(index, {
      GATE: () => this.at(keyword),
      DEF: () => {
        this.consume(index, t.Name);
        return rest();
      },
    });
  }

  private binary(
    operator: string,
    left: Expression,
    right: Expression,
  ): Expression {
    const span = this.ACTION(() => spanning(left.span, right.span));
    operator = TYPESET[operator] ?? operator;
    return { kind: "binary", operator, left, right, span };
  }

  private leftToRight(
    operators: TokenType[],
    operand: Rule<Expression>,
  ): Expression {
    let left = this.SUBRULE(operand);
    this.MANY(() => {
      const { image } = this.OR(
        operators.map((type) => ({ ALT: () => this.CONSUME(type) })),
      );
      left = this.binary(image, left, this.SUBRULE2(operand));
    });
    return left;
  }

  readonly expression: Rule<Expression> = this.part(
    "expression",
    () => this.leftToRight([t.Or], this.conjunction),
  );

  private readonly conjunction: Rule<Expression> = this.part(
    "conjunction",
    () => this.leftToRight([t.And], this.negation),
  );

  private readonly negation: Rule<Expression> = this.part("negation", () => {
    const start = this.here();
    return this.OR<IOrAlt<Expression>[]>([{
      ALT: () => {
        this.CONSUME(t.Not);
        const operand = this.nested(0, this.negation);
        const span = this.since(start);
        return { kind: "unary", operator: "not", operand, span };
      },
    }, { ALT: () => this.SUBRULE(this.comparison) }]);
  });

  #repeat({ span }: Expression, doubledInside: number): void {
    this.doubled += span.end - span.start + doubledInside;
    if (this.doubled <= MOST.terms) return;
    throw new Refusal(span, "chains of comparisons are nested too deeply");
  }

  /** `a < b < c` means `a < b and b < c`. */
  private readonly comparison: Rule<Expression> = this.part(
    "comparison",
    () => {
      let left = this.SUBRULE(this.range);
      let whole: Expression | undefined;
      let before = 0;
      this.MANY(() => {
        const { image } = this.CONSUME(t.Comparison);
        this.ACTION(() => whole && this.#repeat(left, this.doubled - before));
        before = this.doubled;
        const right = this.SUBRULE2(this.range);
        const link = this.binary(image, left, right);
        whole = whole ? this.binary("and", whole, link) : link;
        left = right;
      });
      return whole ?? left;
    },
  );

  private readonly range: Rule<Expression> = this.part(
    "range",
    () => this.leftToRight([t.Dots], this.sum),
  );

  private readonly sum: Rule<Expression> = this.part(
    "sum",
    () => this.leftToRight([t.Sign], this.product),
  );

  private readonly product: Rule<Expression> = this.part(
    "product",
    () => this.leftToRight([t.Times, t.Slash, t.Colon], this.signed),
  );

  private readonly signed: Rule<Expression> = this.part("signed", () => {
    const start = this.here();
    return this.OR<IOrAlt<Expression>[]>([{
      ALT: () => {
        const { image } = this.CONSUME(t.Sign);
        const operand = this.nested(0, this.signed);
        if (image === "+") return operand;
        const span = this.since(start);
        return { kind: "unary", operator: "-", operand, span };
      },
    }, {
      ALT: () => {
        const base = this.nested(0, this.postfix);
        return this.OPTION(() => {
          this.CONSUME(t.Caret);
          return this.binary("^", base, this.nested(2, this.signed));
        }) ?? base;
      },
    }]);
  });

  private readonly postfix: Rule<Expression> = this.part("postfix", () => {
    const start = this.here();
    let target = this.SUBRULE(this.primary);
    this.MANY(() => {
      target = this.OR<IOrAlt<Expression>[]>([{
        ALT: () => {
          this.CONSUME(t.Prime);
          const span = this.since(start);
          return { kind: "unary", operator: "'", operand: target, span };
        },
      }, {
        ALT: () => {
          this.CONSUME(t.LeftBracket);
          const indices = this.SUBRULE(this.expressions);
          this.CONSUME(t.RightBracket);
          return { kind: "index", target, indices, span: this.since(start) };
        },
      }, {
        ALT: () => {
          this.CONSUME(t.Dot);
          const entry = this.word(0);
          return { kind: "member", target, entry, span: this.since(start) };
        },
      }]);
    });
    return target;
  });

  protected readonly expressions: Rule<Expression[]> = this.part(
    "expressions",
    () => {
      const items = [this.SUBRULE(this.expression)];
      this.MANY(() => {
        this.CONSUME(t.Comma);
        items.push(this.SUBRULE2(this.expression));
      });
      return items;
    },
  );

  private readonly primary: Rule<Expression> = this.part("primary", () => {
    const start = this.here();
    return this.OR<IOrAlt<Expression>[]>([
      { ALT: () => this.SUBRULE(this.quantity) },
      { ALT: () => this.SUBRULE(this.nameOrCall) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.SUBRULE(this.conditional) },
      {
        ALT: () => {
          const value = this.CONSUME(t.Text).image.slice(1, -1);
          return { kind: "text", value, span: start };
        },
      },
      {
        ALT: () => {
          this.CONSUME(t.LeftParen);
          const inner = this.SUBRULE(this.expression);
          this.CONSUME(t.RightParen);
          return { ...inner, span: this.since(start) };
        },
      },
    ]);
  });

  /** A chain of `else if` is read in a loop, and so is no nesting. */
  private readonly conditional: Rule<Expression> = this.part("if", () => {
    const branches: { start: Span; test: Expression; yes: Expression }[] = [];
    this.AT_LEAST_ONE(() => {
      const start = this.here();
      this.CONSUME(t.If);
      const test = this.SUBRULE(this.expression);
      this.CONSUME(t.Then);
      const yes = this.SUBRULE2(this.expression);
      this.CONSUME(t.Else);
      if (branches.push({ start, test, yes }) <= MOST.branches) return;
      const message =
        `a chain of 'else if' can have at most ${MOST.branches} conditions`;
      throw new Refusal(start, message);
    });
    return branches.reduceRight<Expression>(
      (no, { start, test, yes }) => ({
        kind: "if",
        test,
        yes,
        no,
        span: this.since(start),
      }),
      this.SUBRULE3(this.expression),
    );
  });

  private readonly nameOrCall: Rule<Expression> = this.part("call", () => {
    const callee = this.word(0);
    return this.OPTION((): Expression => {
      this.CONSUME(t.LeftParen);
      const args = this.OPTION2(() => this.SUBRULE(this.arguments)) ?? [];
      this.CONSUME(t.RightParen);
      return { kind: "call", callee, args, span: this.since(callee.span) };
    }) ?? { kind: "name", name: callee.text, span: callee.span };
  });

  protected readonly arguments: Rule<Argument[]> = this.part("args", () => {
    const args = [this.SUBRULE(this.argument)];
    this.MANY(() => {
      this.CONSUME(t.Comma);
      this.OPTION(() => args.push(this.SUBRULE2(this.argument)));
      if (args.length <= MOST.arguments) return;
      const message =
        `a call can have at most ${MOST.arguments} arguments; give a list`;
      throw new Refusal(this.here(), message);
    });
    return args;
  });

  private readonly argument: Rule<Argument> = this.part("argument", () => {
    const name = this.OPTION({
      GATE: () => this.LA(2).tokenType === t.Equals,
      DEF: () => {
        const name = this.word(0);
        this.CONSUME(t.Equals);
        return name;
      },
    });
    return { name, value: this.SUBRULE(this.each) };
  });

  /** An expression, or one for each value of some loops. */
  private readonly each: Rule<Expression> = this.part("each", () => {
    const start = this.here();
    const body = this.SUBRULE(this.expression);
    const loops: Loop[] = [];
    this.MANY({
      GATE: () => this.at("for") && this.at("in", 3),
      DEF: () => {
        this.CONSUME(t.Name);
        const name = this.word(1);
        this.CONSUME2(t.Name);
        loops.push({ name, over: this.SUBRULE2(this.expression) });
      },
    });
    if (loops.length === 0) return body;
    return { kind: "each", body, loops, span: this.since(start) };
  });

  private readonly list: Rule<Expression> = this.part("list", () => {
    const start = this.here();
    this.CONSUME(t.LeftBracket);
    const items = [this.SUBRULE(this.each)];
    this.MANY(() => {
      this.CONSUME(t.Comma);
      this.OPTION(() => items.push(this.SUBRULE2(this.each)));
    });
    this.CONSUME(t.RightBracket);
    const span = this.since(start);
    const [first] = items;
    // `[f for ...]` is that list, but `[[f for ...]]` has one row.
    const bare = items.length === 1 && first.kind === "each" &&
      first.span.start === first.body.span.start;
    return bare ? { ...first, span } : { kind: "list", items, span };
  });

  private number(index: number): number {
    const { image } = this.consume(index, t.Numeral);
    return Number(image.replace(/[−–‐‑]/, "-"));
  }

  private readonly quantity: Rule<Expression> = this.part("quantity", () => {
    const start = this.here();
    const value = this.number(0);
    const unit = this.OPTION({
      GATE: () => !NOT_UNITS.has(t.spelling(this.LA(1).image)),
      DEF: () =>
        this.OR<IOrAlt<UnitFactor[]>[]>([
          { ALT: () => [{ unit: this.word(0), power: 1 }] },
          { ALT: () => [{ unit: this.word(0, t.UnitSign), power: 1 }] },
          {
            ALT: () => {
              this.CONSUME(t.LeftBracket);
              const factors = this.SUBRULE(this.unit);
              this.CONSUME(t.RightBracket);
              return factors;
            },
          },
        ]),
    });
    this.ACTION(() => unit?.forEach((factor) => this.units.push(factor)));
    return { kind: "number", value, unit, span: this.since(start) };
  });

  /** Factors side by side bind tighter than `/`: `J/kg K` is J/(kg K). */
  private readonly unit: Rule<UnitFactor[]> = this.part("unit", () => {
    const factors: UnitFactor[] = [];
    let sign = 1;
    const read = (index: number): void => {
      const more = this.subrule(index, this.unitPower);
      this.ACTION(() => factors.push(...raised(more, sign)));
    };
    read(0);
    this.MANY(() => {
      this.OPTION(() => {
        sign = this.OR([
          { ALT: () => (this.CONSUME(t.Slash), -1) },
          { ALT: () => (this.CONSUME(t.Times), 1) },
        ]);
      });
      read(1);
    });
    return factors;
  });

  private readonly unitPower: Rule<UnitFactor[]> = this.part(
    "unitPower",
    () => {
      const factors = this.OR<IOrAlt<UnitFactor[]>[]>([
        { ALT: () => [{ unit: this.word(0), power: 1 }] },
        { ALT: () => [{ unit: this.word(0, t.UnitSign), power: 1 }] },
        { ALT: () => [{ unit: this.word(0, t.Numeral), power: 1 }] },
        {
          ALT: () => {
            this.CONSUME(t.LeftParen);
            const inner = this.nested(0, this.unit);
            this.CONSUME(t.RightParen);
            return inner;
          },
        },
      ]);
      const power = this.OPTION(() => {
        this.CONSUME(t.Caret);
        return this.SUBRULE(this.exponent);
      });
      return this.ACTION(() => raised(factors, power ?? 1));
    },
  );

  private readonly exponent: Rule<number> = this.part("exponent", () => {
    const sign = this.OPTION(() => this.CONSUME(t.Minus)) ? -1 : 1;
    const size = this.OR<IOrAlt<number>[]>([{ ALT: () => this.number(0) }, {
      ALT: () => {
        this.CONSUME(t.LeftParen);
        const above = this.nested(0, this.exponent);
        const below = this.OPTION2(() => {
          this.CONSUME(t.Slash);
          return this.number(1);
        });
        this.CONSUME(t.RightParen);
        return this.ACTION(() => above / (below ?? 1));
      },
    }]);
    return this.ACTION(() => sign * size);
  });
}

function raised(factors: readonly UnitFactor[], by: number): UnitFactor[] {
  return factors.map(({ unit, power }) => ({ unit, power: power * by }));
}
