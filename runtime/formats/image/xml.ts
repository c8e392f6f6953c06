import { XMLParser, XMLValidator } from "fast-xml-parser";
import { EXPORT_AGAIN, failAt } from "../fail.ts";

export interface XmlElement {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
  /** A DataArray's content as written, with any elements inside it. */
  readonly text: string;
  /** Where the element starts in the document. */
  readonly offset: number;
}

/** With `preserveOrder`, a node's one key is its tag, beside ":@" for attributes. */
type ParsedNode = Record<string | symbol, unknown>;

const METADATA = XMLParser.getMetaDataSymbol() as symbol;
const PARSER = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: "",
  parseTagValue: false,
  captureMetaData: true,
  htmlEntities: true,
  // Otherwise the parser gathers megabytes of data one character at a time.
  stopNodes: ["*.DataArray"],
});

/** The top-level elements of a well-formed document. */
export function parseXml(text: string, file: string): XmlElement[] {
  const malformed = (cause: string, line?: number): never =>
    failAt(file, line)(
      `the XML is malformed or cut short (${
        cause.replace(/[\s\p{C}]+/gu, " ").slice(0, 120)
      }); ${EXPORT_AGAIN}`,
    );
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) malformed(verdict.err.msg, verdict.err.line);
  try {
    return elements(PARSER.parse(text));
  } catch (error) {
    return malformed((error as Error).message);
  }
}

function elements(nodes: readonly ParsedNode[]): XmlElement[] {
  return nodes.filter((node) => !("#text" in node)).map((node) => {
    const tag = Object.keys(node).find((key) => key !== ":@")!;
    const content = node[tag] as ParsedNode[];
    return {
      tag,
      attributes: (node[":@"] ?? {}) as XmlElement["attributes"],
      children: elements(content),
      text: String(content[0]?.["#text"] ?? ""),
      offset: (node[METADATA] as { startIndex?: number })?.startIndex ?? 0,
    };
  });
}
