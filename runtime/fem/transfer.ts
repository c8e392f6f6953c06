import type { Assembler } from "./assembly/assembler.ts";
import type { Discretisation } from "./discretisation.ts";
import { orderOfSeam, shapeOfSeam } from "./facets/sample.ts";
import { recovery } from "./measure/reader.ts";
import { FACETS } from "./mesh/domain.ts";
import { basisAt, type Element, pointsOf } from "./reference/element.ts";
import { memo } from "./reference/memo.ts";
import { facetRule, type Rule } from "./reference/quadrature.ts";
import {
  blend,
  cornerWeights,
  excess,
  type Point,
  type Shape,
} from "./reference/shapes.ts";

/** A cell of the old mesh that a new one overlaps, and the new one's corners in its reference coordinates. */
export interface Source {
  readonly cell: number;
  readonly corners: readonly Point[];
}

/** A point of an old cell. */
interface Spot {
  readonly cell: number;
  readonly point: Point;
}

/** Carries a body's unknowns and states to a mesh whose cells are cut from its own, merged, or of other degrees. */
export class Transfer {
  /** For each new cell. */
  readonly #sources: readonly (readonly Source[])[];
  readonly #moved = memo(
    (shape: Shape, corners: readonly Point[], point: Point): Point =>
      blend(corners, cornerWeights(shape, point)),
  );
  readonly #basis = memo((element: Element, point: Point): Float64Array =>
    basisAt(element, [point]).values
  );
  readonly #nearest = memo(({ points }: Rule, point: Point): number => {
    const distances = points.map((other) =>
      Math.hypot(...other.map((x, j) => x - point[j]))
    );
    return distances.indexOf(Math.min(...distances));
  });
  /** The weights of a trace's nodes, at a point of its facet. */
  readonly #onTrace = memo(
    (
      shape: Shape,
      f: number,
      flat: Shape,
      order: number,
      point: Point,
    ): Float64Array => {
      const weights = cornerWeights(shape, point);
      const own = blend(flat.corners, shape.facets[f].map((k) => weights[k]));
      return recovery(flat, order, [own]).values;
    },
  );

  /** `sources` has the cells as the two meshes number them. */
  constructor(
    private readonly from: Discretisation,
    private readonly to: Discretisation,
    sources: readonly (readonly Source[])[],
  ) {
    const cellOf = new Map(
      [...from.domain.origin].map((origin, cell) => [origin, cell]),
    );
    this.#sources = [...to.domain.origin].map((origin) =>
      sources[origin].map(({ cell, corners }) => ({
        cell: cellOf.get(cell)!,
        corners,
      }))
    );
  }

  /** Where a point of a new cell was. */
  #spotOf(cell: number, point: Point): Spot {
    const shape = this.to.domain.shapeOf(cell);
    return this.#sources[cell].map((source) => ({
      cell: source.cell,
      point: this.#moved(shape, source.corners, point),
    })).reduce((a, b) =>
      excess(shape, b.point) < excess(shape, a.point) ? b : a
    );
  }

  #materialPointAt({ cell, point }: Spot): number {
    return this.#nearest(this.from.partOf[cell].formulation.rule, point);
  }

  /** The old nodes of a field that count at a spot, and their weights. */
  #inField(spot: Spot, f: number): [Int32Array, ArrayLike<number>] {
    const indices = this.from.indicesOf(spot.cell, f);
    const { element } = this.from.partOf[spot.cell].formulation.fields[f];
    if (element) return [indices, this.#basis(element, spot.point)];
    const p = this.#materialPointAt(spot);
    return [indices.subarray(p, p + 1), [1]];
  }

  /** The same for a trace. A ramp starts from what the old trace held, which its cell met only roughly. */
  #inTrace(spot: Spot): [Int32Array, ArrayLike<number>] {
    const { from } = this;
    const shape = from.domain.shapeOf(spot.cell);
    const weights = cornerWeights(shape, spot.point);
    const f = shape.facets.findIndex((corners, f) =>
      from.traces.on(FACETS * spot.cell + f) &&
      weights.every((weight, k) =>
        corners.includes(k) || Math.abs(weight) < 1e-12
      )
    );
    if (f < 0) return this.#inField(spot, 0);
    const seam = { facet: FACETS * spot.cell + f };
    return [
      from.traces.on(seam.facet)!,
      this.#onTrace(
        shape,
        f,
        shapeOfSeam(from, seam),
        orderOfSeam(from, seam),
        spot.point,
      ),
    ];
  }

  /** By interpolation, which gives the same functions wherever the new cells can hold them. */
  unknowns(old: Float64Array): Float64Array {
    const { to, to: { domain, traces } } = this;
    const result = new Float64Array(to.count);
    const put = (
      index: number,
      components: number,
      [indices, weights]: [Int32Array, ArrayLike<number>],
    ): void => {
      for (let c = 0; c < components; c++) {
        result[index + c] = indices.reduce(
          (sum, source, b) => sum + weights[b] * old[source + c],
          0,
        );
      }
    };
    to.partOf.forEach(({ formulation: { fields, rule } }, cell) =>
      fields.forEach(({ element, variables: { length } }, f) => {
        const points = element ? pointsOf(element) : rule.points;
        to.indicesOf(cell, f).forEach((index, a) =>
          put(index, length, this.#inField(this.#spotOf(cell, points[a]), f))
        );
      })
    );
    for (const facet of traces.facets) {
      const cell = Math.floor(facet / FACETS);
      const { points } = facetRule(
        domain.shapeOf(cell),
        facet % FACETS,
        orderOfSeam(to, { facet }),
      );
      traces.on(facet)!.forEach((index, q) =>
        put(index, domain.space, this.#inTrace(this.#spotOf(cell, points[q])))
      );
    }
    return result;
  }

  /** Each point takes the states of the nearest old one. A blend of states might break their bounds and constraints. */
  states(from: Assembler, to: Assembler): void {
    this.to.partOf.forEach(({ formulation: { rule } }, cell) => {
      const own = to.statesOf(cell);
      rule.points.forEach((point, q) => {
        const spot = this.#spotOf(cell, point);
        const [old, p] = [
          from.statesOf(spot.cell),
          this.#materialPointAt(spot),
        ];
        for (let k = 0; k < own.count; k++) {
          own.values[own.at + (k * own.points + q) * own.stride] =
            old.values[old.at + (k * old.points + p) * old.stride];
        }
      });
    });
  }
}
