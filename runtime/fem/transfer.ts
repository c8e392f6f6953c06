import type { Assembler } from "./assembly/assembler.ts";
import type { Discretisation } from "./discretisation.ts";
import type { Refined } from "./mesh/refine.ts";
import { basisAt, type Element, pointsOf } from "./reference/element.ts";
import { memo } from "./reference/memo.ts";
import type { Rule } from "./reference/quadrature.ts";
import {
  blend,
  cornerWeights,
  type Point,
  type Shape,
} from "./reference/shapes.ts";

function inParent(
  shape: Shape,
  corners: readonly Point[],
  points: readonly Point[],
): Point[] {
  return points.map((point) => blend(corners, cornerWeights(shape, point)));
}

/** Carries a body's unknowns and states to a refinement of its mesh. */
export class Transfer {
  /** For each new cell. */
  readonly #parents: Refined["parents"];
  readonly #basis = memo((element: Element, corners: readonly Point[]) =>
    basisAt(element, inParent(element.shape, corners, pointsOf(element)))
  );
  readonly #nearest = memo((
    shape: Shape,
    from: Rule,
    to: Rule,
    corners: readonly Point[],
  ): number[] =>
    inParent(shape, corners, to.points).map((point) => {
      const distances = from.points.map((other) =>
        Math.hypot(...other.map((x, j) => x - point[j]))
      );
      return distances.indexOf(Math.min(...distances));
    })
  );

  constructor(
    private readonly from: Discretisation,
    private readonly to: Discretisation,
    parents: Refined["parents"],
  ) {
    const cellOf = new Map(
      [...from.domain.origin].map((origin, cell) => [origin, cell]),
    );
    this.#parents = [...to.domain.origin].map((origin) => ({
      ...parents[origin],
      cell: cellOf.get(parents[origin].cell)!,
    }));
  }

  /** For each of a new cell's material points, the nearest of its parent's. */
  #sources(cell: number): number[] {
    const { cell: parent, corners } = this.#parents[cell];
    const { rule, map } = this.to.partOf[cell].formulation;
    return this.#nearest(
      map.shape,
      this.from.partOf[parent].formulation.rule,
      rule,
      corners,
    );
  }

  /** The same functions, by interpolation. */
  unknowns(old: Float64Array): Float64Array {
    const { from, to } = this;
    const result = new Float64Array(to.count);
    this.#parents.forEach(({ cell: parent, corners }, cell) =>
      to.partOf[cell].formulation.fields.forEach(
        ({ element, variables: { length } }, f) => {
          const sources = from.indicesOf(parent, f);
          const table = element && this.#basis(element, corners);
          to.indicesOf(cell, f).forEach((index, a) => {
            for (let c = 0; c < length; c++) {
              result[index + c] = table
                ? sources.reduce(
                  (sum, source, b) =>
                    sum + table.values[a * table.count + b] * old[source + c],
                  0,
                )
                : old[sources[this.#sources(cell)[a]] + c];
            }
          });
        },
      )
    );
    return result;
  }

  /** Each point takes the states of the nearest old one. A blend of states might break their bounds and constraints. */
  states(from: Assembler, to: Assembler): void {
    this.#parents.forEach(({ cell: parent }, cell) => {
      const [old, own] = [from.statesOf(parent), to.statesOf(cell)];
      this.#sources(cell).forEach((p, q) => {
        for (let k = 0; k < own.count; k++) {
          own.values[own.at + (k * own.points + q) * own.stride] =
            old.values[old.at + (k * old.points + p) * old.stride];
        }
      });
    });
  }
}
