import { VECTOR } from "../setup.ts";
import { recordRow } from "./record.ts";
import type { Slab } from "./slab.ts";
import type { Sweeper } from "./sweeper.ts";
import { extremeModuli, leastEllipticity, totalShear } from "./tangents.ts";

/**
 * The passes that involve the material. Each of those that takes a mean strain
 * comes after `before`, and if it gives forces, before `after`. Results are this
 * slab's share of a volume mean, unless they say otherwise.
 */
export interface MechanicsMethods {
  before(from: number): void;
  after(to: number): void;
  /** Gives the states their initial values. */
  start(): void;
  /** Starts a step from the old states. */
  begin(time: number, dt: number, penalty: number): void;
  /** Gives it another length. */
  retime(dt: number, penalty: number): void;
  /**
   * Updates the material, and puts the internal forces in `residual`. Returns
   * the first voxel with no finite answer or −1, the largest change of volume,
   * and the means of the potential, the squared stress and the stress.
   */
  respond(...strain: number[]): number[];
  /** Has relaxed materials search for laminates at their next update. */
  search(round: number): void;
  /** Keeps a copy of the new states, or with 1 goes back to it. A trial step may lose a laminate. */
  bookmark(back: number): void;
  /** Moves the pressures on, and sets a new penalty. */
  press(penalty: number, ...strain: number[]): void;
  /** to = K from. Returns strain·stress, and if `wantsMean` the stress. */
  operate(
    from: number,
    to: number,
    wantsMean: number,
    ...strain: number[]
  ): number[];
  /** Completes the new states. Returns the means of the outputs, and if asked fills `fields`. */
  finish(fields: number, ...strain: number[]): number[];
  /** The new states become the old. */
  accept(): void;
  /** Sets the modulus of the scheme `regularised`. */
  regularise(modulus: number): void;
  /** The energy of that scheme's term, which the last `respond` has in its potential. */
  regularisation(): number[];
  /** The shear modulus of the last response. Void has none. */
  meanShear(): number[];
  /** For each row of `CellSetup.moduli`, the least and greatest positive value among its points. */
  moduli(): number[];
  /** The least eigenvalue of an acoustic tensor among its points, and its normal. */
  ellipticity(): number[];
  /** For a linear cell, the tangent of a region. */
  tangentOf(region: number): number[];
  /** Some of the numbers of `Points.suspect`, since a call can return only so many. */
  suspect(first: number, count: number): number[];
  /** The region of a voxel, from the slab that has it. */
  regionAt(voxel: number): number[];
}

export function mechanicsMethods(
  slab: Slab,
  sweeper: Sweeper,
): MechanicsMethods {
  const { setup, loops, planes } = slab;
  const {
    grid: { nx, ny },
    regions,
    materials,
    linear,
  } = setup;
  const { points, stencil, sums, given } = sweeper;
  const { work, rows, coordinates } = points;
  const incompressible = materials.some(({ kernel }) =>
    kernel.stateRows.pressure !== undefined
  );

  /** Visits the incompressible points of a row, with the place of each one's pressure. */
  const eachVolumeChange = (
    y: number,
    z: number,
    visit: (change: number, at: number, region: number) => void,
  ): void =>
    points.forEachRun(y, z, (region, first, last) => {
      const row = materials[regions[region].material!]?.kernel.stateRows
        .pressure;
      for (let q = 0; row !== undefined && q < coordinates.length; q++) {
        const [from, to] = [
          points.at(q, rows.volumeChange),
          points.storedAt(y, q, points.stateRows) + row * nx,
        ];
        for (let x = first; x < last; x++) {
          visit(work[from + x], to + x, region);
        }
      }
    });

  const { regulariser } = stencil;
  const kept: Float64Array[] = [];
  const accept = (): void =>
    planes.forEach((z) => points.old[z].set(points.next[z]));

  return {
    before: stencil.before,
    after: stencil.after,
    accept,
    start(): void {
      points.prepare({});
      if (points.stateRows === 0) return;
      sweeper.run([], undefined, { row: (y, z) => points.run("start", y, z) });
      accept();
    },
    begin(time, dt, penalty): void {
      points.prepare({ time, dt, penalty });
      for (const z of planes) points.next[z].set(points.old[z]);
    },
    retime: (dt, penalty) => points.prepare({ dt, penalty }),
    respond(...strain): number[] {
      let [trouble, volumeError] = [-1, 0];
      sums.fill(0);
      sweeper.run(strain, VECTOR.residual, {
        row(y, z): void {
          if (trouble >= 0) return;
          points.run(linear ? "stress" : "tangent", y, z);
          trouble = sweeper.tally(y, z);
          if (!incompressible) return;
          eachVolumeChange(
            y,
            z,
            (change) => volumeError = Math.max(volumeError, Math.abs(change)),
          );
        },
      });
      sums[0] += (regulariser?.work ?? 0) / 2;
      return [trouble, volumeError, ...sweeper.means(sums)];
    },
    search: (round) => points.prepare({ search: round }),
    bookmark(back): void {
      for (const z of planes) {
        if (back) points.next[z].set(kept[z]);
        else kept[z] = points.next[z].slice();
      }
    },
    press(penalty, ...strain): void {
      sweeper.run(strain, undefined, {
        row(y, z): void {
          points.run(linear ? "stress" : "tangent", y, z);
          eachVolumeChange(y, z, (change, at, region) => {
            points.next[z][at] += points.uniform(region, "penalty") *
              points.uniform(region, "modulus") * change;
          });
        },
      });
      points.prepare({ penalty });
    },
    operate(from, to, wantsMean, ...strain): number[] {
      given.set(strain, 3);
      sums.fill(0);
      stencil.sweep(from, to, (z, source, sink) => {
        loops.sweepPlane(
          ...source,
          ...sink,
          sweeper.sizes,
          work,
          given,
          points.tangents[z],
          points.runs[z],
          sums,
          wantsMean,
        );
      });
      sums[0] += regulariser?.work ?? 0;
      return sweeper.means(sums.subarray(0, 1 + strain.length));
    },
    finish(fields, ...strain): number[] {
      const totals = new Float64Array(materials[0].columns.length);
      sweeper.run(strain, undefined, {
        row(y, z): void {
          if (fields) points.run(linear ? "stress" : "tangent", y, z);
          recordRow(slab, points, y, z, totals, fields !== 0);
        },
      });
      return sweeper.means(totals);
    },
    suspect: (first, count) =>
      points.suspect?.slice(first, first + count) ?? [],
    regionAt: (voxel) =>
      planes.includes(Math.floor(voxel / (nx * ny)))
        ? [setup.regionOf[voxel - setup.held.offset]]
        : [],
    regularise(modulus): void {
      regulariser!.modulus = modulus;
    },
    regularisation: () => sweeper.means(Float64Array.of(regulariser!.work / 2)),
    meanShear: () => sweeper.means(Float64Array.of(totalShear(slab, points))),
    moduli: () => extremeModuli(slab, points),
    ellipticity: () => leastEllipticity(slab, points),
    tangentOf: (region) => [
      ...points.tangents[planes[0]].subarray(
        region * points.entries,
        (region + 1) * points.entries,
      ),
    ],
  };
}
