import type { Fail } from "../fail.ts";
import type { ElementType } from "./element_type.ts";

export interface DraftBlock {
  readonly type: ElementType;
  readonly nodes: number[];
  readonly labels: number[];
}

/** Its elements and nodes may repeat. */
export interface DraftGroup {
  readonly elements: number[];
  readonly parts: (readonly number[])[];
  readonly nodes: number[];
}

/** Groups that a file gives by reference may hold so many members, and so many more for each node and element. */
const [MOST_MEMBERS, MOST_MEMBERS_EACH] = [4_000_000, 100];

/** What a reader has found so far: elements of every dimension, numbered as they came. */
export class Draft {
  /** Three for each node. */
  readonly coordinates: number[] = [];
  readonly blocks = new Map<ElementType, DraftBlock>();
  readonly groups = new Map<string, DraftGroup>();
  /** For each element, its block and its place there. */
  readonly blockOf: DraftBlock[] = [];
  readonly placeOf: number[] = [];

  #members = 0;

  /** Called before members are listed that the file does not spell out, since a few lines can ask for billions. */
  reserveMembers(count: number, fail: Fail): void {
    const size = this.coordinates.length / 3 + this.blockOf.length;
    const most = MOST_MEMBERS + MOST_MEMBERS_EACH * size;
    if ((this.#members += count) <= most) return;
    fail(
      `the groups hold over ${most} members together, the limit for a mesh of this size; take out those that are not needed`,
    );
  }

  addNode(x: number, y: number, z: number): number {
    return this.coordinates.push(x, y, z) / 3 - 1;
  }

  addElement(
    type: ElementType,
    label: number,
    nodes: readonly number[],
  ): number {
    let block = this.blocks.get(type);
    if (block === undefined) {
      this.blocks.set(type, block = { type, nodes: [], labels: [] });
    }
    for (const node of nodes) block.nodes.push(node);
    this.placeOf.push(block.labels.push(label) - 1);
    return this.blockOf.push(block) - 1;
  }

  nodesOf(element: number): number[] {
    const { type, nodes } = this.blockOf[element];
    const start = type.nodeCount * this.placeOf[element];
    return nodes.slice(start, start + type.nodeCount);
  }

  cornersOf(element: number): number[] {
    const nodes = this.nodesOf(element);
    return this.blockOf[element].type.corners.map((place) => nodes[place]);
  }

  group(name: string): DraftGroup {
    let group = this.groups.get(name);
    if (group === undefined) {
      this.groups.set(name, group = { elements: [], parts: [], nodes: [] });
    }
    return group;
  }
}

/** The same for a face from whichever corner, and either way round. */
export function faceKey(corners: readonly number[]): string {
  return corners.toSorted((a, b) => a - b).join();
}
