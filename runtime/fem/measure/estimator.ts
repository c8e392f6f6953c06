import { strainIndex, strainPairs } from "../../../dsl/kinematics.ts";
import type { Shown } from "../assembly/assembler.ts";
import { areaOf, surfaceAt } from "../conditions/follower.ts";
import type { Loads } from "../conditions/loads.ts";
import type { Weighted } from "../conditions/schedule.ts";
import { type Domain, FACETS } from "../mesh/domain.ts";
import { ARGUMENT } from "../mesh/frame.ts";
import { type Table, tabulate } from "../reference/element.ts";
import { memo } from "../reference/memo.ts";
import { type FacetRule, ruleOf } from "../reference/quadrature.ts";
import {
  blend,
  cornerWeights,
  flatShape,
  type Point,
  type Shape,
} from "../reference/shapes.ts";
import { type Reader, recovered, recovery } from "./reader.ts";

/** The points of a facet's rule as the cell on its other side has them, whose `corners` those of the facet are. */
const seenAcross = memo(
  (shape: Shape, order: number, ...corners: number[]): Point[] => {
    const flat = flatShape(corners.length);
    return ruleOf(flat, order).points.map((point) =>
      blend(corners.map((k) => shape.corners[k]), cornerWeights(flat, point))
    );
  },
);

function diameterOf(domain: Domain, nodes: readonly number[]): number {
  const points = nodes.map((node) => domain.positionOf(node));
  return Math.max(
    ...points.flatMap((a, k) =>
      points.slice(0, k).map((b) => Math.hypot(...a.map((x, j) => x - b[j])))
    ),
  );
}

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
 */
export class Estimator {
  readonly #stresses: Shown[];
  readonly #order: number;
  readonly #time: number;
  readonly #sum: Float64Array;

  constructor(
    private readonly reader: Reader,
    private readonly acting: Acting,
  ) {
    const {
      space: { study: { kinematics, size, family }, domain },
      assembler,
      frame,
    } = reader;
    const { length } = strainPairs(kinematics, size);
    this.#stresses = Array.from({ length: domain.count }, (_, cell) => {
      const { values, at, points, stride } = assembler.show(cell);
      const own = new Float64Array(length * points);
      for (let k = 0; k < own.length; k++) {
        own[k] = values[at + (own.length + k) * stride];
      }
      return { values: own, at: 0, points, stride: 1 };
    });
    [this.#order, this.#time, this.#sum] = [
      2 * family.degree,
      frame.at[ARGUMENT.time],
      new Float64Array(domain.space),
    ];
  }

  #tableOf(cell: number, points: readonly Point[]): Table {
    const { map, order } = this.reader.space.partOf[cell].formulation;
    return recovery(map.shape, order, points);
  }

  #component(i: number, j: number): number {
    const { kinematics, size } = this.reader.space.study;
    return strainIndex(kinematics, size, i, j);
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

  #inside(cell: number, components: readonly number[][]): number {
    const { frame } = this.reader;
    const [stress, sum] = [this.#stresses[cell], this.#sum];
    let square = 0;
    frame.overCell(cell, this.#order, ({ points }, q, volume) => {
      const table = this.#tableOf(cell, points);
      sum.fill(0);
      this.#load(cell, true);
      for (let j = 0; j < sum.length; j++) {
        for (let p = 0; p < stress.points; p++) {
          const slope = frame.slope(table, q, p, j);
          for (let i = 0; i < sum.length; i++) {
            sum[i] += slope *
              stress.values[components[i][j] * stress.points + p];
          }
        }
      }
      if (frame.axisymmetric) {
        const [radial, shear, hoop] = [
          components[0][0],
          components[1][0],
          this.#component(2, 2),
        ].map((k) => recovered(stress, k, table, q) / frame.position[0]);
        sum[0] += radial - hoop;
        sum[1] += shear;
      }
      for (const part of sum) square += volume * part ** 2;
    });
    return square;
  }

  #onFacet(facet: number, components: readonly number[][]): number {
    const { frame, space, space: { domain, study }, assembler: { state } } =
      this.reader;
    const [cell, other, sum] = [
      Math.floor(facet / FACETS),
      domain.across[facet],
      this.#sum,
    ];
    const neighbour = Math.floor(other / FACETS);
    const [element, indices] = [space.elementOf(cell), space.indicesOf(cell)];
    const corners = element.shape.facets[facet % FACETS];
    const own = indices.filter((_, a) =>
      element.unknowns[a].owner.length > 0 &&
      element.unknowns[a].owner.every((k) => corners.includes(k))
    );
    // An edge that only ends on a support is not held by it.
    const free = [...sum.keys()].filter((i) =>
      other >= 0 || !own.every((index) => this.acting.holds(index + i))
    );
    const far = other < 0 ? undefined : this.#tableOf(
      neighbour,
      seenAcross(
        domain.shapeOf(neighbour),
        this.#order,
        ...domain.cornersOf(facet).map((node) =>
          domain.shapeOf(neighbour).corners.findIndex((_, k) =>
            domain.corner(neighbour, k) === node
          )
        ),
      ),
    );
    let square = 0;
    frame.overFacet(facet, this.#order, (rule: FacetRule, q, area) => {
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
      for (const side of other < 0 ? [facet] : [facet, other]) {
        this.#load(
          side,
          false,
          study.kinematics === "finite" ? stretched : undefined,
        );
      }
      const near = this.#tableOf(cell, rule.points);
      for (const i of free) {
        for (let j = 0; j < sum.length; j++) {
          const beyond = far
            ? recovered(this.#stresses[neighbour], components[i][j], far, q)
            : 0;
          sum[i] -=
            (recovered(this.#stresses[cell], components[i][j], near, q) -
              beyond) * frame.normal[j];
        }
        square += area * sum[i] ** 2;
      }
    });
    return square;
  }

  /** η for each cell. */
  indicators(): Float64Array {
    const { domain, study: { family: { degree } } } = this.reader.space;
    const axes = [...this.#sum.keys()];
    const components = axes.map((i) => axes.map((j) => this.#component(i, j)));
    const squares = Float64Array.from(
      domain.maps,
      ({ shape }, cell) =>
        (diameterOf(
            domain,
            shape.corners.map((_, k) => domain.corner(cell, k)),
          ) / degree) ** 2 * this.#inside(cell, components),
    );
    for (
      const facet of domain.facets((facet) => domain.across[facet] < facet)
    ) {
      const square = diameterOf(domain, domain.cornersOf(facet)) / degree *
        this.#onFacet(facet, components);
      for (const side of [facet, domain.across[facet]]) {
        if (side >= 0) {
          squares[Math.floor(side / FACETS)] += square;
        }
      }
    }
    return squares.map(Math.sqrt);
  }
}
