import { traitsOf } from "../../../dsl/family.ts";
import type { Shown } from "../assembly/assembler.ts";
import { areaOf, surfaceAt } from "../conditions/follower.ts";
import type { Loads } from "../conditions/loads.ts";
import type { Weighted } from "../conditions/schedule.ts";
import {
  cellsOfSeam,
  degreeOfSeam,
  pointsBeyond,
  shapeOfSeam,
} from "../facets/sample.ts";
import { modesOf, projected } from "../hp/modes.ts";
import { FACETS } from "../mesh/domain.ts";
import { listAt } from "../mesh/entities.ts";
import { ARGUMENT } from "../mesh/frame.ts";
import { diameterOf, type Seam, seamsOf } from "../mesh/seams.ts";
import { type Table, tabulate } from "../reference/element.ts";
import { type FacetRule, ruleOf } from "../reference/quadrature.ts";
import type { Point } from "../reference/shapes.ts";
import { balancedStressOf } from "./balanced_stress.ts";
import { nonconformityOf } from "./nonconformity.ts";
import { type Reader, recovered, recovery } from "./reader.ts";

/** What acts on a body at the step that is estimated. */
export interface Acting {
  readonly loads: Loads;
  readonly terms: readonly Weighted[];
  /** Whether an unknown is prescribed, or tied to a periodic copy. */
  readonly holds: (index: number) => boolean;
}

/**
 * The residual estimator (Verfürth 1999): η² = h² ‖f + div σ‖² on a cell, plus h ‖jump of σn‖² on each
 * of its facets, with h over the degree. σ is recovered from the material's points, so any material serves.
 * Elements that are not continuous add their `nonconformityOf`. Discontinuous ones follow Houston, Schötzau and
 * Wihler (2006): f is projected, a seam takes its h from its smaller cell, and two cells share its residual.
 */
export class Estimator {
  readonly #stresses: Shown[];
  readonly #broken: boolean;
  readonly #time: number;
  readonly #sum: Float64Array;

