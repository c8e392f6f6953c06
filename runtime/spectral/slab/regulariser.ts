import { excessSymbol } from "../schemes.ts";
import { VECTOR } from "../setup.ts";
import type { Slab } from "./slab.ts";

/**
 * The term that `regularised` adds to the stiffness: m (|k|² − |k̃|²) for each mode of
 * each displacement. That is a sum over the axes, so the share of z is taken through
 * the columns, and the rest within each plane.
 */
export class Regulariser {
  /** m. It is 0 until the cell knows it. */
  modulus = 0;
  /** The sum of displacement times force over this slab's voxels, since `across`. */
  work = 0;
  readonly #symbols: Float64Array[];
  readonly #none: Float64Array;
  readonly #forces: Float64Array;

  constructor(private readonly slab: Slab) {
    const { scheme, grid: { nx, ny, nz, spacing, width } } = slab.setup;
    this.#symbols = [nx, ny, nz].map((n, axis) =>
      excessSymbol(scheme, n, spacing[axis])
    );
    this.#none = new Float64Array(width);
    this.#forces = slab.allocate(slab.planeSize);
  }

  /** Puts the forces along z in `VECTOR.excess`. It reads the planes of other slabs. */
  across(from: number): void {
    const { slab, slab: { loops, block, setup } } = this;
    const { displacements, grid: { nz, width } } = setup;
    this.work = 0;
    slab.throughColumns(from, VECTOR.excess, false, (_first, count) => {
      for (let c = 0; c < displacements; c++) {
        loops.scaleBySymbols(
          nz,
          count,
          block,
          2 * c * nz * width,
          2 * width,
          this.#symbols[2],
          this.#none,
          this.modulus / nz,
        );
      }
    });
  }

  /** Follows `across`, and adds all the forces on plane z to the vector `to`. */
  addTo(to: number, from: number, z: number): void {
    const { slab, slab: { loops, transforms, setup } } = this;
    const { displacements, grid: { nx, ny, pitch, area } } = setup;
    const [forces, [x, y]] = [this.#forces, this.#symbols];
    const [plane, length] = [slab.plane(from, z), displacements * area];
    forces.set(plane);
    for (let at = 0; at < length; at += area) {
      transforms.forwardPlane(forces, at);
      const scale = this.modulus / (nx * ny);
      loops.scaleBySymbols(ny, pitch / 2, forces, at, pitch, y, x, scale);
      transforms.inversePlane(forces, at);
    }
    loops.combine(length, forces, 1, 1, slab.plane(VECTOR.excess, z));
    slab.pad(forces, true);
    this.work += loops.dot(length, forces, plane);
    loops.combine(length, slab.plane(to, z), 1, 1, forces);
  }
}
