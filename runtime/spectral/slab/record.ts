import type { Points } from "./points.ts";
import type { Slab } from "./slab.ts";

/**
 * Runs `finish` on a row, adds its outputs to `totals`, and if asked puts each
 * voxel's mean strain, stress and outputs in the fields. Where a phase lacks an
 * output, it counts as zero.
 */
export function recordRow(
  { loops, setup: { regions, materials, strain, fields, held } }: Slab,
  points: Points,
  y: number,
  z: number,
  totals: Float64Array,
  keeps: boolean,
): void {
  const { work, rows, coordinates: { length: count } } = points;
  const start = (z * points.count + y) * points.length - held.offset;
  const keep = (
    row: number,
    field: number,
    first: number,
    last: number,
  ): void => {
    for (let x = first; x < last; x++) {
      let sum = 0;
      for (let q = 0; q < count; q++) sum += work[points.at(q, row) + x];
      fields[field][start + x] = sum / count;
    }
  };
  points.run("finish", y, z);
  const leading = 2 * strain.length;
  for (let k = 0; keeps && k < leading; k++) keep(k, k, 0, points.length);
  points.forEachRun(y, z, (region, first, last) => {
    materials[regions[region].material!]?.columns.forEach((row, column) => {
      if (row < 0) return;
      for (let q = 0; q < count; q++) {
        totals[column] += loops.total(
          last - first,
          work,
          points.at(q, rows.extra + row) + first,
        );
      }
      if (keeps) keep(rows.extra + row, leading + column, first, last);
    });
  });
  if (!points.suspect && !totals.every(Number.isFinite)) {
    points.findSuspect(y, z, "extra");
  }
}
