import { BUILT_INS } from "../check/built_in/mod.ts";
import { BODY_WORDS } from "../check/study/body/body.ts";
import { CELL_WORDS } from "../check/study/cell.ts";
import { FIT_WORDS } from "../check/study/fit.ts";
import { PROVENANCE_WORDS } from "../provenance.ts";

/** The values that need no declaration. */
export const BUILT_IN_VALUES: ReadonlyMap<string, string> = new Map([
  ["I", "The identity."],
  ["pi", "The number π."],
  ["inf", "Infinity, for the end of a range."],
  ["eps", "The small strain."],
  ["F", "The deformation gradient."],
  ["efield", "The electric field."],
  ["dfield", "The electric displacement."],
  ["t", "The time since the study began."],
  ["x", "The position."],
  ["wells", "The list of the material's wells."],
]);

export function builtInSignature(name: string): string | undefined {
  const parameters = BUILT_INS.get(name)?.parameters;
  return parameters && `${name}(${parameters.join(", ")})`;
}

const words = (text: string): string[] => text.split(" ");

const IN_STUDY = words(
  "dimension load repeat tolerance measure orientation initial expect let",
);

export const STATE_TYPES = words("scalar vector tensor symmetric deviatoric");

export const STUDY_WORDS: ReadonlyMap<string, readonly string[]> = new Map([
  ["point", ["material", ...IN_STUDY]],
  ["cell", [...CELL_WORDS, ...IN_STUDY]],
  ["body", [...BODY_WORDS, ...IN_STUDY]],
  ["fit", FIT_WORDS],
  ["envelope", ["material", "method", "start", ...IN_STUDY]],
]);

export const TOP_WORDS = [
  ...words("use param let fn material study"),
  ...PROVENANCE_WORDS,
];

export const MATERIAL_WORDS = words(
  "param let fn state field well energy dissipation evolve require output",
);

export const LOAD_WORDS = words("steps duration others table");

export const CURVE_WORDS = words("table control measured others");

export const AFTER_VALUE = words(
  "then else and or for in under where within absolute at on",
);
