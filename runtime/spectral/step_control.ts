import type { FieldComponent } from "../../dsl/update/fields.ts";
import type { Keeper } from "../loading/keeper.ts";
import { type Pacer, StepFailure } from "../loading/medium.ts";

const DEFAULT_ACCURACY = 1e-4;
/** BDF2 is only stable while a step is not much longer than the last. */
const MOST_GROWTH = 2.2;
const SHORTEST_SHARE = 1e-13;

/** Chooses the time steps of flowing fields, from the defect of each. */
export class StepControl implements Pacer {
  /** Whether the step being tried is the last of its load step. */
  endsLoadStep = true;
  /** The longest step to try. It lags by one, as the next is taken before this one is judged. */
  #wanted = Infinity;
  #advised = Infinity;
  #remaining = 0;
  #span = 0;
  /** The last step; 0 if the next must not build on it. */
  #last = 0;
  #judged = false;
  /** For each field, the largest square of its pattern so far. */
  #peaks: number[] = [];
  readonly #trialPeaks: number[] = [];
  /** For each field, whether it has been anything but zero. */
  #stirred: boolean[] = [];
  readonly #trialStirred: boolean[] = [];

  constructor(
    private readonly components: readonly FieldComponent[],
    private readonly accuracy: number = DEFAULT_ACCURACY,
  ) {}

  #fit(remaining: number, wanted: number): number {
    return remaining / Math.max(1, Math.ceil(remaining / wanted - 1e-6));
  }

  plan(remaining: number, span: number): number {
    const dt = this.#fit(remaining, this.#wanted);
    [this.#remaining, this.#span, this.endsLoadStep, this.#judged] = [
      remaining,
      span,
      dt === remaining,
      false,
    ];
    return dt;
  }

  retreat(dt: number): boolean {
    // A failure of the material, or of Newton's method, says nothing of what would do.
    this.#wanted = this.#advised = this.#judged ? this.#advised : dt / 2;
    return this.#wanted > (this.#judged ? SHORTEST_SHARE : 1e-7) * this.#span;
  }

  ratio(dt: number): number {
    return this.ratioAfter(this.#last, dt);
  }

  ratioAfter(last: number, dt: number): number {
    return last > 0 && dt <= 2 * MOST_GROWTH * last ? dt / last : 0;
  }

  /** What `plan` will say next, if this step stands and the load steps stay as long. */
  guessNext(dt: number): number {
    this.#wanted = this.#advised;
    return this.#fit(
      this.endsLoadStep ? this.#span : this.#remaining - dt,
      this.#wanted,
    );
  }

  /** The largest defect of any field, over what is allowed. */
  #error(
    dt: number,
    squares: readonly number[],
    defects: readonly number[],
  ): number {
    const byField = Map.groupBy(
      this.components.keys(),
      (c) => this.components[c].field,
    );
    return Math.max(
      0,
      ...[...byField].map(([field, own]) => {
        if (this.components[own[0]].kind === "tethered") return 0;
        const total = (sums: readonly number[], k: number): number =>
          own.reduce((sum, c) => sum + sums[16 * c + k], 0);
        const [pattern, whole] = [
          total(squares, 0),
          total(squares, 0) + total(squares, 8),
        ];
        // A pattern is followed however faint it starts, until it has faded.
        const peak = this.#trialPeaks[field] = Math.max(
          this.#peaks[field] ?? 0,
          pattern,
        );
        this.#trialStirred[field] = this.#stirred[field] || whole > 0;
        // Leaving zero, any step is wrong by a share of the result; a short one does not matter.
        if (!this.#stirred[field] && dt <= 1e-3 * this.accuracy * this.#span) {
          return 0;
        }
        const floor = Math.max(1e-6 * peak, 1e-14 * whole, 1e-300);
        const share = total(defects, 4) / Math.max(pattern, floor) +
          total(defects, 12) / Math.max(whole, floor);
        return Math.sqrt(share) / this.accuracy;
      }),
    );
  }

  /** Returns the reason, if the step must be taken again. */
  judge(
    dt: number,
    squares: readonly number[],
    defects: readonly number[],
    rose: boolean,
  ): StepFailure | undefined {
    const error = this.#error(dt, squares, defects);
    if (dt === 0) return undefined;
    this.#judged = true;
    const order = this.ratio(dt) > 0 ? 3 : 2;
    const factor =
      Math.max(0.1, Math.min(MOST_GROWTH, 0.85 * error ** (-1 / order))) || 0.1;
    // The step that is already taken is as long as the last advice allowed.
    this.#advised = dt *
      (rose ? Math.min(factor, this.#last > 0 ? 1 : 0.5) : factor);
    if (rose) this.#last = 0;
    if (error <= 1 && !rose) return undefined;
    return new StepFailure(
      `the fields ${
        rose ? "gain energy" : "change too fast"
      } even in the shortest step`,
      "check that the energy has a minimum and the dissipation is positive, or raise 'accuracy'",
    );
  }

  keep(keeper: Keeper): void {
    ({
      wanted: this.#wanted,
      advised: this.#advised,
      last: this.#last,
      peaks: this.#peaks,
      stirred: this.#stirred,
    } = keeper.value("timeSteps", {
      wanted: this.#wanted,
      advised: this.#advised,
      last: this.#last,
      peaks: this.#peaks,
      stirred: this.#stirred,
    }));
  }

  accept(dt: number): void {
    this.#last = dt;
    this.#trialStirred.forEach((stirred, field) =>
      this.#stirred[field] = stirred
    );
    this.#trialPeaks.forEach((peak, field) => this.#peaks[field] = peak);
  }
}