  constructor(
    private readonly reader: Reader,
    private readonly acting: Acting,
  ) {
    const { space: { study: { family }, domain }, frame } = reader;
    this.#stresses = domain.maps.map((_, cell) =>
      balancedStressOf(reader, cell)
    );
    this.#broken = traitsOf(family).continuity === "none";
    this.#time = frame.at[ARGUMENT.time];
    this.#sum = new Float64Array(domain.space);
  }

  #tableOf(cell: number, points: readonly Point[]): Table {
    const { map, order } = this.reader.space.partOf[cell].formulation;
    return recovery(map.shape, order, points);
  }

  /** Puts the loads at the frame's point of a cell or facet in `#sum`. `stretched` gives the area that a pressure acts on. */
  #load(item: number, onCell: boolean, stretched?: () => number[]): void {
    const { acting: { loads, terms }, reader: { frame } } = this;
    for (const { term, weight } of terms) {
      const { condition } = term;
      if (
        (condition.kind === "force") !== onCell ||
        !loads.itemsOf(condition).has(item)
      ) continue;
      const values = loads.valuesOn(term, item);
      frame.at[ARGUMENT.time] = term.time ?? this.#time;
      if (condition.kind === "pressure" && stretched) {
        const area = stretched();
        this.#sum.forEach((_, j) =>
          this.#sum[j] -= weight * (values[0]?.(frame.at) ?? 0) * area[j]
        );
      } else loads.addIntensity(term, values, frame, weight, this.#sum);
    }
    frame.at[ARGUMENT.time] = this.#time;
  }

  /** For each component, the force at the points of a rule. */
  #forces(cell: number, order: number): Float64Array[] {
    const { frame, space } = this.reader;
    const shape = space.domain.shapeOf(cell);
    const { length } = ruleOf(shape, order).weights;
    const forces = Array.from(this.#sum, () => new Float64Array(length));
    frame.overCell(cell, order, (_rule, q) => {
      this.#sum.fill(0);
      this.#load(cell, true);
      this.#sum.forEach((force, i) => forces[i][q] = force);
    });
    if (!this.#broken) return forces;
    const modes = modesOf(shape, space.degreeOf(cell) - 1, order);
    return forces.map((values) => projected(modes, values));
  }

  #inside(cell: number): number {
    const { frame, space } = this.reader;
    const [stress, sum, d] = [
      this.#stresses[cell],
      this.#sum,
      this.#sum.length,
    ];
    const order = 2 * space.degreeOf(cell) + (this.#broken ? 2 : 0);
    const forces = this.#forces(cell, order);
    let square = 0;
    frame.overCell(cell, order, ({ points }, q, volume) => {
      const table = this.#tableOf(cell, points);
      forces.forEach((values, i) => sum[i] = values[q]);
      for (let j = 0; j < d; j++) {
        for (let p = 0; p < stress.points; p++) {
          const slope = frame.slope(table, q, p, j);
          for (let i = 0; i < d; i++) {
            sum[i] += slope * stress.values[(i * d + j) * stress.points + p];
          }
        }
      }
      if (frame.axisymmetric) {
        const [radial, shear, hoop] = [0, d, d * d].map((k) =>
          recovered(stress, k, table, q) / frame.position[0]
        );
        sum[0] += radial - hoop;
        sum[1] += shear;
      }
      for (const part of sum) square += volume * part ** 2;
    });
    return square;
  }

  /** The components that no support holds on a seam. An edge that only ends on a support is not held by it. */
  #free({ facet, beyond }: Seam): number[] {
    const axes = [...this.#sum.keys()];
    if (beyond) return axes;
    const [{ space }, cell] = [this.reader, Math.floor(facet / FACETS)];
    const { shape, unknowns } = space.elementOf(cell);
    const corners = shape.facets[facet % FACETS];
    const own = space.traces.on(facet) ??
      space.indicesOf(cell).filter((_, a) =>
        unknowns[a].owner.length > 0 &&
        unknowns[a].owner.every((k) => corners.includes(k))
      );
    return axes.filter((i) =>
      !own.every((index) => this.acting.holds(index + i))
    );
  }

  #onSeam(seam: Seam): number {
    const { frame, space, space: { domain, study }, assembler: { state } } =
      this.reader;
    const { facet, beyond } = seam;
    const [[cell], sum, d] = [cellsOfSeam(seam), this.#sum, domain.space];
    const [element, indices] = [space.elementOf(cell), space.indicesOf(cell)];
    const [free, order] = [this.#free(seam), 2 * degreeOfSeam(space, seam)];
    const far = beyond &&
      this.#tableOf(
        beyond.cell,
        pointsBeyond(ruleOf(shapeOfSeam(space, seam), order), beyond),
      );
    const finite = study.kinematics === "finite";
    const turn = (): void =>
      frame.normal.forEach((n, j) => frame.normal[j] = -n);
    let square = 0;
    frame.overFacet(facet, order, (rule: FacetRule, q, area) => {
      if (area === 0) return;
      const stretched = (): number[] => {
        const { tangents: [first, second], radius } = surfaceAt(
          frame,
          rule,
          q,
          tabulate(element, rule.points),
          indices,
          state,
        );
        return areaOf(frame, first, second, radius).map((x) =>
          x * rule.weights[q] / area
        );
      };
      sum.fill(0);
      this.#load(facet, false, finite ? stretched : undefined);
      if (beyond) {
        // A load on the other cell's facet reads that cell's normal.
        turn();
        this.#load(
          domain.across[facet],
          false,
          finite ? () => stretched().map((x) => -x) : undefined,
        );
        turn();
      }
      const near = this.#tableOf(cell, rule.points);
      for (const i of free) {
        for (let j = 0; j < d; j++) {
          const other = far
            ? recovered(this.#stresses[beyond.cell], i * d + j, far, q)
            : 0;
          sum[i] -=
            (recovered(this.#stresses[cell], i * d + j, near, q) - other) *
            frame.normal[j];
        }
        square += area * sum[i] ** 2;
      }
    });
    return square;
  }

  /** η for each cell. */
  indicators(): Float64Array {
    const { space, space: { domain, study: { family } } } = this.reader;
    const squares = traitsOf(family).continuity === "whole"
      ? new Float64Array(domain.count)
      : nonconformityOf(this.reader, this.acting.holds);
    const diameters = domain.maps.map((_, cell) =>
      diameterOf(domain, listAt(domain.corners, cell))
    );
    diameters.forEach((diameter, cell) =>
      squares[cell] += (diameter / space.degreeOf(cell)) ** 2 *
        this.#inside(cell)
    );
    for (
      const seam of [
        ...seamsOf(domain),
        ...domain.boundary().map((facet) => ({ facet })),
      ]
    ) {
      const cells = cellsOfSeam(seam);
      const size = this.#broken
        ? Math.min(...cells.map((cell) => diameters[cell])) / cells.length
        : diameterOf(domain, domain.cornersOf(seam.facet));
      const square = size / degreeOfSeam(space, seam) * this.#onSeam(seam);
      for (const cell of cells) squares[cell] += square;
    }
    return squares.map(Math.sqrt);
  }
}
