import { dot, eigen, type Matrix } from "../numerics/dense.ts";
import { costOf, type Misfit, normalised } from "./least_squares.ts";

/** Below this eigenvalue of JᵀJ, for columns of unit length, a direction has no effect. */
const FLAT = 1e-12;
const HIGH_CORRELATION = 0.999;

export interface Uncertainty {
  /** Infinite for a value that the data leave open, NaN for one that a bound holds. */
  readonly errors: readonly number[];
  /** NaN where either error is not finite. */
  readonly correlation: Matrix;
  readonly warnings: readonly string[];
}

function listed(names: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(names.map((name) => `'${name}'`));
}

/** The covariance s² (JᵀJ)⁻¹ at a minimum, where s² is the residuals' variance. */
export function uncertaintyOf(
  misfit: Misfit,
  names: readonly string[],
  standings: readonly ("idle" | "held" | "free")[],
): Uncertainty {
  const { columns, residuals, values } = misfit;
  const free = standings.flatMap((standing, j) => standing === "free" ? j : []);
  const units = free.map((j) => normalised(columns[j]));
  const modes = eigen(units.map((a) => units.map((b) => dot(a, b))));
  const [flat, firm] = [true, false].map((is) =>
    modes.filter(({ value }) => value < FLAT === is)
  );
  const over = (
    some: typeof modes,
    power: number,
    i: number,
    j: number,
  ): number =>
    some.reduce(
      (sum, { value, vector }) =>
        sum +
        vector[free.indexOf(i)] * vector[free.indexOf(j)] * value ** power,
      0,
    );
  const open = free.filter((j) => over(flat, 0, j, j) > 1e-8);
  const known = free.filter((j) => !open.includes(j));
  const variance = costOf(misfit) / (residuals.length - firm.length);
  const errors = standings.map((standing, j) =>
    known.includes(j)
      ? Math.sqrt(variance * over(firm, -1, j, j) / dot(columns[j], columns[j]))
      : standing === "held"
      ? NaN
      : Infinity
  );
  const correlation = names.map((_, i) =>
    names.map((_, j) =>
      known.includes(i) && known.includes(j)
        ? over(firm, -1, i, j) /
          Math.sqrt(over(firm, -1, i, i) * over(firm, -1, j, j))
        : NaN
    )
  );
  const groups = new Set(
    open.map((i) =>
      listed(
        open.filter((j) => Math.abs(over(flat, 0, i, j)) > 1e-8).map((j) =>
          names[j]
        ),
      )
    ),
  );
  const warnings = [
    ...[...groups].map((group) =>
      `the data cannot tell ${group} apart: other values fit just as well; vary fewer of them, or add another kind of test`
    ),
    ...known.flatMap((i) =>
      known.filter((j) =>
        i < j && Math.abs(correlation[i][j]) > HIGH_CORRELATION
      )
        .map((j) =>
          `the data can hardly tell ${
            listed([names[i], names[j]])
          } apart: their correlation is ${correlation[i][j].toFixed(5)}`
        )
    ),
    ...names.flatMap((name, j) =>
      standings[j] === "idle"
        ? `'${name}' has no effect on the measured curves at these values`
        : standings[j] === "held"
        ? `'${name}' is held by a bound, and has no standard error`
        : known.includes(j) && errors[j] > Math.abs(values[j])
        ? `the standard error of '${name}' is larger than its value`
        : []
    ),
  ];
  return { errors, correlation, warnings };
}
