import type { Diagnostic } from "../../dsl/syntax/diagnostic.ts";
import type { BackendChoice } from "../native/backend.ts";
import type { Ranks } from "../parallel/ranks.ts";
import type { ReportData } from "../report/report_data.ts";
import type { Outcome } from "../run/outcome.ts";
import type { Keeper } from "./keeper.ts";

export interface ExperimentOptions {
  readonly backend: BackendChoice;
  readonly threads?: number;
  /** The processes that share a cell. */
  readonly ranks?: Ranks;
  /** Of a cell's conjugate gradients, where there is a choice. By default it goes by the size. */
  readonly precision?: "single" | "double";
}

/** `share` runs from 0 to 1. */
export type Progress = (share: number, doing: string) => void;

export type Findings = Pick<
  Outcome,
  | "iterations"
  | "newtonIterations"
  | "cuts"
  | "timeSteps"
  | "regularisationModulus"
  | "results"
  | "mesh"
  | "convergence"
  | "warnings"
>;

export type Pictures = Pick<
  ReportData,
  | "cuts"
  | "poleFigures"
  | "mesh"
  | "mode"
  | "relaxation"
  | "crystallography"
  | "fit"
>;

/** The fields of a study that has them. */
export interface Output {
  /** Of its files. */
  readonly extension: string;
  /** Writes the step that the history has just given. */
  save(path: string, step: number, time: number, last: boolean): void;
  /** Writes whatever else belongs in the folder. `reached` says whether the run came to its end. */
  finish(folder: string, reached: boolean): Pictures;
  keep?(keeper: Keeper): void;
}

/** A study of any kind, ready to run. */
export interface Experiment extends Disposable {
  readonly how: Pick<Outcome, "backend" | "transforms" | "threads" | "ranks">;
  readonly warnings: readonly Diagnostic[];
  readonly output?: Output;
  /** The rows of step 0 and of every load step. `saves` picks those whose fields are wanted. Throws a `RunFailure`. */
  history(
    saves: (step: number) => boolean,
    progress: Progress,
  ): Iterable<number[]> | AsyncIterable<number[]>;
  /** Between two rows of the history, which once restored goes on with the next. Without it, a run has no checkpoints. */
  readonly keep?: (keeper: Keeper) => void;
  /** Names the expression that has made an entry of the last row not finite, if it is one of a material. */
  oddResult?(): string | undefined;
  /** What the report shows besides the fields. */
  pictures?(): Partial<Pictures>;
  /** As far as it has come. */
  findings(): Findings;
}
