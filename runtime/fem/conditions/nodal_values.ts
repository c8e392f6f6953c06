import type { Formula } from "../../../dsl/study.ts";
import type { Discretisation } from "../discretisation.ts";
import { interpolate } from "../mesh/domain.ts";
import { ARGUMENT } from "../mesh/frame.ts";
import { componentOf, samplesOf, tabulate } from "../reference/element.ts";
import { positionOf } from "./nodes.ts";

/** Takes a formula to an unknown of the displacement, whether that is a value, a mean or a moment. */
export class NodalValues {
  /** For each node that is no plain value: a cell that has it, and its number there. */
  readonly #homes = new Map<number, readonly [number, number]>();
  readonly #at = new Float64Array(ARGUMENT.sampled);

  constructor(private readonly space: Discretisation) {
    for (const { cells } of space.parts) {
      space.elementOf(cells[0]).unknowns.forEach(({ samples }, a) => {
        for (const cell of samples ? cells : []) {
          this.#homes.set(space.indicesOf(cell)[a] / space.domain.space, [
            cell,
            a,
          ]);
        }
      });
    }
  }

  /** `index` is that of the unknown, at `node`. */
  of(formula: Formula, index: number, node: number, time: number): number {
    const { space, space: { domain } } = this;
    const [at, home] = [this.#at, this.#homes.get(node)];
    at[ARGUMENT.time] = time;
    if (!home) {
      return at.set(positionOf(space, node), ARGUMENT.position), formula(at);
    }
    const [cell, a] = home;
    const { points, weights } = samplesOf(
      componentOf(space.elementOf(cell), index % domain.space).unknowns[a],
    );
    const table = tabulate(domain.maps[cell], points);
    return weights.reduce((sum, weight, q) => {
      interpolate(
        table,
        q,
        domain.points,
        domain.pointsAt[cell],
        domain.space,
        at,
        ARGUMENT.position,
      );
      return sum + weight * formula(at);
    }, 0);
  }
}
