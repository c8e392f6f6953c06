import type { Mesh } from "../../../dsl/mesh.ts";
import { inverse, times } from "../../numerics/dense.ts";
import type { Discretisation, Painting } from "../discretisation.ts";
import { Forest, type Half } from "../mesh/forest.ts";
import { Domain } from "../mesh/domain.ts";
import { seamsOf } from "../mesh/seams.ts";
import { cellsOfSeam } from "../facets/sample.ts";
import { memo } from "../reference/memo.ts";
import type { Point, Shape } from "../reference/shapes.ts";
import type { Source } from "../transfer.ts";

/** What is asked of a cell. Halves merge only if all of them ask for it. */
export type Change = "keep" | "halve" | "merge" | "raise" | "lower";

export interface Remeshed {
  readonly mesh: Mesh;
  readonly painting: Required<Painting>;
  /** For each new cell. */
  readonly sources: readonly (readonly Source[])[];
}

/** The corners of a cell, in the reference coordinates of one of its halves. */
const seenFromHalf = memo((shape: Shape, { corners }: Half): Point[] => {
  const arm = (point: Point): number[] =>
    point.map((x, j) => x - corners[0][j]);
  const edges = (shape.simplex ? [1, 2, 3] : [1, 3, 4]).slice(
    0,
    shape.dimension,
  )
    .map((k) => arm(corners[k]));
  const back = inverse(edges.map((_, j) => edges.map((edge) => edge[j])));
  return shape.corners.map((corner) => times(back, arm(corner)));
});

/** Raises degrees until neighbours differ by one at most. */
function grade(domain: Domain, degreeOf: Int32Array): void {
  const pairs = seamsOf(domain).map((seam) =>
    cellsOfSeam(seam).map((cell) => domain.origin[cell])
  );
  for (let raised = true; raised;) {
    raised = false;
    for (const pair of pairs) {
      const least = Math.max(...pair.map((cell) => degreeOf[cell])) - 1;
      for (const cell of pair.filter((cell) => degreeOf[cell] < least)) {
        [degreeOf[cell], raised] = [least, true];
      }
    }
  }
}

function lineageOf(space: Discretisation): Required<Painting>["lineage"] {
  const { painting: { lineage, phaseOf }, study: { phases } } = space;
  if (lineage) return lineage;
  const forest = new Forest(
    space.mesh,
    (root) => phases[phaseOf[root]].material !== undefined,
  );
  return { forest, leaves: forest.roots };
}

/** Changes the cells of a discontinuous body as asked, and others as needed to keep neighbours alike in size and degree. */
export function remeshed(
  space: Discretisation,
  changes: readonly Change[],
): Remeshed {
  const { domain, painting, study: { family, phases } } = space;
  const { forest, leaves: old } = lineageOf(space);
  const cellOf = new Map(old.map((leaf, cell) => [leaf, cell]));
  const asked = new Map(
    changes.map((change, cell) => [old[domain.origin[cell]], change]),
  );
  const wanted = old.flatMap((leaf) => {
    if (asked.get(leaf) === "halve") return forest.childrenOf(leaf);
    const parent = leaf.from?.parent;
    return parent &&
        forest.childrenOf(parent).every((one) => asked.get(one) === "merge")
      ? [parent]
      : [leaf];
  });
  const leaves = forest.balanced([...new Set(wanted)]);
  const sources = leaves.map((leaf): Source[] => {
    const { shape, from } = leaf;
    if (cellOf.has(leaf)) {
      return [{ cell: cellOf.get(leaf)!, corners: shape.corners }];
    }
    if (from && cellOf.has(from.parent)) {
      return [{ cell: cellOf.get(from.parent)!, corners: from.half.corners }];
    }
    return forest.childrenOf(leaf).map((child) => ({
      cell: cellOf.get(child)!,
      corners: seenFromHalf(shape, child.from!.half),
    }));
  });
  const degreeOf = Int32Array.from(
    sources,
    (own) =>
      Math.max(...own.map(({ cell }) => {
        const change = asked.get(old[cell]);
        return (painting.degreeOf?.[cell] ?? family.degree) +
          Number(change === "raise") - Number(change === "lower");
      })),
  );
  const [phaseOf, turnOf] = [painting.phaseOf, painting.turnOf].map((lines) =>
    Int32Array.from(sources, ([{ cell }]) => lines[cell])
  );
  const mesh = forest.meshOf(leaves);
  grade(
    new Domain(mesh, 1, (cell) => phases[phaseOf[cell]].material !== undefined),
    degreeOf,
  );
  return {
    mesh,
    painting: { phaseOf, turnOf, degreeOf, lineage: { forest, leaves } },
    sources,
  };
}
