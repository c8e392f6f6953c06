import { strainIndex, strainPairs } from "../../../dsl/kinematics.ts";
import type { Shown } from "../assembly/assembler.ts";
import type { Reader } from "./reader.ts";

/** The change of volume that a mixed element has for its own, at a cell's material point q. It is 0 in an incompressible material. */
export function ownVolumeAt(
  { space, assembler: { state } }: Reader,
  cell: number,
  q: number,
): number {
  const { fields } = space.partOf[cell].formulation;
  const f = fields.findIndex(({ name }) => name === "volume");
  if (f < 0) return 0;
  const { count, values } = fields[f].table;
  return space.indicesOf(cell, f).reduce(
    (sum, index, a) => sum + values[q * count + a] * state[index],
    0,
  );
}

/**
 * The stress whose balance an element solves for, at a cell's material points: row by row, and then any
 * hoop stress. In a mixed form with the full gradient it has the null Lagrangian's μ (θ I − ∇uᵀ) too.
 */
export function balancedStressOf(reader: Reader, cell: number): Shown {
  const { space, frame, assembler, assembler: { state } } = reader;
  const { study: { kinematics, size, family, space: d }, nullModulus } = space;
  const { length } = strainPairs(kinematics, size);
  const axes = [0, 1, 2].slice(0, d);
  const pairs = axes.flatMap((i) => axes.map((j) => [i, j]));
  const { values, at, points, stride } = assembler.show(cell);
  const own = new Float64Array((d * d + 1) * points);
  [...pairs, ...frame.axisymmetric ? [[2, 2]] : []].forEach(([i, j], k) => {
    const column = length + strainIndex(kinematics, size, i, j);
    for (let q = 0; q < points; q++) {
      own[k * points + q] = values[at + (column * points + q) * stride];
    }
  });
  if (nullModulus && family.pressure) {
    const { order, fields: [{ table }] } = space.partOf[cell].formulation;
    const indices = space.indicesOf(cell);
    frame.overCell(cell, order, (_rule, q) => {
      const volume = ownVolumeAt(reader, cell, q);
      pairs.forEach(([i, j], k) => {
        const slope = indices.reduce(
          (sum, index, a) =>
            sum + state[index + j] * frame.slope(table, q, a, i),
          0,
        );
        own[k * points + q] += nullModulus * (Number(i === j) * volume - slope);
      });
    });
  }
  return { values: own, at: 0, points, stride: 1 };
}
