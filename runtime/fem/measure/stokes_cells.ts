import type { Discretisation, Part } from "../discretisation.ts";
import { type Integral, Sheet } from "../formulation.ts";

/** A basis function at a cell's quadrature points, times the roots of their volumes: so a dot product is an integral. */
export interface Sampled {
  /** Among the body's unknowns. */
  readonly index: number;
  /** The value of a pressure, or the divergence of a motion. */
  readonly scalar: Float64Array;
}

export interface Motion extends Sampled {
  readonly gradient: Float64Array;
}

/** The functions of one cell. Motions in different groups have orthogonal gradients. */
export interface StokesCell {
  readonly groups: readonly (readonly Motion[])[];
  readonly pressures: readonly Sampled[];
}

/** The cells of a part, with the motions that are `free`. Enhanced modes, which its `integral` supplies, count as motions. */
export function* stokesCells(
  space: Discretisation,
  { cells, formulation, formulation: { fields, order, rule } }: Part,
  { supply }: Integral,
  free: (index: number) => boolean,
): Generator<StokesCell> {
  const [d, frame, points] = [
    space.domain.space,
    space.newFrame(),
    rule.weights.length,
  ];
  const [p, extra] = ["pressure", "enhanced"].map((name) =>
    fields.findIndex((field) => field.name === name)
  );
  const sheet = new Sheet(formulation);
  sheet.values = new Float64Array(sheet.size);
  // A gradient has the hoop strain and then its rows; only that of its own component, unless modes join them.
  const width = 1 + (extra < 0 ? d : d * d);
  for (const [rank, cell] of cells.entries()) {
    const motionsOf = (field: number, c: number): (Motion & { a: number })[] =>
      [...space.indicesOf(cell, field)].flatMap((first, a) =>
        free(first + c)
          ? [{
            a,
            index: first + c,
            scalar: new Float64Array(points),
            gradient: new Float64Array(points * width),
          }]
          : []
      );
    const components = [0, 1, 2].slice(0, d).map((c) => motionsOf(0, c));
    const modes = extra < 0 ? [] : motionsOf(extra, 0);
    const pressures = Array.from(
      space.indicesOf(cell, p),
      (index) => ({ index, scalar: new Float64Array(points) }),
    );
    supply?.(rank, sheet, () => false);
    frame.overCell(cell, order, (_rule, q, volume) => {
      const [root, { table }] = [Math.sqrt(volume), fields[0]];
      pressures.forEach(({ scalar }, a) =>
        scalar[q] = root * fields[p].table.values[q * pressures.length + a]
      );
      components.forEach((motions, c) => {
        const row = q * width + 1 + (extra < 0 ? 0 : c * d);
        for (const { a, scalar, gradient } of motions) {
          for (let j = 0; j < d; j++) {
            gradient[row + j] = root * frame.slope(table, q, a, j);
          }
          if (c === 0 && frame.axisymmetric) {
            gradient[q * width] = root * table.values[q * table.count + a] /
              frame.position[0];
          }
          scalar[q] = gradient[row + c] + gradient[q * width];
        }
      });
      for (const { a, scalar, gradient } of modes) {
        for (let k = 0; k < d * d; k++) {
          const entry = root * sheet.values[sheet.at(extra, a, q) + k];
          gradient[q * width + 1 + k] = entry;
          if (k % (d + 1) === 0) scalar[q] += entry;
        }
      }
    });
    yield {
      groups: extra < 0 ? components : [[...components.flat(), ...modes]],
      pressures,
    };
  }
}
