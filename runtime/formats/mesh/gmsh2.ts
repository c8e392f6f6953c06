import type { Scanner } from "../scanner.ts";
import type { Draft } from "./draft.ts";
import type { ElementType } from "./element_type.ts";
import type { GmshContent } from "./gmsh_content.ts";
import { gmshType } from "./gmsh_types.ts";

/** The readers of the sections that are special to format 2.2. */
export function gmsh2Sections(
  content: GmshContent,
  scanner: Scanner,
): Record<string, () => void> {
  // It is text in binary files too.
  const count = (what: string): number => {
    const value = scanner.count(`the number of ${what}`);
    if (content.values.binary) scanner.restOfLine();
    return content.withinLimit(value, what);
  };
  const distinct = new DistinctElements(content.draft);
  return {
    $Nodes: () => readNodes(content, count("nodes"), false),
    $ParametricNodes: () => readNodes(content, count("nodes"), true),
    $Elements: () => readElements(content, count("elements"), distinct),
  };
}

function readNodes(
  content: GmshContent,
  count: number,
  parametric: boolean,
): void {
  const { values } = content;
  for (let i = 0; i < count; i++) {
    values.startLine();
    content.readNode(values.size("a node's number"));
    if (parametric) {
      const dimension = values.int("the dimension of a node's entity");
      values.int("a node's entity");
      // Nodes inside a volume have none.
      for (let k = 0; k < dimension % 3; k++) values.real("a node's parameter");
    }
    values.endLine("a node");
  }
}

function readElements(
  content: GmshContent,
  count: number,
  distinct: DistinctElements,
): void {
  const { values } = content;
  const readType = (): ElementType =>
    gmshType(values.int("an element's type"), values.fail);
  const readRest = (label: number, type: ElementType, tags: number): void => {
    const physical = tags > 0 ? values.int("an element's physical group") : 0;
    for (let k = 1; k < tags; k++) values.int("an element's tag");
    const nodes = content.readElementNodes(type, label);
    const element = distinct.findOrAdd(type, label, nodes);
    content.addToPhysical(type.dimension, physical, element);
  };

  for (let done = 0; done < count;) {
    if (values.binary) {
      const type = readType();
      const run = values.size("a number of elements");
      const tags = values.size("a number of tags");
      if ((done += run) > count) {
        values.fail(
          `$Elements holds more than the ${count} elements that it announces; correct the count`,
        );
      }
      for (let i = 0; i < run; i++) {
        readRest(values.size("an element's number"), type, tags);
      }
    } else {
      values.startLine();
      const label = values.size("an element's number");
      readRest(label, readType(), values.size("an element's number of tags"));
      done++;
    }
  }
}

/** An element is written once for each of its physical groups, under a new number and perhaps reversed. */
class DistinctElements {
  /** By a hash of the nodes that ignores their order; a taken key passes to the next. */
  readonly #byHash = new Map<number, number>();

  constructor(readonly draft: Draft) {}

  findOrAdd(type: ElementType, label: number, nodes: number[]): number {
    let key = 0;
    for (const node of nodes) key = (key + scramble(node + 1)) & 0x3fffffff;
    for (; this.#byHash.has(key); key++) {
      const element = this.#byHash.get(key)!;
      if (this.draft.blockOf[element].type !== type) continue;
      const others = this.draft.nodesOf(element);
      if (
        others.every((node) => nodes.includes(node)) &&
        nodes.every((node) => others.includes(node))
      ) return element;
    }
    const element = this.draft.addElement(type, label, nodes);
    this.#byHash.set(key, element);
    return element;
  }
}

function scramble(value: number): number {
  const once = Math.imul(value, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x9e3779b1);
  return twice ^ (twice >>> 15);
}
