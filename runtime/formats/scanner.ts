import { InputError } from "../input_error.ts";
import { excerpt } from "./excerpt.ts";
import type { Fail } from "./fail.ts";

const LF = 10;
const CR = 13;
const ZERO = 48;
const LONGEST_TEXT = 1024;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const NOT_FINITE = /^[+-]?(nan|inf|infinity)$/i;
const DECODER = new TextDecoder();

/** Walks through a file that mixes words, numbers and binary blocks. */
export class Scanner {
  position = 0;
  /** Where the item last read began: a fault is reported on that line. */
  #mark = 0;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
    readonly firstLine = 1,
  ) {}

  readonly fail: Fail = (reason: string): never => {
    let line = this.firstLine;
    for (let i = 0; i < this.#mark; i++) {
      const byte = this.bytes[i];
      if (byte === LF || (byte === CR && this.bytes[i + 1] !== LF)) line++;
    }
    throw new InputError(reason, this.file, line);
  };

  /** A second scanner at the same place, to come back to a block later. */
  fork(): Scanner {
    const copy = new Scanner(this.bytes, this.file, this.firstLine);
    copy.position = copy.#mark = this.position;
    return copy;
  }

  /** The next word, or "" at the end of the file. */
  word(): string {
    return this.#text(this.#passWord());
  }

  peek(): string {
    return this.fork().word();
  }

  expect(word: string): void {
    const found = this.word();
    if (found.toLowerCase() !== word.toLowerCase()) {
      this.unexpected(found, word);
    }
  }

  unexpected(found: string, wanted: string): never {
    return this.fail(
      found === ""
        ? `the data end before ${wanted}; check that the file is complete and its counts are right`
        : `expected ${wanted} but found ${excerpt(found)}; ` +
          "correct it, or the count of the values before it",
    );
  }

  number(wanted: string): number {
    const start = this.#passWord();
    // Nearly all values are short runs of digits, and need no string.
    let value = 0;
    let i = start;
    for (; i < this.position && i < start + 15; i++) {
      const digit = this.bytes[i] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = 10 * value + digit;
    }
    if (i === this.position && i > start) return value;
    const word = this.#text(start);
    if (NUMBER.test(word)) return Number(word);
    return NOT_FINITE.test(word) ? NaN : this.unexpected(word, wanted);
  }

  finiteNumbers(count: number, wanted: string): number[] {
    const values: number[] = [];
    while (values.length < count) {
      values.push(this.number(wanted));
      if (!Number.isFinite(values.at(-1))) this.#refuseLast(wanted);
    }
    return values;
  }

  count(wanted: string): number {
    const value = this.number(wanted);
    if (!Number.isSafeInteger(value) || value < 0) this.#refuseLast(wanted);
    return value;
  }

  /** Refuses a count of words that cannot fit, before room is made for them. */
  requireWords(count: number, wanted: string): void {
    if (2 * count - 1 > this.bytes.length - this.position) {
      this.unexpected("", wanted);
    }
  }

  /** The rest of the line, trimmed. Binary data start right after its end. */
  restOfLine(): string {
    const { bytes } = this;
    const start = this.position;
    while (
      this.position < bytes.length && bytes[this.position] !== LF &&
      bytes[this.position] !== CR
    ) this.position++;
    const text = this.#text(start).trim();
    if (bytes[this.position] === CR) this.position++;
    if (bytes[this.position] === LF) this.position++;
    return text;
  }

  /** Whether the line has no more words. */
  atLineEnd(): boolean {
    const { bytes } = this;
    for (let at = this.position; at < bytes.length; at++) {
      if (bytes[at] === LF || bytes[at] === CR) return true;
      if (!isSpace(bytes[at])) return false;
    }
    return true;
  }

  take(length: number, wanted: string): Uint8Array {
    if (length > this.bytes.length - this.position) this.unexpected("", wanted);
    return this.bytes.subarray(this.position, this.position += length);
  }

  #passWord(): number {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && isSpace(bytes[at])) at++;
    const start = at;
    while (at < bytes.length && !isSpace(bytes[at])) at++;
    if (at > start) this.#mark = start;
    this.position = at;
    return start;
  }

  #text(start: number): string {
    const end = Math.min(this.position, start + LONGEST_TEXT);
    return DECODER.decode(this.bytes.subarray(start, end));
  }

  #refuseLast(wanted: string): never {
    return this.unexpected(this.#text(this.#mark), wanted);
  }
}

/** With the Ctrl-Z that ends a DOS file. */
export function isSpace(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= CR) || byte === 26;
}
