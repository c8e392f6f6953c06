import type { BodyStudy, Place } from "../../../dsl/body.ts";
import type { Mesh } from "../../../dsl/mesh.ts";
import type { Formula } from "../../../dsl/study.ts";
import { centresOf } from "../mesh/domain.ts";
import { ARGUMENT } from "../mesh/frame.ts";
import { locate } from "../mesh/locate.ts";
import { tabulate } from "../reference/element.ts";
import { middleOf } from "../reference/shapes.ts";
import { nearestOf } from "./nearest.ts";
import type { Template } from "./template.ts";

/** The points at which a `where` is asked: nodes, the centres of cells, and those of facets. */
function landmarksOf(
  { whole: { domain }, nodes }: Template,
  mesh: Mesh,
): number[][] {
  const { space: d, coordinates } = mesh;
  const pointOf = (from: Float64Array, k: number): number[] =>
    d === 2
      ? [from[2 * k], from[2 * k + 1]]
      : [from[3 * k], from[3 * k + 1], from[3 * k + 2]];
  const centres = centresOf(mesh);
  return [
    ...Array.from(nodes, (node) => pointOf(coordinates, node)),
    ...Array.from(domain.origin, (cell) => pointOf(centres, cell)),
    ...domain.facets((facet) => domain.across[facet] < facet).map((facet) =>
      middleOf(domain.cornersOf(facet).map((k) => pointOf(coordinates, k)))
    ) as number[][],
  ];
}

/** Where a point of the template goes. One that lies outside it stays. */
function carried(
  { whole }: Template,
  positions: Float64Array,
  point: readonly number[],
): readonly number[] {
  const [found] = locate(whole.domain, point);
  if (!found) return point;
  const { values } = tabulate(whole.elementOf(found.cell), [found.point]);
  const indices = [...whole.indicesOf(found.cell)];
  return point.map((_, j) =>
    indices.reduce((sum, index, a) => sum + values[a] * positions[index + j], 0)
  );
}

/** Makes ordinary studies on shapes of a template. Their places have the cells, facets and nodes that they had before. */
export class PullBack {
  readonly #landmarks: readonly (readonly number[])[];

  constructor(
    private readonly study: BodyStudy,
    private readonly template: Template,
  ) {
    this.#landmarks = landmarksOf(template, template.mesh);
  }

  /** Its loads and their conditions are in the order of the study's. */
  studyOn(positions: Float64Array): BodyStudy {
    const { study, template } = this;
    const mesh = template.moved(positions);
    const nearest = nearestOf(landmarksOf(template, mesh));
    const before = new Float64Array(ARGUMENT.sampled);
    const pulled = (where: Formula): Formula => (at) => {
      const landmark = nearest(at.subarray(ARGUMENT.position));
      before.set(this.#landmarks[landmark], ARGUMENT.position);
      return where(before);
    };
    const placed = <T extends { readonly place: Place }>(line: T): T => {
      const { where, point } = line.place;
      return {
        ...line,
        place: {
          ...line.place,
          where: where && pulled(where),
          point: point && carried(template, positions, point),
        },
      };
    };
    const loads = new Map([...new Set(study.loads)].map((load) => [load, {
      ...load,
      conditions: load.conditions.map(placed),
    }]));
    return {
      ...study,
      mesh: { kind: "file", mesh },
      map: undefined,
      shaping: undefined,
      rates: [],
      phases: study.phases.map(placed),
      orientations: study.orientations.map(placed),
      loads: study.loads.map((load) => loads.get(load)!),
      probes: study.probes.map(placed),
    };
  }
}
