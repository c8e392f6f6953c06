import type { BodyStudy, Place } from "../../../dsl/body.ts";
import { traitsOf } from "../../../dsl/family.ts";
import type { Discretisation } from "../discretisation.ts";
import type { Places } from "../mesh/groups.ts";
import { ruleOfSeam, sampleOf } from "./sample.ts";

/** The facets of the boundary that a support covers. */
export function facetsHeldAt(places: Places, place: Place): number[] {
  if (place.point || place.inside) return [];
  const boundary = new Set(places.domain.boundary());
  return places.facets(place).filter((facet) => boundary.has(facet));
}

/** Whether every load holds every component on the whole boundary. */
export function isClamped(
  { loads, space }: BodyStudy,
  places: Places,
): boolean {
  const all = space * places.domain.boundary().length;
  return [...new Set(loads)].every(({ conditions }) =>
    new Set(
      conditions.filter(({ kind }) => kind === "u").flatMap((
        { place, values },
      ) =>
        facetsHeldAt(places, place).flatMap((facet) =>
          values.flatMap((value, c) => value ? [space * facet + c] : [])
        )
      ),
    ).size === all
  );
}

/**
 * A discontinuous body is not held by its own nodes. Each facet that a support covers has a node at every
 * point of its rule, and the facet terms tie the cell to those. So supports, ramps and reactions are as on
 * any body. An unknown of a trace that the present load leaves free is idle, and nothing is tied to it.
 */
export class Traces {
  /** By facet: where its nodes' first components are among the unknowns. */
  readonly #indices = new Map<number, Int32Array>();

  constructor(private readonly space: Discretisation) {
    const { study: { family, loads, hypothesis }, places, domain } = space;
    if (traitsOf(family).continuity !== "none") return;
    const onAxis = (facet: number): boolean =>
      hypothesis === "axisymmetric" &&
      domain.cornersOf(facet).every((node) => domain.positionOf(node)[0] === 0);
    for (
      const { kind, place } of [...new Set(loads)].flatMap(({ conditions }) =>
        conditions
      )
    ) {
      for (const facet of kind === "u" ? facetsHeldAt(places, place) : []) {
        if (!onAxis(facet)) {
          this.#indices.set(
            facet,
            new Int32Array(ruleOfSeam(space, { facet }).weights.length),
          );
        }
      }
    }
  }

  /** Numbers the nodes, and returns the next number. */
  numberFrom(node: number): number {
    for (const indices of this.#indices.values()) {
      indices.forEach((_, q) => indices[q] = this.space.domain.space * node++);
    }
    return node;
  }

  /** Writes their positions. */
  locate(): void {
    const { space, space: { positions, domain } } = this;
    for (const [facet, indices] of this.#indices) {
      sampleOf(space, { facet }).positions.forEach((position, q) =>
        positions.set(position.slice(0, domain.space), indices[q])
      );
    }
  }

  get facets(): number[] {
    return [...this.#indices.keys()];
  }

  get unknowns(): number[] {
    const axes = [0, 1, 2].slice(0, this.space.domain.space);
    return [...this.#indices.values()].flatMap((indices) =>
      [...indices].flatMap((index) => axes.map((c) => index + c))
    );
  }

  on(facet: number): Int32Array | undefined {
    return this.#indices.get(facet);
  }

  /** Visits each idle unknown, with its cell's unknowns and their weights at its point. */
  #whereIdle(
    holds: (index: number) => boolean,
    visit: (
      idle: number,
      own: readonly number[],
      weights: readonly number[],
    ) => void,
  ): void {
    for (const [facet, indices] of this.#indices) {
      for (let c = 0; c < this.space.domain.space; c++) {
        if (holds(indices[0] + c)) continue;
        const [side] = sampleOf(this.space, { facet }).sides;
        const own = [...side.indices].map((index) => index + c);
        indices.forEach((index, q) =>
          visit(index + c, own, own.map((_, a) => side.value(c, q, a)))
        );
      }
    }
  }

  /** Moves the forces on idle unknowns to their cells. */
  unload(forces: Float64Array, holds: (index: number) => boolean): void {
    this.#whereIdle(holds, (idle, own, weights) => {
      own.forEach((index, a) => forces[index] += weights[a] * forces[idle]);
      forces[idle] = 0;
    });
  }

  /** Sets idle unknowns to the displacement of their cells, where a later ramp must start. */
  follow(unknowns: Float64Array, holds: (index: number) => boolean): void {
    this.#whereIdle(
      holds,
      (idle, own, weights) =>
        unknowns[idle] = own.reduce(
          (sum, index, a) => sum + weights[a] * unknowns[index],
          0,
        ),
    );
  }
}
