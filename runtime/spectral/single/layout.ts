import { padded, WIDEST } from "../../../dsl/vector/vector_c.ts";
import type { Grid } from "../grid.ts";

/** How the single-precision fields of a cell lie in a plane. All lengths are whole vectors. */
export interface Layout {
  readonly nx: number;
  readonly ny: number;
  readonly nz: number;
  /** From one row of a force to the next; and of its modes, which lie transposed. */
  readonly pitch: number;
  readonly modePitch: number;
  /** Room for one component, as either. */
  readonly area: number;
  /** A row of the displacement ends with its first number again. */
  readonly nodePitch: number;
  readonly nodeArea: number;
  /** The columns that are brought into the cache together. */
  readonly block: number;
  /** From row to row of a component between its transforms along x and y. */
  readonly turnedPitch: number;
}

/** An odd number of cache lines, so that the rows of a column spread over the cache. */
export function spaced(count: number): number {
  return WIDEST * (padded(count) / WIDEST | 1);
}

export function layoutOf({ nx, ny, nz }: Grid): Layout {
  const [pitch, modePitch, nodePitch] = [nx, ny, nx + 1].map(padded);
  return {
    nx,
    ny,
    nz,
    pitch,
    modePitch,
    area: Math.max(ny * pitch, nx * modePitch),
    nodePitch,
    nodeArea: ny * nodePitch,
    block: nz > 256 ? 4 * WIDEST : 8 * WIDEST,
    turnedPitch: spaced(Math.max(nx, ny)),
  };
}

/** The places in `given`, the numbers that change from call to call. */
export const GIVEN = { multiple: 0, bulk: 1, shear: 2, strain: 3 } as const;
