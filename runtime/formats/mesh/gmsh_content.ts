import { Draft } from "./draft.ts";
import type { ElementType } from "./element_type.ts";
import type { Values } from "./gmsh_values.ts";
import { Numbering } from "./numbering.ts";

/** Entities and physical groups are numbered apart in each dimension. */
export function tagKey(dimension: number, tag: number): number {
  return 4 * tag + dimension;
}

/** Fewer than a `Map` can hold, and than fit on the heap. */
const MOST_ITEMS = 16_000_000;

/** Gathers the nodes, elements and physical groups of either format. */
export class GmshContent {
  readonly draft: Draft = new Draft();
  readonly #nodes = new Numbering();
  /** These two by `tagKey`. The names may come after the elements. */
  readonly #names = new Map<number, string>();
  readonly #members = new Map<number, number[]>();

  constructor(readonly values: Values, readonly fileBytes: number) {}

  /** A count that the file is too short for is left to show as a miscount, where the data end. */
  withinLimit(count: number, what: string): number {
    if (count <= MOST_ITEMS || count > this.fileBytes) return count;
    return this.values.fail(
      `the section announces ${count} ${what}, more than the limit of 16 million; coarsen the mesh`,
    );
  }

  /** Reads a node's three coordinates. */
  readNode(tag: number): void {
    const { values, draft } = this;
    const x = values.real("a node's x");
    const y = values.real("a node's y");
    const z = values.real("a node's z");
    if (!Number.isFinite(x) || !Number.isFinite(y) || !Number.isFinite(z)) {
      values.fail(
        `node ${tag} has a coordinate that is not finite; correct it, or mesh again`,
      );
    }
    const known = this.#nodes.get(tag);
    if (known === undefined) this.#nodes.add(tag, draft.addNode(x, y, z));
    else if ([x, y, z].some((c, i) => c !== draft.coordinates[3 * known + i])) {
      values.fail(`node ${tag} is defined at two places; renumber one of them`);
    }
  }

  node(tag: number): number | undefined {
    return this.#nodes.get(tag);
  }

  readElementNodes(type: ElementType, label: number): number[] {
    const nodes: number[] = [];
    while (nodes.length < type.nodeCount) {
      const tag = this.values.size("an element's node");
      nodes.push(
        this.node(tag) ?? this.values.fail(
          `element ${label} has node ${tag}, which is not defined; correct it, or add the node to $Nodes`,
        ),
      );
    }
    this.values.endLine("an element of this type");
    return nodes;
  }

  /** A negative tag only says that the group has the element reversed. */
  addToPhysical(dimension: number, tag: number, element: number): void {
    if (tag === 0) return;
    const key = tagKey(dimension, Math.abs(tag));
    const members = this.#members.get(key);
    if (members === undefined) this.#members.set(key, [element]);
    else members.push(element);
  }

  namePhysical(dimension: number, tag: number, name: string): void {
    if (name !== "") this.#names.set(tagKey(dimension, tag), name);
  }

  /** The draft with its groups, once all sections are read. */
  complete(): Draft {
    const { draft } = this;
    for (const [key, members] of this.#members) {
      const name = this.#names.get(key) ?? String(Math.floor(key / 4));
      const { elements } = draft.group(name);
      for (const element of members) elements.push(element);
    }
    return draft;
  }
}
