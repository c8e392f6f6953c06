import type { Regulariser } from "./regulariser.ts";
import type { Slab } from "./slab.ts";

/** The two arrays that `gather` reads for a plane of voxels, or `scatter` writes. */
export type Pair = readonly [below: Float64Array, above: Float64Array];

/**
 * How a scheme gets from displacements to strains, and from stresses to forces.
 * Its three steps are separate calls, since each reads what other slabs wrote.
 */
export interface Stencil {
  /** What adds to the forces of a sweep, in the scheme `regularised`. */
  readonly regulariser?: Regulariser;
  before(from: number): void;
  /** Calls `visit` for each plane. Without `to`, forces are not wanted. */
  sweep(
    from: number,
    to: number | undefined,
    visit: (z: number, source: Pair, sink: Pair) => void,
  ): void;
  after(to: number): void;
}

/** Displacements on the corners: a plane of voxels lies between two of nodes. */
export function elementStencil(slab: Slab): Stencil {
  const { planes, planeSize, loops, setup: { halos } } = slab;
  return {
    before: (from) => slab.fetchAbove((z) => slab.plane(from, z)),
    sweep(from, to, visit): void {
      if (to !== undefined) slab.plane(to, planes[0]).fill(0);
      for (const z of planes) {
        const source: Pair = [slab.plane(from, z), slab.plane(from, z + 1)];
        if (to === undefined) visit(z, source, source);
        else {
          const above = z === planes.at(-1)
            ? slab.ownHalo(halos)
            : slab.plane(to, z + 1);
          visit(z, source, [slab.plane(to, z), above.fill(0)]);
        }
      }
    },
    after(to): void {
      loops.combine(
        planeSize,
        slab.plane(to, planes[0]),
        1,
        1,
        slab.haloBelow(halos),
      );
    },
  };
}
