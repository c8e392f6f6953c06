import type { Diagnostic } from "./diagnostic.ts";
import type { Source, Span } from "./source.ts";

/** A slip is known by the text of its line before the error, and from there on. */
type Slip = readonly [before: RegExp, from: RegExp, hint: string];

const ANY = /(?:)/;
const OPERAND = /[\p{L}\p{N})\]']\s*$/u;

export const SUPERSCRIPT = /[⁰¹²³⁴-⁹⁺⁻]/;

/** Habits from other languages and from paper. The first that fits is meant. */
const SLIPS: readonly Slip[] = [
  [/\*$/, /^\*/, "a power is written with '^'"],
  [ANY, new RegExp(`^${SUPERSCRIPT.source}`), "a power is written with '^'"],
  [
    /\d\s*\[[^\]]*\p{L}$/u,
    /^[-−–]\d/,
    "a power is written with '^', as in [m^-3]",
  ],
  [
    /[\d.][\u00ad\u200b-\u200f\u2060\ufeff]+$/,
    /^[\d.]/,
    "an invisible character splits this number; type it again",
  ],
  [/\d\s$/, /^\d{3}(?!\d)/, "write the digits of a number without spaces"],
  [ANY, /^[—―]/, "a minus is written '-'"],
  [ANY, /^[\v\u0085\u2028\u2029]/, "replace it by an ordinary line break"],
  [/(^\s*|\/)$/, /^[/%]/, "a comment starts with '#'"],
  [ANY, /^(&|\||!(?!=))/, "conditions are joined by 'and', 'or' and 'not'"],
  [/^\s*$/, /^[*:^]/, "to go on, end the line above with this operator"],
  [/^\s*(energy|dissipation)\s*$/, /^=/, "leave out the '='"],
  [/\b(require|if|where)\s/, /^=(?!=)/, "a comparison is written '=='"],
  [/=$/, /^>/, "a ramp is written '->'"],
  [/\d$/, /^,\d/, "decimals follow a point, as in 0.3"],
  [/^\s*use\s+$/, ANY, 'a path goes in double quotes: use "file.mat"'],
  [/^\s*state\s+[^\s:]+\s*$/, ANY, "a state has a type, as in state p: scalar"],
  [/^\s*study\s+[^\s:]+\s*$/, /^\{/, "write study name: point { ... }"],
  [/^\s*study\s+[^\s:]+$/, /^-/, "a name has letters, digits and '_' only"],
  [/^\s*expect\s/, /^at\s/, "a step is named as in 'at step 2'"],
  [
    /\b(param|let|state|fn)\s+$/,
    /^(if|then|else|and|or|not)\b/,
    "this word is reserved",
  ],
  [ANY, /^for\s/, "a loop reads like sum(f for a in 1..3)"],
  [/\d\s+$/, /^1\s*\//, "a compound unit goes in brackets, as in 2 [1/s]"],
  [
    /(^|[^\p{L}\d_])[\d.]+\s*\p{L}+\s+$/u,
    /^\p{L}+\s*($|[#;}])/u,
    "a compound unit goes in brackets, as in 5 [MPa s]",
  ],
  [/^[^([]*$/, /^,/, "statements are separated by ';' or a line break"],
  [/^\s*(param|let|output)\s+[^\s=]+\s+$/, ANY, "an '=' follows the name"],
  [/^\s*well\s+[^\s:]+\s*$/, ANY, "write well Name: U = I, level = 0"],
  [OPERAND, /^[\p{L}\d(]/u, "is an operator or a comma missing before this?"],
  [ANY, /^[\u0080-\u00ff]/, "is the file saved as UTF-8?"],
];

/** What the author of a syntax error at `span` probably meant. */
export function slipAt({ source: { text }, start }: Span): string | undefined {
  const before = text.slice(Math.max(0, start - 200), start).split("\n").at(
    -1,
  )!;
  const [from] = text.slice(start, start + 200).split("\n");
  return SLIPS.find(([head, tail]) => head.test(before) && tail.test(from))
    ?.[2];
}

/** Comments and texts, to pass over them; then a power of ten whose exponent has dropped to the line. */
const FLAT_POWER = /#.*|"[^"\n]*"|[×·⋅]\s?10([−–]\d+|[1-9]\d?)(?![\d.^])/g;

/** Copied from a PDF, 2 × 10⁻³ becomes `2 × 10−3`, which is valid and 17. */
export function lostExponents(source: Source): Diagnostic[] {
  return source.text.matchAll(FLAT_POWER)
    .filter(([, exponent]) => exponent !== undefined)
    .map(({ 0: found, 1: exponent, index }): Diagnostic => ({
      severity: "warning",
      span: { source, start: index, end: index + found.length },
      message: "this is not read as a power of ten: is a superscript lost?",
      hint: `for a power write 10^${exponent}; for a plain product write '*'`,
    })).take(10).toArray();
}
