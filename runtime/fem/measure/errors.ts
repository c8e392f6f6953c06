import type { Exact } from "../../../dsl/body.ts";
import { strainFactors } from "../../../dsl/kinematics.ts";
import { componentOf, tabulate } from "../reference/element.ts";
import type { Reader } from "./reader.ts";

/** The L2 norms of the errors in the displacement, its gradient and the stress. */
export function errorsOf(reader: Reader, exact: Exact): number[] {
  const { space, frame, frame: { at }, assembler: { state }, u, columns } =
    reader;
  const { study: { kinematics, size }, domain: { space: d, count } } = space;
  // A shear stress stands twice in its tensor, and so has the factor of its strain.
  const factors = strainFactors(kinematics, size);
  const stresses = factors.map((_, k) => factors.length + k);
  const squares = [0, 0, 0];
  for (let cell = 0; cell < count; cell++) {
    const [element, indices, stress] = [
      space.elementOf(cell),
      space.indicesOf(cell),
      exact.stress[space.partOf[cell].material],
    ];
    frame.overCell(cell, space.fineOrder, ({ points }, q, volume) => {
      reader.read(cell, points, q, stresses);
      for (let i = 0; i < d; i++) {
        const table = tabulate(componentOf(element, i), points);
        const error = u[i] - exact.u[i](at);
        squares[0] += volume * error ** 2;
        if (i === 0 && frame.axisymmetric) {
          squares[1] += volume * (error / frame.position[0]) ** 2;
        }
        for (let j = 0; j < d; j++) {
          let slope = -exact.gradient[i * d + j](at);
          for (let a = 0; a < indices.length; a++) {
            slope += state[indices[a] + i] * frame.slope(table, q, a, j);
          }
          squares[1] += volume * slope ** 2;
        }
      }
      factors.forEach((factor, k) =>
        squares[2] += volume * factor *
          (columns[stresses[k]] - stress[k](at)) ** 2
      );
    });
  }
  return squares.map(Math.sqrt);
}
