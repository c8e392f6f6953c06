import type { Column, Common, PointStudy } from "./study.ts";

/** One number that a fit may change. Its name is that of its column, such as `mu_2`. */
export interface Varied extends Column {
  /** Its place among the material's `parameterValues`. */
  readonly index: number;
  readonly lower: number;
  readonly upper: number;
  readonly lowerOpen: boolean;
  readonly upperOpen: boolean;
}

/** The measurements of one strain or stress component along a curve. */
export interface Series extends Column {
  readonly points: readonly {
    readonly step: number;
    readonly value: number;
    /** What the difference from the model is divided by. */
    readonly scatter: number;
  }[];
}

/** One test: how it was loaded, and what was measured. */
export interface Curve {
  readonly name: string;
  readonly study: PointStudy;
  /** The history column to plot against. */
  readonly abscissa: Column;
  readonly series: readonly Series[];
}

/** Its history has a row for each iteration, and its material the starting values. */
export interface FitStudy extends Common {
  readonly kind: "fit";
  readonly varied: readonly Varied[];
  readonly curves: readonly Curve[];
  readonly mostIterations: number;
  /** For each of the material's parameters, the places of its entries among `parameterValues`. */
  readonly places: readonly (readonly number[])[];
  /** Whether the file that declares the material uses units. */
  readonly withUnits: boolean;
}

/** The results of a fit that are not columns of its history. */
export function fitResults({ varied }: Pick<FitStudy, "varied">): Column[] {
  return [
    ...varied.map(({ name, unit }) => ({ name: `error_${name}`, unit })),
    { name: "undetermined", unit: "" },
  ];
}

/** The material that a fit arrives at. */
export const FITTED_FILE = "fitted.mat";
