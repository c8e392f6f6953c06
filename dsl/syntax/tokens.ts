import { createToken, Lexer, type TokenType } from "chevrotain";

function token(
  label: string,
  pattern: RegExp,
  ...categories: TokenType[]
): TokenType {
  return createToken({ name: label, label, pattern, categories });
}

/** Tokens after which a statement cannot end, so that it goes on past a line break. */
export const Continuing = token("an operator", Lexer.NA);
export const Opening = token("'(' or '['", Lexer.NA);
export const Closing = token("')' or ']'", Lexer.NA);
export const Sign = token("'+' or '-'", Lexer.NA, Continuing);
export const End = token("the end of the line", Lexer.NA);
/** Characters that make no token. No rule accepts them. */
export const Unreadable = token("unreadable text", Lexer.NA);

// Soft hyphens and characters of no width, which pasted text has inside its words.
const NAME =
  /[\p{L}_](?:[\p{L}\p{M}\p{N}_\u00ad\u200b-\u200f\u2060\ufeff]*[\p{L}\p{M}\p{N}_])?/uy;
const INVISIBLE = /[\u00ad\u200b-\u200f\u2060\ufeff]/g;
const LIGATURE = /[\ufb00-\ufb06]/g;

/** Spellings that look alike, such as µ and μ, or ﬁ and fi, are one name. */
export function spelling(name: string): string {
  if (/^\w*$/.test(name)) return name;
  return name.replace(INVISIBLE, "")
    .replace(LIGATURE, (letters) => letters.normalize("NFKC"))
    .normalize("NFC").replaceAll("\u00b5", "\u03bc");
}

export const Name = createToken({
  name: "a name",
  label: "a name",
  line_breaks: false,
  pattern: (text: string, offset: number): RegExpExecArray | null => {
    NAME.lastIndex = offset;
    return NAME.exec(text);
  },
});

function reserved(word: string): TokenType {
  return createToken({
    name: `'${word}'`,
    label: `'${word}'`,
    pattern: word,
    longer_alt: Name,
    categories: [Continuing],
  });
}

export const If = reserved("if");
export const Then = reserved("then");
export const Else = reserved("else");
export const And = reserved("and");
export const Or = reserved("or");
export const Not = reserved("not");

export const LineBreak = token("a line break", /\n/, End);
export const Semicolon = token("';'", /;/, End);
// The look-ahead keeps `1..12` from being read as `1.` and `.12`.
export const Numeral = token(
  "a number",
  /(\d+(\.(?!\.)\d*)?|\.\d+)([eE][-+−–‐‑]?\d+)?/,
);
// Word processors curl quotes by the custom of their language, and often only one of two.
export const Text = token(
  "text in quotes",
  /"[^"\n]*"|“[^“”\n]*”|["“”„][^"“”„\n]*["“”]/,
);
export const Arrow = token("'->'", /->|→/, Continuing);
export const Comparison = token(
  "a comparison",
  /[<>=!]=|[<>≤≥⩽⩾≠]/,
  Continuing,
);
export const Equals = token("'='", /=/, Continuing);
export const Plus = token("'+'", /\+/, Sign);
export const Minus = token("'-'", /[-−–‐‑]/, Sign);
export const Times = token("'*'", /[*×·⋅∙∗]/, Continuing);
export const Slash = token("'/'", /[/∕⁄]/, Continuing);
export const Colon = token("':'", /[:∶]/, Continuing);
export const Caret = token("'^'", /\^/, Continuing);
export const Prime = token("a transpose", /['’′‘´]/);
export const Comma = token("','", /,/, Continuing);
export const Dots = token("'..'", /\.\./, Continuing);
export const Dot = token("'.'", /\./);
export const UnitSign = token("'%'", /%|°[CF]?/);
export const LeftParen = token("'('", /\(/, Opening);
export const RightParen = token("')'", /\)/, Closing);
export const LeftBracket = token("'['", /\[/, Opening);
export const RightBracket = token("']'", /\]/, Closing);
export const LeftBrace = token("'{'", /\{/);
export const RightBrace = token("'}'", /\}/);

const Blank = createToken({
  name: "blank",
  pattern:
    /[ \t\r\f\u00a0\u00ad\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff]+|#[^\n]*/,
  group: Lexer.SKIPPED,
});

/** In the order in which the lexer tries them. */
export const TOKENS: TokenType[] = [
  ...[Blank, LineBreak, Semicolon, Dots, Numeral, Text, Arrow, Comparison],
  ...[Equals, Plus, Minus, Times, Slash, Colon, Caret, Prime, Comma, Dot],
  ...[UnitSign, LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace],
  ...[RightBrace, If, Then, Else, And, Or, Not, Name],
  ...[Continuing, Opening, Closing, Sign, End, Unreadable],
];
