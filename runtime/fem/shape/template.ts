import type { BodyStudy } from "../../../dsl/body.ts";
import type { Mesh } from "../../../dsl/mesh.ts";
import { nodeCount } from "../conditions/nodes.ts";
import { Discretisation } from "../discretisation.ts";
import { forEachCell } from "../mesh/domain.ts";
import { latticeOf } from "../mesh/generate.ts";
import { meshOf } from "../mesh/source.ts";
import { type Element, pointsOf } from "../reference/element.ts";
import { lagrange } from "../reference/families.ts";
import { memo } from "../reference/memo.ts";
import { SHAPES } from "../reference/shapes.ts";

/** For each node of an element's lattice, its number in the element. */
const orderOf = memo((element: Element): number[] =>
  latticeOf(element.shape, element.degree).map((point) =>
    pointsOf(element).findIndex((other) =>
      other.every((x, j) => Math.abs(x - point[j]) < 1e-12)
    )
  )
);

/** The whole mesh, void cells too, as a body that its `morph` lines hold. */
function wholeOf(study: BodyStudy): Discretisation {
  const conditions = study.shaping!.moves.map(({ place, position }) => ({
    kind: "u" as const,
    ramp: false,
    values: position,
    readsTime: false,
    place,
  }));
  return new Discretisation({
    ...study,
    phases: [{ place: { span: study.meshSpan }, material: 0 }],
    orientations: [],
    loads: [...study.loads, { ...study.loads[0], conditions }],
  }, meshOf(study, 0));
}

/**
 * A study's mesh before morphing, remade with one node for each of the displacement's. All of them can
 * move, so that cells bend with the shape. Its numbering holds for every shape; a body's own does not.
 */
export class Template {
  readonly whole: Discretisation;
  readonly mesh: Mesh;
  /** For each node of `whole`, the mesh's. */
  readonly nodes: Int32Array;

  constructor(study: BodyStudy) {
    const whole = this.whole = wholeOf(study);
    const { domain, domain: { space: d, mesh: given }, positions } = whole;
    const { degree } = study.family;
    const cellOf = new Int32Array(domain.count);
    domain.origin.forEach((origin, cell) => cellOf[origin] = cell);
    // Corners keep their numbers, which the groups name.
    const nodes = this.nodes = new Int32Array(nodeCount(whole)).fill(-1);
    const coordinates = [...given.coordinates];
    const lists = new Map(given.blocks.map((block) => [block, [] as number[]]));
    forEachCell(given, (origin, block, at) => {
      const indices = whole.indicesOf(cellOf[origin]);
      const shape = SHAPES[block.shape];
      orderOf(lagrange(shape, degree)).forEach((a, k) => {
        const index = indices[a];
        if (k < shape.corners.length) nodes[index / d] = block.nodes[at + k];
        else if (nodes[index / d] < 0) {
          const position = positions.subarray(index, index + d);
          nodes[index / d] = coordinates.push(...position) / d - 1;
        }
        lists.get(block)!.push(nodes[index / d]);
      });
    });
    const used = new Set(nodes);
    this.mesh = {
      space: given.space,
      coordinates: Float64Array.from(coordinates),
      blocks: given.blocks.map((block) => ({
        ...block,
        degree,
        lattice: latticeOf(SHAPES[block.shape], degree),
        nodes: Int32Array.from(lists.get(block)!),
      })),
      groups: new Map(
        [...given.groups].map(([name, group]) => [name, {
          ...group,
          nodes: group.nodes.filter((node) => used.has(node)),
        }]),
      ),
    };
  }

  /** For each node of a body on some shape of the mesh, that of `whole`. */
  nodesOf(space: Discretisation): Int32Array {
    const { whole, whole: { domain: { origin, count, space: d } } } = this;
    const cellOf = new Int32Array(count);
    origin.forEach((from, cell) => cellOf[from] = cell);
    const nodes = new Int32Array(nodeCount(space));
    space.domain.origin.forEach((from, cell) => {
      const theirs = whole.indicesOf(cellOf[from]);
      space.indicesOf(cell).forEach((index, a) =>
        nodes[index / d] = theirs[a] / d
      );
    });
    return nodes;
  }

  /** The mesh with the nodes of `whole` at other positions. */
  moved(positions: Float64Array): Mesh {
    const { mesh, mesh: { space: d } } = this;
    const coordinates = mesh.coordinates.slice();
    this.nodes.forEach((node, k) =>
      coordinates.set(positions.subarray(d * k, d * (k + 1)), d * node)
    );
    return { ...mesh, coordinates };
  }
}
