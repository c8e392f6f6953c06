const GREEK = new Set([
  ..."alpha beta gamma delta epsilon zeta eta theta iota kappa".split(" "),
  ..."lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega".split(" "),
  ..."Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(" "),
]);

const SYMBOLS = new Map([["eps", "\\varepsilon"], ["inf", "\\infty"]]);

/** Any text, upright. No character of it reaches TeX as a command. */
export function texOfText(text: string): string {
  const inert = text.replace(
    /[^A-Za-z0-9 ]/gu,
    (character) => `{\\char${character.codePointAt(0)}}`,
  );
  return `\\text{${inert}}`;
}

function texOfWord(word: string): string {
  if (GREEK.has(word)) return `\\${word}`;
  if (/^(\d+|[A-Za-zα-ωΑ-Ω])$/.test(word)) return word;
  // Upright, so that the name `Fp` differs from the product of F and p.
  return SYMBOLS.get(word) ?? texOfText(word);
}

/** `mu` is μ, and `c11` and `tau_c` have subscripts. The result is one group. */
export function texOfName(name: string): string {
  const [, stem, index] = /^([^_]+)_([^_]+)$/.exec(name) ??
    /^([^_\d]+)(\d+)$/.exec(name) ?? [];
  return stem === undefined
    ? `{${texOfWord(name)}}`
    : `{${texOfWord(stem)}_{${texOfWord(index)}}}`;
}
