import type { CellBlock, Group, Mesh } from "../../../dsl/mesh.ts";
import type { Fail } from "../fail.ts";
import {
  type Draft,
  type DraftBlock,
  type DraftGroup,
  faceKey,
} from "./draft.ts";

/** Relative to the mesh's size. It allows for coordinates in single precision. */
const FLATNESS = 1e-6;

/**
 * The elements of the highest dimension become the cells. `missingCells` tells
 * how a file of this format comes to lack them.
 */
export function finishMesh(
  draft: Draft,
  fail: Fail,
  missingCells: string,
): Mesh {
  const all = [...draft.blocks.values()];
  if (all.length === 0) fail(`the file has no elements; ${missingCells}`);
  const space = Math.max(...all.map(({ type }) => type.dimension));
  if (space !== 2 && space !== 3) {
    const found = space === 1 ? "lines" : "points";
    return fail(`the mesh has only ${found}, and no cells; ${missingCells}`);
  }
  const blocks = all.filter(({ type }) => type.dimension === space);
  if (space === 2) checkFlat(draft.coordinates, blocks, fail, missingCells);

  const firstCells = new Map<DraftBlock, number>();
  let count = 0;
  for (const block of blocks) {
    firstCells.set(block, count);
    count += block.labels.length;
  }
  const groups = new Map<string, Group>();
  for (const [name, found] of draft.groups) {
    const group = finishGroup(found, draft, firstCells);
    // A load on an empty group would do nothing, and say nothing.
    if (group.cells.length + group.parts.length + group.nodes.length > 0) {
      groups.set(name, group);
    }
  }
  const coordinates = new Float64Array(
    space === 3
      ? draft.coordinates
      : draft.coordinates.filter((_, i) => i % 3 < 2),
  );
  return { space, coordinates, blocks: blocks.map(finishBlock), groups };
}

function checkFlat(
  coordinates: readonly number[],
  blocks: readonly DraftBlock[],
  fail: Fail,
  missingCells: string,
): void {
  const extents = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const { nodes } of blocks) {
      for (const node of nodes) {
        low = Math.min(low, coordinates[3 * node + axis]);
        high = Math.max(high, coordinates[3 * node + axis]);
      }
    }
    return high - low;
  });
  const size = Math.max(...extents);
  const flat = extents.map((extent) => extent <= FLATNESS * size);
  if (flat[2]) return;
  if (flat.includes(true)) {
    fail(
      `the mesh lies in a plane of constant ${flat[0] ? "x" : "y"}; ` +
        "turn a 2D mesh into the x-y plane, or give a 3D one its volume elements",
    );
  }
  fail(
    "the mesh is a surface in 3D, and shells are not supported; " +
      `a 2D mesh needs a constant z, and a 3D one volume elements; ${missingCells}`,
  );
}

function finishBlock({ type, nodes, labels }: DraftBlock): CellBlock {
  const fit = labels.every((label) => label === (label | 0));
  return {
    ...type.cell!,
    nodes: new Int32Array(nodes),
    ...(fit && { labels: new Int32Array(labels) }),
  };
}

function finishGroup(
  group: DraftGroup,
  draft: Draft,
  firstCells: ReadonlyMap<DraftBlock, number>,
): Group {
  const cells: number[] = [];
  const parts = [...group.parts];
  for (const element of group.elements) {
    const first = firstCells.get(draft.blockOf[element]);
    if (first === undefined) parts.push(draft.cornersOf(element));
    else cells.push(first + draft.placeOf[element]);
  }
  return {
    cells: ascending(cells),
    parts: [...new Map(parts.map((part) => [faceKey(part), part])).values()],
    nodes: ascending(group.nodes),
  };
}

/** Without repeats. */
function ascending(indices: readonly number[]): number[] {
  const sorted = new Int32Array(indices).sort();
  return Array.from(sorted.filter((index, i) => index !== sorted[i - 1]));
}
