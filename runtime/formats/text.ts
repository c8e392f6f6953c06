import { InputError } from "../input_error.ts";
import { binaryKind } from "./binary_kind.ts";
import { markedEncoding } from "./encoding.ts";

/** Just under the longest string that V8 can hold. */
export const MAX_TEXT_BYTES = 500 * 2 ** 20;
// deno-lint-ignore no-control-regex
const CONTROL_CHARACTER = /[\x00-\x08\x0e-\x1f]/;
const DOS_END_OF_FILE = "\x1a";

/** The text of a file, however it was saved, with every line ending as LF. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const kind = binaryKind(bytes);
  if (kind !== undefined) {
    const fix = kind.fix ?? "check the file's name";
    throw new InputError(`this is ${kind.name}, not text; ${fix}`, file);
  }
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new InputError(
      "the file has more than 500 MiB of text; shorten it or use a binary format",
      file,
    );
  }
  let text = decode(bytes, file).replace(/\r\n?/g, "\n");
  if (text.endsWith(DOS_END_OF_FILE)) text = text.slice(0, -1);

  const at = text.search(CONTROL_CHARACTER);
  if (at >= 0) {
    const code = text.charCodeAt(at).toString(16).padStart(2, "0");
    throw new InputError(
      `this is a binary file, not text: it holds the control character 0x${code}; save it as plain text`,
      file,
      text.slice(0, at).split("\n").length,
    );
  }
  return text;
}

/** For readers that work on bytes, since their text may be followed by binary data. */
export function withoutTextMarks(bytes: Uint8Array, file: string): Uint8Array {
  const encoding = markedEncoding(bytes.subarray(0, 16));
  if (encoding === undefined || binaryKind(bytes) !== undefined) return bytes;
  if (encoding === "utf-8") return bytes.subarray(3);
  return new TextEncoder().encode(decodeText(bytes, file));
}

/** UTF-8 if it is valid, and otherwise Windows-1252. */
export function decodeUnmarked(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function decode(bytes: Uint8Array, file: string): string {
  const marked = markedEncoding(bytes);
  if (marked === undefined) return decodeUnmarked(bytes);
  if (marked === "utf-32") {
    throw new InputError("the file is in UTF-32; save it as UTF-8", file);
  }
  try {
    return new TextDecoder(marked, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(
      `the file starts as ${marked.toUpperCase()} text but is binary, damaged or cut short; save it again as UTF-8`,
      file,
    );
  }
}
