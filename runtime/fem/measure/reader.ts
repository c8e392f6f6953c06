import { SAMPLED } from "../../../dsl/body.ts";
import type { Assembler, Shown } from "../assembly/assembler.ts";
import type { Discretisation } from "../discretisation.ts";
import { ARGUMENT, type Frame } from "../mesh/frame.ts";
import { combinedTable, type Table, tabulate } from "../reference/element.ts";
import { memo } from "../reference/memo.ts";
import { complete } from "../reference/polynomials.ts";
import { ruleOf } from "../reference/quadrature.ts";
import type { Point, Shape } from "../reference/shapes.ts";

/**
 * Carries values from the points of a rule to other `points`, by their projection on the polynomials
 * that the rule can tell apart. The table has one function for each of the rule's points.
 */
export const recovery = memo(
  (shape: Shape, order: number, points: readonly Point[]): Table => {
    const rule = ruleOf(shape, order);
    const span = complete(shape, Math.floor(order / 2));
    const values = rule.points.map((point) =>
      span(point).map(([value]) => value)
    );
    const weights = values[0].map((_, b) => {
      const square = values.reduce(
        (sum, row, q) => sum + rule.weights[q] * row[b] ** 2,
        0,
      );
      return values.map((row, q) => rule.weights[q] * row[b] / square);
    });
    return combinedTable(span, weights, points);
  },
);

/** A pointwise column at point q of a recovery table. */
export function recovered(
  { values, at, points, stride }: Shown,
  column: number,
  table: Table,
  q: number,
): number {
  let sum = 0;
  for (let p = 0; p < points; p++) {
    sum += table.values[q * points + p] *
      values[at + (column * points + p) * stride];
  }
  return sum;
}

/** Reads a solved step at points of its cells, into the arguments of a formula. */
export class Reader {
  readonly frame: Frame;
  readonly space: Discretisation;
  /** At the last point that was read. */
  readonly u: Float64Array;
  readonly columns: Float64Array;

  constructor(readonly assembler: Assembler, time: number) {
    this.space = assembler.space;
    this.frame = this.space.newFrame();
    const sampled = this.frame.at.subarray(ARGUMENT.sampled);
    this.u = sampled.subarray(SAMPLED.u, SAMPLED.u + this.space.domain.space);
    this.columns = sampled.subarray(SAMPLED.columns);
    this.frame.at[ARGUMENT.time] = time;
  }

  /** The number of a pointwise column, or −1. */
  columnOf(name: string): number {
    const { columns, pointwise } = this.space.study;
    return columns.slice(2, 2 + pointwise).findIndex((column) =>
      column.name === name
    );
  }

  /** Reads the displacement, the voltage and some columns at point q of `points`. */
  read(
    cell: number,
    points: readonly Point[],
    q: number,
    wanted: readonly number[],
  ): void {
    const { space, assembler, assembler: { state }, u, columns } = this;
    const { fields, rule, order, map } = space.partOf[cell].formulation;
    const { count, values } = tabulate(fields[0].element!, points);
    const [indices, { components }] = [
      space.indicesOf(cell),
      fields[0].element!,
    ];
    for (let j = 0; j < u.length; j++) {
      const own = components ? tabulate(components[j], points).values : values;
      let sum = 0;
      for (let a = 0; a < count; a++) {
        sum += own[q * count + a] * state[indices[a] + j];
      }
      u[j] = sum;
    }
    if (space.study.fieldScale) {
      this.frame.at[ARGUMENT.sampled + SAMPLED.voltage] =
        -space.study.fieldScale *
        space.indicesOf(cell, 1).reduce(
          (sum, index, a) => sum + values[q * count + a] * state[index],
          0,
        );
    }
    if (wanted.length === 0) return;
    const shown = assembler.show(cell);
    const table = points === rule.points
      ? undefined
      : recovery(map.shape, order, points);
    for (const column of wanted) {
      columns[column] = table
        ? recovered(shown, column, table, q)
        : shown.values[shown.at + (column * shown.points + q) * shown.stride];
    }
  }
}
