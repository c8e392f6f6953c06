import { VECTOR } from "../setup.ts";
import { centredStencil } from "./centred.ts";
import { Points } from "./points.ts";
import type { Slab } from "./slab.ts";
import { elementStencil, type Stencil } from "./stencil.ts";

/** What a pass does before the rows of a plane, for each of them, and after them. */
export interface Pass {
  /** The displacement; by default the present one. */
  readonly from?: number;
  readonly enter?: (z: number) => void;
  readonly row: (y: number, z: number) => void;
  readonly leave?: (z: number) => void;
}

/** Takes a slab's material points row by row, with their strains and fields in the work array. */
export class Sweeper {
  readonly points: Points;
  readonly stencil: Stencil;
  /** As `loops/sweep.ts` reads them. */
  readonly sizes: Int32Array;
  readonly given: Float64Array;
  /** The potential, the squared stress and the stress, added up by `tally`. */
  readonly sums: Float64Array;
  /** By plane: the fields and their gradients, one component after another as in the work rows. */
  readonly values: Float64Array[] = [];
  readonly valueCount: number;

  constructor(private readonly slab: Slab) {
    const { scheme, strain, grid: { pitch, spacing }, kinetics } = slab.setup;
    const points = this.points = new Points(slab);
    this.stencil = scheme.kind === "element"
      ? elementStencil(slab)
      : centredStencil(slab);
    this.sizes = Int32Array.of(
      points.length,
      points.count,
      pitch,
      points.stride,
      points.block,
    );
    this.given = Float64Array.from(
      { length: 3 + strain.length },
      (_, k) => 1 / (spacing[k] ?? 1),
    );
    this.sums = new Float64Array(2 + strain.length);
    this.valueCount = kinetics
      ? kinetics.components.length * (kinetics.spatial ? 4 : 1)
      : 0;
  }

  /** This slab's share of the volume means of some sums. */
  means(totals: Float64Array): number[] {
    const count = this.slab.setup.grid.voxels * this.points.coordinates.length;
    return Array.from(totals, (sum) => sum / count);
  }

  /** Copies row y of one component of a plane to a work row, at every quadrature point. */
  load(row: number, plane: Float64Array, at: number, y: number): void {
    const { points, slab: { loops, setup: { grid: { nx, pitch } } } } = this;
    const lines = points.length / nx;
    for (let q = 0; q < points.coordinates.length; q++) {
      loops.copyRows(
        lines,
        nx,
        points.work,
        points.at(q, row),
        nx,
        plane,
        at + y * lines * pitch,
        pitch,
        0,
      );
    }
  }

  /** The way back, which adds up the quadrature points. */
  unload(row: number, plane: Float64Array, at: number, y: number): void {
    const { points, slab: { loops, setup: { grid: { nx, pitch } } } } = this;
    const lines = points.length / nx;
    for (let q = 0; q < points.coordinates.length; q++) {
      loops.copyRows(
        lines,
        nx,
        plane,
        at + y * lines * pitch,
        pitch,
        points.work,
        points.at(q, row),
        nx,
        q,
      );
    }
  }

  /** Adds a row to `sums`. Returns the first voxel in it that has no finite answer, or −1. */
  tally(y: number, z: number): number {
    const { points, points: { work }, sums } = this;
    this.slab.loops.tallyRow(this.sizes, work, sums);
    if (Number.isFinite(sums[0] + sums[1])) return -1;
    points.findSuspect(y, z, "stress");
    // A sum may overflow where no point does.
    return points.suspect?.[0] ?? (z * points.count + y) * points.length;
  }

  /** With `to`, the stresses that each row leaves become forces in that vector. */
  run(strain: readonly number[], to: number | undefined, pass: Pass): void {
    const {
      points,
      sizes,
      given,
      values,
      slab: { loops, planes, setup: { grid: { area } } },
    } = this;
    points.suspect = undefined;
    const visit = (
      z: number,
      before?: (y: number) => void,
      after?: (y: number) => void,
    ): void => {
      pass.enter?.(z);
      for (let y = 0; y < points.count; y++) {
        before?.(y);
        for (let k = 0; k < this.valueCount; k++) {
          this.load(points.rows.field + k, values[z], k * area, y);
        }
        pass.row(y, z);
        after?.(y);
      }
      pass.leave?.(z);
    };
    if (strain.length === 0) return planes.forEach((z) => visit(z));
    given.set(strain, 3);
    this.stencil.sweep(
      pass.from ?? VECTOR.displacement,
      to,
      (z, source, sink) =>
        visit(
          z,
          (y) =>
            loops.gatherRow(source[0], source[1], y, sizes, points.work, given),
          to === undefined
            ? undefined
            : (y) =>
              loops.scatterRow(sink[0], sink[1], y, sizes, points.work, given),
        ),
    );
  }
}
