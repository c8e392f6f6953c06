import { EXPORT_AGAIN, type Fail, failAt } from "../fail.ts";
import type { Scanner } from "../scanner.ts";

/** The numbers of a section, which are the same in ASCII and binary files. */
export interface Values {
  readonly binary: boolean;
  readonly fail: Fail;
  int(wanted: string): number;
  /** A count or tag: `size_t` in format 4.1, and `int` in 2.2. */
  size(wanted: string): number;
  real(wanted: string): number;
  /** Brackets values that text has on one line, so that a fault shows there. */
  startLine(): void;
  endLine(what: string): void;
}

export class TextValues implements Values {
  readonly binary = false;
  readonly fail: Fail;
  readonly #scanner: Scanner;
  /** How many values the line has given; -1 where lines do not matter. */
  #onLine = -1;

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
    this.fail = scanner.fail;
  }

  int(wanted: string): number {
    const value = this.real(wanted);
    if (!Number.isSafeInteger(value)) {
      this.#scanner.unexpected(String(value), wanted);
    }
    return value;
  }

  size(wanted: string): number {
    this.#stayOnLine(wanted);
    return this.#scanner.count(wanted);
  }

  real(wanted: string): number {
    this.#stayOnLine(wanted);
    return this.#scanner.number(wanted);
  }

  startLine(): void {
    this.#onLine = 0;
  }

  endLine(what: string): void {
    if (!this.#scanner.atLineEnd()) {
      this.fail(
        `the line has more than the ${this.#onLine} values of ${what}; correct it, or a count before it`,
      );
    }
    this.#onLine = -1;
  }

  #stayOnLine(wanted: string): void {
    if (this.#onLine < 0 || this.#onLine++ === 0) return;
    if (this.#scanner.atLineEnd()) {
      this.fail(
        `the line ends before ${wanted}; check that the file is complete and its counts are right`,
      );
    }
  }
}

export class BinaryValues implements Values {
  readonly binary = true;
  readonly fail: Fail;
  readonly #scanner: Scanner;
  readonly #view: DataView;
  readonly #sizeBytes: number;
  readonly #littleEndian: boolean = true;

  /** The scanner is at the integer 1 that shows the byte order. */
  constructor(scanner: Scanner, sizeBytes: number) {
    const { buffer, byteOffset, byteLength } = scanner.bytes;
    this.fail = failAt(scanner.file);
    this.#scanner = scanner;
    this.#view = new DataView(buffer, byteOffset, byteLength);
    this.#sizeBytes = sizeBytes;
    const one = this.int("the mark of the byte order");
    if (one !== 1 && one !== 1 << 24) {
      this.fail(
        `the file says it is binary but has no mark of its byte order; ${EXPORT_AGAIN}`,
      );
    }
    this.#littleEndian = one === 1;
  }

  int(wanted: string): number {
    return this.#view.getInt32(this.#pass(4, wanted), this.#littleEndian);
  }

  size(wanted: string): number {
    const at = this.#pass(this.#sizeBytes, wanted);
    const little = this.#littleEndian;
    const first = this.#view.getUint32(at, little);
    if (this.#sizeBytes === 4) return first;
    const second = this.#view.getUint32(at + 4, little);
    return little ? first + 2 ** 32 * second : 2 ** 32 * first + second;
  }

  real(wanted: string): number {
    return this.#view.getFloat64(this.#pass(8, wanted), this.#littleEndian);
  }

  startLine(): void {}

  endLine(): void {}

  #pass(length: number, wanted: string): number {
    const at = this.#scanner.position;
    if (at + length > this.#view.byteLength) {
      this.fail(`the binary data end before ${wanted}; ${EXPORT_AGAIN}`);
    }
    this.#scanner.position += length;
    return at;
  }
}
