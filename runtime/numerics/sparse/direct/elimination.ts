/** Scalar compressed rows, whose values change in place. */
export interface Rows {
  readonly order: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** What each method makes of an equilibrated matrix. */
export interface Elimination {
  readonly name: "cholmod" | "umfpack" | "ldlt" | "lu";
  readonly negative?: number;
  /** A row that had no pivot at all. */
  readonly singular?: number;
  /** Roughly the magnitude of the smallest pivot. */
  readonly smallest: number;
  /** Overwrites a right-hand side with its solution. */
  substitute(x: Float64Array): void;
}
