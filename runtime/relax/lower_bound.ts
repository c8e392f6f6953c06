import { plus, zeros } from "../numerics/dense.ts";
import type { Density } from "./density.ts";
import type { Laminate } from "./laminate.ts";
import { Ascent } from "./lower_bound/ascent.ts";
import {
  affineDirections,
  directionSets,
  nearestMember,
  touching,
} from "./lower_bound/family.ts";
import { Landscape } from "./lower_bound/landscape.ts";
import { Minors } from "./lower_bound/minors.ts";
import { Search } from "./lower_bound/search.ts";

/** What one call leaves for the next. */
interface Memory {
  readonly mean: readonly number[];
  readonly c: readonly number[];
  readonly minimisers: readonly (readonly number[])[];
}

/**
 * A lower bound on the polyconvex envelope, and so on the relaxed energy: l(F) + inf (W − l) for a
 * polyaffine l(A) = H : A + Z : cof A + ζ det A (Carstensen, Conti and Orlando 2008). The infimum
 * comes from a seeded search with many starts, so the bound is evidence and not a proof.
 */
export class LowerBound {
  readonly #density: Density;
  readonly #minors: Minors;
  #last?: Memory;

  constructor(density: Density) {
    this.#density = density;
    this.#minors = new Minors(density.size);
  }

  /** At `tree.gradient`, where `tree` is the best laminate known. Never above its energy. */
  at(tree: Laminate): number {
    const [minors, last, mean] = [this.#minors, this.#last, tree.gradient];
    const upper = Number.isNaN(tree.energy) ? Infinity : tree.energy;
    const landscape = new Landscape(this.#density, minors, tree);
    const search = new Search(landscape, last?.minimisers ?? []);
    const ascent = new Ascent(search, upper);

    const carried = last && minors.shifted(last.c, plus(mean, -1, last.mean));
    const sets = directionSets(landscape);
    for (const directions of sets) {
      if (ascent.isSharp()) break;
      const family = touching(landscape, directions);
      if (carried) ascent.attempt(nearestMember(landscape, family, carried));
      if (!ascent.isSharp()) ascent.attempt(family.origin);
      ascent.climb(family, upper - 100 * landscape.tolerance);
    }
    const origin = zeros(minors.degrees.length);
    for (const directions of sets) ascent.climb({ origin, directions });
    let best = ascent.conclude();
    if (ascent.isPoor(best)) {
      // W may grow too slowly for any minor but the entries.
      ascent.climb({ origin, directions: affineDirections(landscape) });
      best = ascent.conclude();
    }

    const { c, value } = best;
    const minimisers = search.lowest(c, 12).map(({ X }) => plus(mean, 1, X));
    this.#last = { mean: [...mean], c, minimisers };
    return Math.min(value, upper);
  }
}
