/** Says what a load step is doing, so that a long one is seen to move. */
export class StepProgress {
  #cuts = 0;
  #iteration = 0;

  /** `report` is told the number of steps that are done. `step` is the one to be solved first. */
  constructor(
    private readonly steps: number,
    private readonly report: (done: number, doing: string) => void,
    private step: number,
  ) {}

  begin(step: number): void {
    [this.step, this.#cuts, this.#iteration] = [step, 0, 0];
    this.solve(0);
  }

  /** Newton's method starts this iteration of a solve. */
  iterate(iteration: number): void {
    this.#iteration = iteration;
    this.solve(0);
  }

  cut(): void {
    this.#cuts++;
    this.iterate(0);
  }

  /** A linear solve has done this share of the step. */
  solve(share: number): void {
    const { step, steps } = this;
    const cuts = this.#cuts === 0
      ? ""
      : `, ${this.#cuts} cut${this.#cuts > 1 ? "s" : ""}`;
    const iteration = this.#iteration === 0
      ? ""
      : `, Newton iteration ${this.#iteration}`;
    this.report(
      Math.max(0, step - 1 + share),
      `step ${step} of ${steps}${cuts}${iteration}`,
    );
  }
}
