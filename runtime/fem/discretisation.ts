import type { BodyStudy } from "../../dsl/body.ts";
import type { Group, Mesh } from "../../dsl/mesh.ts";
import { traitsOf } from "../../dsl/family.ts";
import { nullModulusOf } from "./facets/full_gradient.ts";
import { isClamped, Traces } from "./facets/traces.ts";
import type { Field, Formulation, Integral } from "./formulation.ts";
import { requireAdaptable } from "./hp/suits.ts";
import { describeCell, Domain, interpolate } from "./mesh/domain.ts";
import type { Branch, Forest } from "./mesh/forest.ts";
import { Frame } from "./mesh/frame.ts";
import { paint, Places, withParts } from "./mesh/groups.ts";
import { cellSizes } from "./mesh/quality.ts";
import { partsOf } from "./parts.ts";
import { rangesOf } from "./ranges.ts";
import { type Element, pointsOf, tabulate } from "./reference/element.ts";
import { refuse } from "./refuse.ts";

/** The cells of one element, material and orientation. */
export interface Part extends Integral {
  readonly formulation: Formulation;
}

/** The unknowns of one field, node by node.  */
export interface Range {
  readonly field: Field;
  readonly material: number;
  readonly start: number;
  readonly end: number;
}

/** The groups that a study names, whose sets of nodes are worth resolving. */
function groupsUsed({ loads, probes, periodic }: BodyStudy): Set<string> {
  const placed = [...new Set(loads)].flatMap(({ conditions }) => conditions);
  return new Set(
    [...[...placed, ...probes].map(({ place }) => place), ...periodic.flat()]
      .flatMap(({ groups = [] }) => groups),
  );
}

/** For each cell of a mesh, its `phase` line and its `orientation` line; −1 for none. */
export interface Painting {
  readonly phaseOf: Int32Array;
  readonly turnOf: Int32Array;
  /** Of a discontinuous element, if cells differ in it. */
  readonly degreeOf?: Int32Array;
  /** Of a mesh that `hp` has made: its cells, as halves of those of the first. */
  readonly lineage?: {
    readonly forest: Forest;
    readonly leaves: readonly Branch[];
  };
}

function paintingOf({ phases, orientations }: BodyStudy, mesh: Mesh): Painting {
  const [phaseOf, turnOf] = [phases, orientations].map((lines) =>
    paint(mesh, lines.map(({ place }) => place))
  );
  return { phaseOf, turnOf };
}

/** A study on one mesh: its cells, sorted into parts, and its unknowns. */
export class Discretisation {
  readonly domain: Domain;
  readonly places: Places;
  readonly sizes: Float64Array;
  readonly parts: Part[];
  /** For each cell: its part, and its place among that one's cells. */
  readonly partOf: Part[];
  readonly rankOf: Int32Array;
  /** The displacement is first, and the local fields last. */
  readonly ranges: Range[];
  /** Of the displacement's nodes. */
  readonly positions: Float64Array;
  /** They are the displacement's last nodes. */
  readonly traces: Traces;
  /** Whether every load holds the whole boundary. It is only asked for elements that are not continuous. */
  readonly clamped: boolean;
  /** If the energy has the form with the full gradient. */
  readonly nullModulus?: number;
  /** Of the rules for loads, errors and probes, whose integrands are no polynomials. */
  readonly fineOrder: number;
  readonly #groups: ReadonlyMap<string, Group>;

