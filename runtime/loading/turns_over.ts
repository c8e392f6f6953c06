import { tabulate } from "../../dsl/graph/matrix.ts";
import { dot, eigen } from "../numerics/dense.ts";

/** Whether some fibre points backwards in one deformation gradient, as seen from another. */
export function turnsOver(
  from: readonly number[],
  to: readonly number[],
  size: number,
): boolean {
  const column = (F: readonly number[], j: number): number[] =>
    F.filter((_, k) => k % size === j);
  const modes = eigen(
    tabulate(size, (i, j) =>
      dot(column(from, i), column(to, j)) +
      dot(column(from, j), column(to, i))),
  );
  return modes[0].value < -1e-9 * modes[size - 1].value;
}
