import type { Discretisation } from "../discretisation.ts";
import { tabulate } from "../reference/element.ts";
import { ruleOf } from "../reference/quadrature.ts";
import { modesOf } from "./modes.ts";

/**
 * e^(−m) in the fit log a_j ≈ b − m j, where a_j is the norm of the displacement's modes of degree j on a cell
 * (Houston and Süli 2005). It is small where the displacement is analytic well beyond the cell.
 * A translation says nothing of that, and nor does a uniform strain, which counts only while a fit needs it.
 */
export function decayOf(
  space: Discretisation,
  state: Float64Array,
  cell: number,
): number {
  const [element, indices] = [space.elementOf(cell), space.indicesOf(cell)];
  const { shape, degree } = element;
  if (degree === 1) return 0;
  const { points } = ruleOf(shape, 2 * degree);
  const { count, values } = tabulate(element, points);
  const squares = new Array<number>(degree + 1).fill(0);
  for (let c = 0; c < shape.dimension; c++) {
    const u = points.map((_, q) =>
      indices.reduce(
        (sum, index, a) => sum + values[q * count + a] * state[index + c],
        0,
      )
    );
    for (const mode of modesOf(shape, degree, 2 * degree)) {
      squares[mode.degree] += mode.shareOf(u) ** 2;
    }
  }
  const noise = 1e-28 * Math.max(...squares);
  if (squares[degree] <= noise) return 0;
  const logs = squares.slice(degree === 2 ? 1 : 2).map((square) =>
    Math.log(square + noise) / 2
  );
  const arms = logs.map((_, j) => j - (logs.length - 1) / 2);
  return Math.exp(
    arms.reduce((sum, arm, j) => sum + arm * logs[j], 0) /
      arms.reduce((sum, arm) => sum + arm * arm, 0),
  );
}