  constructor(
    readonly study: BodyStudy,
    mesh: Mesh,
    readonly painting: Painting = paintingOf(study, mesh),
  ) {
    const { phases, family, meshSpan, hypothesis } = study;
    const { phaseOf } = painting;
    requireAdaptable(study, mesh);
    if (phaseOf.includes(-1)) {
      refuse(
        phases[0].place.span,
        `${describeCell(mesh, phaseOf.indexOf(-1))}, has no phase`,
        "start with a 'phase' line for the whole body",
      );
    }
    const domain = this.domain = new Domain(
      mesh,
      family.degree,
      (cell) => phases[phaseOf[cell]].material !== undefined,
    );
    if (domain.count === 0) {
      refuse(phases.at(-1)!.place.span, "the body is void throughout");
    }
    this.sizes = cellSizes(domain, meshSpan, hypothesis === "axisymmetric");
    this.#groups = withParts(domain, groupsUsed(study));
    this.places = new Places(domain, this.#groups);
    this.rankOf = new Int32Array(domain.count);
    const { continuity } = traitsOf(family);
    this.clamped = continuity !== "whole" && isClamped(study, this.places);
    this.nullModulus = this.clamped ? nullModulusOf(study) : undefined;
    const sorted = partsOf(this);
    this.parts = sorted.map(({ part }) => part);
    this.partOf = new Array(domain.count);
    for (const part of this.parts) {
      part.cells.forEach((cell, rank) => {
        this.partOf[cell] = part;
        this.rankOf[cell] = rank;
      });
    }
    const highest = Math.max(
      ...this.parts.map(({ cells: [cell] }) =>
        family.name === "hierarchical"
          ? this.elementOf(cell).degree
          : this.degreeOf(cell)
      ),
    );
    this.fineOrder = continuity === "weak" && !domain.shapeOf(0).simplex
      ? 9
      : 2 * highest + 3;
    this.traces = new Traces(this);
    this.ranges = rangesOf(this, sorted.map(({ region }) => region));
    this.positions = new Float64Array(this.ranges[0].end);
    this.traces.locate();
    const { space, points, pointsAt } = domain;
    for (const { formulation: { map, fields: [u] }, cells } of this.parts) {
      const table = tabulate(map, pointsOf(u.element!));
      const known = new Uint8Array(this.positions.length);
      for (const cell of cells) {
        const indices = this.indicesOf(cell);
        for (let a = 0; a < indices.length; a++) {
          if (!known[indices[a]]) {
            interpolate(
              table,
              a,
              points,
              pointsAt[cell],
              space,
              this.positions,
              indices[a],
            );
          }
          known[indices[a]] = 1;
        }
      }
    }
  }

  /** All unknowns. */
  get count(): number {
    return this.ranges.at(-1)!.end;
  }

  /** Those of the displacement and the voltage, which supports can hold. */
  get nodal(): number {
    return this.ranges[this.study.fieldScale ? 1 : 0].end;
  }

  /** Those that are not eliminated cell by cell. */
  get shared(): number {
    return this.ranges.findLast(({ field }) => !field.local)!.end;
  }

  /** For each node of a field with a label, the displacement's node in the same place. */
  nodesOf(
    { field: { label, variables: { length } }, start, end }: Range,
  ): Int32Array {
    const nodes = new Int32Array((end - start) / length);
    for (const { formulation: { fields }, cells } of this.parts) {
      const f = fields.findIndex((field) => field.label === label);
      for (const cell of f < 0 ? [] : cells) {
        const own = this.indicesOf(cell);
        this.indicesOf(cell, f).forEach((index, a) =>
          nodes[(index - start) / length] = own[a] / this.domain.space
        );
      }
    }
    return nodes;
  }

  /** The mesh, with its groups in the form that can be refined. */
  get mesh(): Mesh {
    const { mesh } = this.domain;
    const solid = [...mesh.groups].map((
      [name, { cells }],
    ): [string, Group] => [name, { cells, parts: [], nodes: [] }]);
    return { ...mesh, groups: new Map([...solid, ...this.#groups]) };
  }

  /** Where the nodes of a cell's field are among the unknowns. */
  indicesOf(cell: number, field: number = 0): Int32Array {
    const { formulation: { fields }, indices, cells } = this.partOf[cell];
    let at = this.rankOf[cell] * indices.length / cells.length;
    for (let f = 0; f < field; f++) at += fields[f].table.count;
    return indices.subarray(at, at + fields[field].table.count);
  }

  elementOf(cell: number): Element {
    return this.partOf[cell].formulation.fields[0].element!;
  }

  /** The squared wave number, 1 / h², of the shortest waves that a part's cells can hold. */
  finenessOf({ cells }: Part): number {
    const size = cells.reduce((sum, cell) => sum + this.sizes[cell], 0) /
      cells.length;
    return this.domain.space * (this.study.family.degree / size) ** 2;
  }

  get highestDegree(): number {
    return Math.max(
      ...this.parts.map(({ cells: [cell] }) => this.degreeOf(cell)),
    );
  }

  degreeOf(cell: number): number {
    return this.painting.degreeOf?.[this.domain.origin[cell]] ??
      this.study.family.degree;
  }

  newFrame(): Frame {
    return new Frame(
      this.domain,
      this.study.hypothesis === "axisymmetric",
      this.study.pointwise,
    );
  }
}
