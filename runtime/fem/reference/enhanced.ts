import { memo } from "./memo.ts";
import type { Shape } from "./shapes.ts";

/** Extra modes of the gradient: entry ij, in reference axes, is the product of the centred coordinates `of`. */
export type Modes = readonly {
  readonly i: number;
  readonly j: number;
  readonly of: readonly number[];
}[];

/** Simo and Armero (1992), or `transposed`, Glaser and Armero (1997). */
export const wilsonModes = memo(
  ({ dimension }: Shape, transposed: boolean): Modes => {
    const axes = [0, 1, 2].slice(0, dimension);
    return axes.flatMap((i) =>
      axes.map((j) => ({ i, j, of: [transposed ? i : j] }))
    );
  },
);

/** Pantuso and Bathe (1995). */
export const pantusoModes = memo((shape: Shape): Modes => [
  ...wilsonModes(shape, true),
  ...[0, 1].map((i) => ({ i, j: i, of: [0, 1] })),
]);
