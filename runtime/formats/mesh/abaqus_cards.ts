import { InputError } from "../../input_error.ts";
import { excerpt } from "../excerpt.ts";
import { decodeText, MAX_TEXT_BYTES } from "../text.ts";
import { Row, type Source, unquoted } from "./abaqus_row.ts";

/** Fetches a file by the path that the deck gives; `file` names it in messages. */
export type Include = (
  relativePath: string,
) => { bytes: Uint8Array; file: string };

const MAX_INCLUDE_DEPTH = 16;
const MAX_INCLUDES = 10_000;
/** A keyword or comment, with the lines of options that follow a final comma. */
const STARRED_LINE =
  /^[^\S\n]*\*(?:\*.*|.*(?:(?<=,[ \t]*)\n[ \t]*(?=[a-z][\w ]*=|(?:generate|internal|unsorted)[ \t]*(?:,|$)).*)*)/gim;
/** The keywords that may have their data in a file of its own. */
const WITH_INPUT = ["NODE", "ELEMENT", "NSET", "ELSET"];

/** A keyword with its options and its data lines. */
export class Card {
  /** In capitals and without spaces, like the options' names. */
  readonly keyword: string;
  readonly options = new Map<string, string>();
  /** Comments and included files break the data into stretches. */
  readonly stretches: { source: Source; start: number; end: number }[] = [];

  constructor(readonly head: Row) {
    const plain = (name: string): string =>
      name.replace(/\s/g, "").toUpperCase();
    this.keyword = plain(head.fields[0].slice(1));
    for (const field of head.fields.slice(1)) {
      const [name, ...value] = field.split("=");
      this.options.set(plain(name), unquoted(value.join("=").trim()));
    }
  }

  required(option: string): string {
    return this.options.get(option) ||
      this.head.fail(`*${this.keyword} needs ${option}=; add it`);
  }

  /** Without blank lines. */
  *rows(): Generator<Row, undefined> {
    for (const { source, start, end } of this.stretches) {
      for (let at = start; at < end;) {
        const found = source.text.indexOf("\n", at);
        const row = new Row(source, at, found < 0 ? end : found);
        if (row.fields.length > 0) yield row;
        at = row.end + 1;
      }
    }
  }
}

/** The cards of a deck and of the files that it includes. */
export function readCards(deck: Source, include?: Include): Card[] {
  const cards: Card[] = [];
  let [includes, length] = [0, deck.text.length];
  const read = (source: Source, depth: number): void => {
    let start = 0;
    for (const match of source.text.matchAll(STARRED_LINE)) {
      cards.at(-1)?.stretches.push({ source, start, end: match.index });
      start = match.index + match[0].length;
      if (match[0].trimStart().startsWith("**")) continue;

      const card = new Card(new Row(source, match.index, start));
      const isInclude = card.keyword === "INCLUDE";
      if (!isInclude) cards.push(card);
      if (
        isInclude ||
        (WITH_INPUT.includes(card.keyword) && card.options.has("INPUT"))
      ) {
        if (depth === MAX_INCLUDE_DEPTH) {
          card.head.fail(
            `files include one another more than ${depth} deep; check that none includes itself`,
          );
        }
        const included = includedBy(card, include);
        length += included.text.length;
        if (++includes > MAX_INCLUDES || length > MAX_TEXT_BYTES) {
          card.head.fail(
            `the deck includes files more than ${MAX_INCLUDES} times, or has over 500 MiB with them; check that none is included again and again`,
          );
        }
        read(included, depth + 1);
      }
    }
    cards.at(-1)?.stretches.push({ source, start, end: source.text.length });
  };
  read(deck, 0);
  return cards;
}

function includedBy(card: Card, include?: Include): Source {
  const path = card.required("INPUT");
  const refuse = (cause: string): never =>
    card.head.fail(`cannot include ${excerpt(path)}: ${cause}`);
  if (include === undefined) {
    return refuse("other files cannot be read here; paste its lines in");
  }
  let found: ReturnType<Include>;
  try {
    found = include(path);
  } catch (error) {
    if (error instanceof InputError) return refuse(error.reason);
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    return refuse("there is no such file; check the path");
  }
  return { text: decodeText(found.bytes, found.file), file: found.file };
}
