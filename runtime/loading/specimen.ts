import type { Material } from "../../dsl/material.ts";
import type { Study } from "../../dsl/study.ts";
import type { Diagnostic } from "../../dsl/syntax/diagnostic.ts";
import type { Backend } from "../native/backend.ts";
import type { Matrix } from "../numerics/dense.ts";
import type { CellView } from "../spectral/cell.ts";
import type { Medium } from "./medium.ts";
import type { FinalFields } from "../spectral/geometry/sampling.ts";
import type { ExperimentOptions } from "./experiment.ts";
import type { Laminate } from "../relax/laminate.ts";

export interface SpecimenOptions extends ExperimentOptions {
  /** Whether fields will be asked for. */
  readonly fields: boolean;
  readonly earlier?: FinalFields;
}

/** A study that is ready to be loaded. */
export interface Specimen extends Disposable {
  readonly medium: Medium;
  readonly backend: Backend;
  readonly threads: number;
  readonly tolerance: number;
  /** How often a step may be halved. */
  readonly mostCuts: number;
  readonly warnings: readonly Diagnostic[];
  readonly cell?: CellView;
  /** Of an envelope: the laminate of the last step. */
  readonly tree?: () => Laminate;
  /** Bounds on the stiffness, where it is the same at every strain. */
  readonly bounds?: () => { voigt: Matrix; reuss: Matrix };
}

/** For each column from `energy` on, the row of a material's `finish` that has it, or −1. */
export function outputRows(
  { reported }: Pick<Study, "reported">,
  { outputs }: Material,
): number[] {
  const starts = new Map<string, number>();
  outputs.reduce(
    (row, { name, data }) => (starts.set(name, row), row + data.length),
    2,
  );
  return [
    0,
    1,
    ...reported.flatMap(({ name, entries }) =>
      entries.map((entry) => starts.has(name) ? starts.get(name)! + entry : -1)
    ),
  ];
}
