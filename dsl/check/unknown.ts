import { suggest } from "../syntax/diagnostic.ts";
import { SUPERSCRIPT } from "../syntax/slips.ts";
import type { Span } from "../syntax/source.ts";
import type { Word } from "../syntax/tree.ts";
import { BUILT_INS } from "./built_in/mod.ts";
import { fail } from "./problems.ts";
import type { Scope } from "./scope.ts";
import { UNITS } from "./units.ts";

const ONLY_IN: ReadonlyMap<string, string> = new Map(Object.entries({
  eps: "a material; pass it to a function as an argument",
  F: "a material; pass it to a function as an argument",
  efield: "a material; pass it to a function as an argument",
  wells: "a material that has 'well' lines",
  t: "a material or the value of a load",
  x: "a material, a 'where' condition, or a body's loads and probes",
  grain: "a 'where' condition, in a cell that has 'grains'",
}));

/** What other languages call things, and how they are written here. */
const ELSEWHERE: ReadonlyMap<string, string> = new Map(Object.entries({
  ...{ ln: "log(x)", pow: "x^n", trace: "tr(A)", transpose: "A'" },
  ...{ inverse: "inv(A)", inner: "A : B", ddot: "A : B", eig: "eigvals(A)" },
  ...{ svd: "singvals(F)", len: "length(list)", range: "1..n" },
  ...{ eye: "I", Identity: "I", Id: "I", epsilon: "eps", ε: "eps" },
}));

function fromElsewhere(name: string): string | undefined {
  return ELSEWHERE.has(name) ? `write ${ELSEWHERE.get(name)}` : undefined;
}

export function functionNames(scope: Scope): string[] {
  return [...scope.names((s) => s.functions), ...BUILT_INS.keys()];
}

function hintForName(
  scope: Scope,
  name: string,
  { source, start }: Span,
): string | undefined {
  const known = [
    ...scope.names((s) => s.values),
    ...scope.names((s) => s.builtIn),
  ];
  const before = source.text.slice(Math.max(0, start - 20), start);
  const [, whole, indices] = /^(.+)_(\d\d?)$/.exec(name) ?? [];
  if (ONLY_IN.has(name)) return `'${name}' exists only in ${ONLY_IN.get(name)}`;
  if (functionNames(scope).includes(name)) {
    return `'${name}' is a function: write ${name}(...)`;
  }
  if (name === "T" && before.endsWith("^")) return "a transpose is written A'";
  if (/[ᵀʼʹ]$/.test(name)) return "a transpose is written A'";
  if (SUPERSCRIPT.test(name)) return "a power is written with '^'";
  // Papers have italic and bold letters of their own, such as 𝜇 and 𝐅.
  const plain = name.normalize("NFKC");
  if (known.includes(plain)) return `write it in plain letters: ${plain}`;
  if (known.includes(whole)) {
    return `write ${whole}[${[...indices].join(", ")}]`;
  }
  if (UNITS.has(name) && /\d\s*(\p{L}+\s*[/*]\s*|\/)$/u.test(before)) {
    return "a compound unit goes in brackets, as in 2 [m/s]";
  }
  return fromElsewhere(name) ?? suggest(name, known);
}

export function unknownName(scope: Scope, name: string, span: Span): never {
  return fail(span, `unknown name '${name}'`, hintForName(scope, name, span));
}

export function unknownFunction(scope: Scope, { text, span }: Word): never {
  return fail(
    span,
    `unknown function '${text}'`,
    scope.value(text)
      ? `'${text}' is a value: multiply with '*', or index with [ ]`
      : fromElsewhere(text) ?? suggest(text, functionNames(scope)),
  );
}
