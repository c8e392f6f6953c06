import { determinantOf, flattens, isTurned } from "../../loading/inversion.ts";
import type { Site } from "../../loading/no_answer.ts";
import type { Station } from "./station.ts";

// Looks at single points of a station's cells, through its `probeBatch`.

/** Fills `probed` for the unknowns `state`. With `solves` the material is run too. */
function probe(
  { own, common, probed }: Station,
  batch: number,
  state: Float64Array,
  solves: boolean,
): void {
  const given = common.with(STATE_ARGUMENT, state);
  own.probeBatch(0, 1, batch, Number(solves), ...given, probed);
}

/** Where `common` has the unknowns. */
const STATE_ARGUMENT = 6;

/** The points of the cell that is number `rank` of a station. */
export function sitesOf(
  station: Station,
  rank: number,
  state: Float64Array,
): Site[] {
  const { plan: { lanes, points, pitch, rows }, kernel, probed } = station;
  const { stateRows, stateRows: { count } } = kernel;
  const batch = Math.floor(rank / lanes);
  // Another solve would move the states on from where the last one failed.
  const [old, next] = [station.old, station.next].map((all) =>
    all.slice(batch * count * pitch, (batch + 1) * count * pitch)
  );
  probe(station, batch, state, true);
  station.next.set(next, batch * count * pitch);
  return Array.from({ length: points }, (_, q) => {
    const column = (values: Float64Array, length: number): number[] =>
      Array.from(
        { length },
        (_, k) => values[k * pitch + q * lanes + rank % lanes],
      );
    return {
      material: station.integral.formulation.material,
      stateRows,
      uniforms: [...station.uniforms],
      work: column(probed, rows.field),
      old: column(old, count),
      next: column(next, count),
    };
  });
}

/**
 * The first cell in which det F does not stay positive on the straight way between two
 * sets of unknowns, with its det F at the end. `mayTurn` lets a rigid half turn pass.
 */
export function firstInverted(
  station: Station,
  [before, after]: readonly Float64Array[],
  size: number,
  mayTurn: boolean,
): { cell: number; determinant: number } | undefined {
  const { plan: { lanes, pitch }, integral: { cells }, probed } = station;
  const entries = size * size;
  const earlier = new Float64Array(entries * pitch);
  const [from, to] = [0, 1].map(() => new Float64Array(entries));
  for (let batch = 0; batch < station.batches; batch++) {
    probe(station, batch, before, false);
    earlier.set(probed.subarray(0, earlier.length));
    probe(station, batch, after, false);
    for (let i = 0; i < pitch; i++) {
      for (let k = 0; k < entries; k++) {
        from[k] = earlier[k * pitch + i];
        to[k] = probed[k * pitch + i];
      }
      if (!flattens(from, to, size) || mayTurn && isTurned(from, to, size)) {
        continue;
      }
      // Lanes past the last cell repeat it.
      const rank = Math.min(batch * lanes + i % lanes, cells.length - 1);
      return { cell: cells[rank], determinant: determinantOf(to, size) };
    }
  }
  return undefined;
}
