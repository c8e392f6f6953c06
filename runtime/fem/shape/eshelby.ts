import { strainIndex } from "../../../dsl/kinematics.ts";
import type { Reader } from "../measure/reader.ts";
import { tabulate } from "../reference/element.ts";
import { gradientAt } from "./gradients.ts";

/**
 * Adds the derivative of the stored energy by each node's position, at fixed nodal displacements:
 * ∫ Σ ∇N, with Eshelby's (1951) tensor Σ = W I − ∇uᵀ P. By the material's own rule this is exact.
 */
export function addEshelbyForces(reader: Reader, into: Float64Array): void {
  const { space, frame, assembler: { state }, columns, u } = reader;
  const { domain: { space: d }, study: { kinematics, size } } = space;
  const first = reader.columnOf(kinematics === "finite" ? "P_11" : "sig_11");
  const stress = Array.from(
    { length: 9 },
    (_, k) =>
      first + Math.max(0, strainIndex(kinematics, size, k / 3 | 0, k % 3)),
  );
  const energy = reader.columnOf("energy");
  const wanted = [...new Set([...stress, energy])];
  const [H, eshelby] = [new Float64Array(9), new Float64Array(9)];
  for (const { cells, formulation: { order, rule } } of space.parts) {
    const table = tabulate(space.elementOf(cells[0]), rule.points);
    for (const cell of cells) {
      const indices = space.indicesOf(cell);
      frame.overCell(cell, order, (_rule, q, volume) => {
        reader.read(cell, rule.points, q, wanted);
        gradientAt(frame, table, q, indices, state, H);
        for (let j = 0; j < d; j++) {
          for (let k = 0; k < d; k++) {
            let entry = j === k ? columns[energy] : 0;
            for (let i = 0; i < d; i++) {
              entry -= H[3 * i + j] * columns[stress[3 * i + k]];
            }
            eshelby[3 * j + k] = volume * entry;
          }
        }
        const radius = frame.position[0];
        const hoop = frame.axisymmetric
          ? volume * (columns[energy] - u[0] / radius * columns[stress[8]]) /
            radius
          : 0;
        for (let a = 0; a < indices.length; a++) {
          into[indices[a]] += hoop * table.values[q * table.count + a];
          for (let k = 0; k < d; k++) {
            const slope = frame.slope(table, q, a, k);
            for (let j = 0; j < d; j++) {
              into[indices[a] + j] += eshelby[3 * j + k] * slope;
            }
          }
        }
      });
    }
  }
}
