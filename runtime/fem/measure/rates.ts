/** What a study found on one mesh of a sequence. */
export interface Level {
  readonly unknowns: number;
  /** The errors and the estimate, as in the history. */
  readonly errors: readonly number[];
}

function slopeOf(xs: readonly number[], ys: readonly number[]): number {
  const middle = xs.reduce((a, b) => a + b, 0) / xs.length;
  return xs.reduce((sum, x, k) => sum + (x - middle) * ys[k], 0) /
    xs.reduce((sum, x) => sum + (x - middle) ** 2, 0);
}

/**
 * The order of each error in the size of a cell. Meshes that are `halved` give it by the last two.
 * Adapted ones give it by a fit over the later half, with the size that as many equal cells would have.
 */
export function ratesOf(
  levels: readonly Level[],
  halved: boolean,
  space: number,
): number[] {
  const used = levels.slice(
    halved ? -2 : -Math.max(2, Math.ceil(levels.length / 2)),
  );
  const sizes = used.map(({ unknowns }, k) =>
    halved ? -k * Math.LN2 : -Math.log(unknowns) / space
  );
  return levels[0].errors.map((_, k) =>
    slopeOf(sizes, used.map(({ errors }) => Math.log(errors[k])))
  );
}
