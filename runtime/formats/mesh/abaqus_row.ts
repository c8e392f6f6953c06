import { InputError } from "../../input_error.ts";
import { excerpt } from "../excerpt.ts";
import { respell } from "../respell.ts";

export interface Source {
  readonly text: string;
  readonly file: string;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const LABEL = /^\+?\d{1,15}$/;

export function isLabel(field: string): boolean {
  return LABEL.test(field);
}

/** Quotes only protect spaces and commas, as in "Part A-1"."Top face". */
export function unquoted(field: string): string {
  return field.replaceAll('"', "");
}

/** A line of an Abaqus file, split at its commas. */
export class Row {
  /** Trimmed, and without empty ones at the end. */
  readonly fields: string[];

  constructor(
    readonly source: Source,
    readonly start: number,
    readonly end: number,
  ) {
    const line = source.text.slice(start, end);
    const fields = line.includes('"') ? splitQuoted(line) : line.split(",");
    for (let i = 0; i < fields.length; i++) fields[i] = fields[i].trim();
    while (fields.at(-1) === "") fields.pop();
    this.fields = fields;
  }

  fail(reason: string): never {
    const { text, file } = this.source;
    let line = 1;
    for (let i = 0; i < this.start; i++) if (text[i] === "\n") line++;
    throw new InputError(reason, file, line);
  }

  label(place: number, wanted: string): number {
    const field = this.fields[place] ?? "";
    return isLabel(field) ? Number(field) : this.#refuse(field, wanted);
  }

  /** An empty field is zero. */
  real(place: number, wanted: string): number {
    const field = this.fields[place] || "0";
    const value = parse(field) ?? parse(respell(field)) ?? NaN;
    if (Number.isFinite(value)) return value;
    return this.#refuse(field, `a finite number for ${wanted}`);
  }

  /** Three numbers, from this place on. */
  vector(place: number, wanted: string): number[] {
    return [0, 1, 2].map((axis) => this.real(place + axis, wanted));
  }

  #refuse(field: string, wanted: string): never {
    const found = field === "" ? "nothing" : excerpt(field);
    const fix = /\S[\s;]+\S/.test(field)
      ? "separate the values with commas"
      : "correct it";
    return this.fail(`expected ${wanted} but found ${found}; ${fix}`);
  }
}

function parse(text: string): number | undefined {
  return NUMBER.test(text) ? Number(text) : undefined;
}

function splitQuoted(line: string): string[] {
  const fields = [""];
  let quoted = false;
  for (const character of line) {
    if (character === '"') quoted = !quoted;
    if (character === "," && !quoted) fields.push("");
    else fields[fields.length - 1] += character;
  }
  return fields;
}
