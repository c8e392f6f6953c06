import { type Keeper, keepFixed } from "../loading/keeper.ts";
import { type CellSetup, ringSlot, VECTOR } from "./setup.ts";

/** The arrays that outlast a step. Each goes by plane, so any number of ranks can read it back. */
export function keepCell(
  keeper: Keeper,
  { grid, held: { first, last }, components, vectors, states, materials }:
    CellSetup,
  linear: boolean,
): void {
  keepFixed(
    keeper,
    "stateRows",
    materials.map(({ kernel }) => kernel.stateRows),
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
  keeper.array("states", states, first * states.length / (last - first));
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
