import type { Material } from "../../dsl/material.ts";
import type { Keeper } from "../loading/keeper.ts";
import { keepStateRows, type StoredRows } from "../loading/state_rows.ts";
import { type CellSetup, pointsOf, ringSlot, VECTOR } from "./setup.ts";
import { rowLength } from "./slab/points.ts";

/** Reads states that a kernel with other rows has left, plane by plane. */
function migrateStates(
  keeper: Keeper,
  setup: CellSetup,
  stored: readonly StoredRows[],
): void {
  const { grid: { nx, ny }, held, regions, regionOf, states } = setup;
  const [length, points] = [rowLength(setup), pointsOf(setup).length];
  const before = Math.max(...stored.map(({ count }) => count));
  const now = Math.max(...stored.map(({ sources }) => sources.length));
  const plane = new Float64Array(nx * ny * points * before);
  for (let z = held.first; z < held.last; z++) {
    keeper.array("states", plane, z * plane.length);
    const first = (z - held.first) * nx * ny;
    for (let voxel = 0; voxel < nx * ny; voxel++) {
      const { material } = regions[regionOf[first + voxel]];
      const x = voxel % length;
      for (let q = 0; material !== undefined && q < points; q++) {
        const block = (voxel - x) * points + q * length;
        stored[material].sources.forEach((row, k) =>
          states[(first * points + block) * now + k * length + x] = row < 0
            ? 0
            : plane[block * before + row * length + x]
        );
      }
    }
  }
}

/** The arrays that outlast a step. Each goes by plane, so any number of ranks can read it back. */
export function keepCell(
  keeper: Keeper,
  setup: CellSetup,
  declared: readonly Material[],
  linear: boolean,
): void {
  const { grid, held: { first, last }, components, vectors, states } = setup;
  const stored = keepStateRows(
    keeper,
    setup.materials.map(({ kernel }) => kernel.stateRows),
    declared,
  );
  const plane = components * grid.area;
  for (
    const name of linear
      ? ["displacement"] as const
      : ["committed", "drift"] as const
  ) {
    keeper.array(
      name,
      vectors[VECTOR[name]].subarray(0, (last - first) * plane),
      first * plane,
    );
  }
  if (stored) migrateStates(keeper, setup, stored as StoredRows[]);
  else keeper.array("states", states, first * states.length / (last - first));
}

/**
 * The spectra that the step from `level` reads, and that step's own. They go
 * column by column, whatever the blocks in which they are worked on.
 */
export function keepSpectra(
  keeper: Keeper,
  { grid: { nz, width, area }, kinetics }: CellSetup,
  level: number,
): void {
  const { components: { length: count }, spectra, blocks: [start, end] } =
    kinetics!;
  const pitch = 2 * width;
  const columns = new Float64Array(pitch * nz);
  for (
    const [ring, ahead] of [["values", -1], ["values", 0], ["values", 1], [
      "rates",
      -1,
    ], ["rates", 0]] as const
  ) {
    const spectrum = spectra[ringSlot(ring, level + ahead)];
    for (let c = 0; c < count; c++) {
      for (let index = start; index < end; index++) {
        const at = ((index - start) * count + c) * nz * pitch;
        const length = nz * Math.min(pitch, area - index * pitch);
        const placeOf = (k: number): number =>
          at + k % nz * pitch + Math.floor(k / nz);
        for (let k = 0; k < length; k++) columns[k] = spectrum[placeOf(k)];
        keeper.array(
          `${ring}[${ahead}]`,
          columns.subarray(0, length),
          (c * area + index * pitch) * nz,
        );
        for (let k = 0; keeper.restoring && k < length; k++) {
          spectrum[placeOf(k)] = columns[k];
        }
      }
    }
  }
}
