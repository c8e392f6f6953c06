import { type GmshContent, tagKey } from "./gmsh_content.ts";
import { gmshType } from "./gmsh_types.ts";
import type { Values } from "./gmsh_values.ts";

/** The physical groups of each entity, by `tagKey`. */
type Entities = Map<number, readonly number[]>;

/** The readers of the sections that are special to format 4.1. */
export function gmsh4Sections(
  content: GmshContent,
): Record<string, () => void> {
  const { values } = content;
  const entities: Entities = new Map();
  return {
    $Entities: () => readEntities(values, entities, false),
    $PartitionedEntities: () => {
      values.size("the number of partitions");
      const ghosts = values.size("the number of ghost entities");
      for (let i = 0; i < 2 * ghosts; i++) values.int("a ghost entity");
      readEntities(values, entities, true);
    },
    $Nodes: () => readBlocks(content, "nodes", () => readNodeBlock(content)),
    $Elements: () =>
      readBlocks(
        content,
        "elements",
        () => readElementBlock(content, entities),
      ),
  };
}

function readEntities(
  values: Values,
  entities: Entities,
  partitioned: boolean,
): void {
  const counts = ["points", "curves", "surfaces", "volumes"]
    .map((kind) => values.size(`the number of ${kind}`));
  for (const [dimension, count] of counts.entries()) {
    for (let i = 0; i < count; i++) {
      const tag = values.int("an entity's tag");
      let parentDimension = dimension;
      if (partitioned) {
        parentDimension = values.int("the dimension of an entity's parent");
        values.int("an entity's parent");
        readTags(values, "partitions");
      }
      for (let k = dimension === 0 ? 3 : 6; k > 0; k--) {
        values.real("an entity's position");
      }
      const physicals = readTags(values, "physical groups");
      if (dimension > 0) readTags(values, "bounding entities");
      // A cut between partitions inherits tags that are of another dimension.
      if (parentDimension === dimension) {
        entities.set(tagKey(dimension, tag), physicals);
      }
    }
  }
}

function readTags(values: Values, what: string): number[] {
  const count = values.size(`the number of an entity's ${what}`);
  const tags: number[] = [];
  while (tags.length < count) tags.push(values.int(`an entity's ${what}`));
  return tags;
}

/** `readBlock` returns how many items it found. */
function readBlocks(
  content: GmshContent,
  what: string,
  readBlock: () => number,
): void {
  const { values } = content;
  const blocks = values.size(`the number of blocks of ${what}`);
  const total = content.withinLimit(values.size(`the number of ${what}`), what);
  values.size(`the lowest tag of the ${what}`);
  values.size(`the highest tag of the ${what}`);
  let found = 0;
  for (let i = 0; i < blocks; i++) found += readBlock();
  if (found !== total) {
    values.fail(
      `the section announces ${total} ${what} but its blocks hold ${found}; correct the counts`,
    );
  }
}

function readNodeBlock(content: GmshContent): number {
  const { values } = content;
  const dimension = values.int("the dimension of a block of nodes");
  values.int("the entity of a block of nodes");
  const parametric = values.int("whether a block of nodes is parametric") !== 0;
  const count = values.size("the number of nodes in a block");
  const tags: number[] = [];
  while (tags.length < count) tags.push(values.size("a node's tag"));
  for (const tag of tags) {
    values.startLine();
    content.readNode(tag);
    for (let k = 0; parametric && k < dimension; k++) {
      values.real("a node's parameter");
    }
    values.endLine("a node");
  }
  return count;
}

function readElementBlock(content: GmshContent, entities: Entities): number {
  const { values, draft } = content;
  const dimension = values.int("the dimension of a block of elements");
  const entity = values.int("the entity of a block of elements");
  const type = gmshType(values.int("an element type"), values.fail);
  const count = values.size("the number of elements in a block");
  const physicals = entities.get(tagKey(dimension, entity)) ?? [];
  for (let i = 0; i < count; i++) {
    values.startLine();
    const label = values.size("an element's tag");
    const nodes = content.readElementNodes(type, label);
    const element = draft.addElement(type, label, nodes);
    draft.reserveMembers(physicals.length, values.fail);
    for (const tag of physicals) {
      content.addToPhysical(type.dimension, tag, element);
    }
  }
  return count;
}
