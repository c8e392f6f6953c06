/**
 * How a kernel and its caller share memory. A call works on `count` points with
 * the same parameters. Every array is rows of points: in `work`, entry k of
 * point i is at `at + k * stride + i`; in `old`, `next` and `tangent` the rows
 * are `pitch` apart, from `stateAt` or `tangentAt`.
 */
export const ENTRY_PARAMETERS = [
  ...["int count", "const double *u", "int uAt"],
  ...["double *work", "int at", "int stride"],
  ...["const double *old", "double *next", "int stateAt"],
  ...["double *tangent", "int tangentAt", "int pitch"],
].join(", ");

/**
 * - `start` writes the initial states to `next`.
 * - `energy` gives the step's potential, W + dt D, at its minimum over the
 *   states; NaN if there is none.
 * - `stress` gives that, its gradient, and the new states in `next`.
 * - `tangent` gives all that, and the derivative of the stress.
 * - `product` gives, in the stress rows, the tangent times the `extra` rows.
 * - `finish` completes `next` after a converged step, and writes to the `extra`
 *   rows the stored energy, the dissipated energy and the outputs.
 *
 * Where a cell drives fields, three more go with `Driven`:
 * - `drive` gives what `stress` does, and the `force` rows.
 * - `kinetics` turns those, in place, into rates and fluxes, and gives the power.
 * - `bounds` writes its three numbers for each field to the `extra` rows.
 */
export type Entry =
  | "start"
  | "energy"
  | "stress"
  | "tangent"
  | "product"
  | "finish"
  | "drive"
  | "kinetics"
  | "bounds";

/** The start of `u`. Parameters follow, then what `prepare(u, uAt)` derives. */
export const UNIFORM = {
  time: 0,
  /** 0 asks for the instantaneous response, in which nothing dissipative moves. */
  dt: 1,
  /** A typical stiffness, which sets the scale of rounding errors. */
  modulus: 2,
  /** On the change of volume of an incompressible material, over `modulus`. */
  penalty: 3,
  /** The unit of the electric variables. */
  fieldScale: 4,
  /** The round of a relaxed material's search for laminates, which seeds it. */
  search: 5,
  rotation: 6,
  parameters: 15,
} as const;

/** The first rows in `work` of each quantity, for `n` strain variables. */
export interface WorkRows {
  readonly strain: number;
  readonly stress: number;
  readonly energy: number;
  readonly volumeChange: number;
  readonly position: number;
  /** Each field's value, then the three parts of each one's gradient. */
  readonly field: number;
  /** Their conjugates, in the same order. */
  readonly force: number;
  readonly extra: number;
}

export function workRows(n: number, fields: number = 0): WorkRows {
  return {
    strain: 0,
    stress: n,
    energy: 2 * n,
    volumeChange: 2 * n + 1,
    position: 2 * n + 2,
    field: 2 * n + 5,
    force: 2 * n + 5 + 4 * fields,
    extra: 2 * n + 5 + 8 * fields,
  };
}

/** The rows of `old` and `next`. The material's own states come first. */
export interface StateRows {
  readonly count: number;
  readonly dissipated?: number;
  /** The multiplier of an incompressible material. The caller updates it in `next`. */
  readonly pressure?: number;
  /** The strain at the start of the step, for a material that reads it. */
  readonly previous?: number;
  /** The local solver's last solution, from which it starts again. */
  readonly guess?: number;
}

/** The rows of `tangent` as (row, column): all of them, or the upper triangle. */
export function tangentPairs(
  n: number,
  symmetric: boolean,
): [number, number][] {
  const indices = [...new Array(n).keys()];
  return indices.flatMap((i) =>
    indices.slice(symmetric ? i : 0).map((j): [number, number] => [i, j])
  );
}

/** The row of `tangent` that holds entry ij. */
export function tangentRow(
  n: number,
  symmetric: boolean,
  i: number,
  j: number,
): number {
  if (!symmetric) return i * n + j;
  const [low, high] = i < j ? [i, j] : [j, i];
  return low * n - low * (low + 1) / 2 + high;
}
