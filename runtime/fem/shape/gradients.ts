import type { Discretisation } from "../discretisation.ts";
import type { Frame } from "../mesh/frame.ts";
import type { Table } from "../reference/element.ts";
import { tabulate } from "../reference/element.ts";

/** The gradient of a nodal vector field at point q of a cell's table, where the frame is: 3×3, by rows. */
export function gradientAt(
  frame: Frame,
  table: Table,
  q: number,
  indices: Int32Array,
  field: Float64Array,
  into: Float64Array,
): Float64Array {
  const { space } = frame.domain;
  into.fill(0);
  for (let a = 0; a < indices.length; a++) {
    for (let j = 0; j < space; j++) {
      const slope = frame.slope(table, q, a, j);
      for (let i = 0; i < space; i++) {
        into[3 * i + j] += field[indices[a] + i] * slope;
      }
    }
  }
  return into;
}

/** Visits the gradient of a nodal vector field at each of the material's points. */
export function forEachGradient(
  space: Discretisation,
  field: Float64Array,
  visit: (gradient: Float64Array, cell: number, volume: number) => void,
): void {
  const [frame, gradient] = [space.newFrame(), new Float64Array(9)];
  for (const { cells, formulation: { order, rule } } of space.parts) {
    const table = tabulate(space.elementOf(cells[0]), rule.points);
    for (const cell of cells) {
      const indices = space.indicesOf(cell);
      frame.overCell(cell, order, (_rule, q, volume) =>
        visit(
          gradientAt(frame, table, q, indices, field, gradient),
          cell,
          volume,
        ));
    }
  }
}
