/** What the `measure` lines of a body ask for. */
export interface BodyMeasures {
  readonly estimates: boolean;
}
