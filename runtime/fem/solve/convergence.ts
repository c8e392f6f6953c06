import type { Keeper } from "../../loading/keeper.ts";
import { StepFailure } from "../../loading/medium.ts";
import { forcingTerm, isSettled, unconverged } from "../../loading/residual.ts";
import type { Balance, Imbalance } from "./balance.ts";
import { worstPlace } from "./places.ts";

/** Rounding may keep conjugate gradients from doing better. Another Newton step then does. */
export const LEAST_RESIDUAL = 1e-9;

/** Rounding explains no residual that has moved a loaded body by this share, unless it is below `NEGLIGIBLE` of the forces. */
const [LARGE_CORRECTION, NEGLIGIBLE] = [1e-3, 1e-10];

/** Says when Newton's method is done, and counts its iterations. */
export class Convergence {
  iterations = 0;
  /** The rounds of search for laminates. */
  searches = 0;
  /** Told the number of each iteration of a solve. */
  onIteration?: (count: number) => void;
  /** The largest forces so far. Rounding errors are relative to them once the load is gone. */
  #peak = 0;

  /** `absolute` is a stress. With `lenient`, an incompressible body may be squeezed by the error of its boundary values. */
  constructor(
    readonly tolerance: number,
    private readonly absolute: number,
    private readonly lenient: boolean,
  ) {}

  keep(keeper: Keeper): void {
    ({
      iterations: this.iterations,
      searches: this.searches,
      forceScale: this.#peak,
    } = keeper.value("newton", {
      iterations: this.iterations,
      searches: this.searches,
      forceScale: this.#peak,
    }));
  }

  /** Counts the iteration that follows `earlier` ones in its solve. */
  count(earlier: number): void {
    this.iterations++;
    this.onIteration?.(earlier + 1);
  }

  goal({ scales, state }: Balance, now: Imbalance): number {
    return Math.max(
      this.tolerance * now.reference,
      this.absolute * scales.area,
      1e-16 * scales.rounding(state),
      1e-15 * this.#peak,
    );
  }

  /** `before` is the norm of the last iterate's residual, and `moved` the strain of the step from there. */
  isMet(
    balance: Balance,
    now: Imbalance,
    before: number,
    moved: number = 0,
  ): boolean {
    const { scales, state } = balance;
    const slides = moved > LARGE_CORRECTION * scales.strain(state) &&
      balance.loaded;
    const rounding = Math.max(
      Math.min(
        1e-14 * scales.rounding(state),
        slides ? NEGLIGIBLE * now.reference : Infinity,
      ),
      1e-13 * this.#peak,
    );
    if (!isSettled(now.norm, before, this.goal(balance, now), rounding)) {
      return false;
    }
    if (
      !this.lenient &&
      Math.abs(now.squeeze) > 1e-3 * scales.strain(state) + 1e-12
    ) {
      throw new StepFailure(
        "the supports change the volume of an incompressible body",
        "leave part of the boundary free, or prescribe a motion that keeps the volume",
      );
    }
    this.remember(now);
    return true;
  }

  /** Notes the forces of a state that the body has been in. */
  remember({ reference }: Imbalance): void {
    this.#peak = Math.max(this.#peak, reference);
  }

  /** The relative residual for a linear solve. */
  forcing(balance: Balance, now: Imbalance, before: number): number {
    const enough = 0.3 * this.goal(balance, now) / now.norm;
    const useful = balance.linear
      ? 0
      : forcingTerm(now.norm, before, 0.3, 0.03);
    return Math.min(0.1, Math.max(useful, enough, LEAST_RESIDUAL));
  }

  failure(
    balance: Balance,
    now: Imbalance,
    when: string,
    advice: string = balance.loaded
      ? "the load may be more than the body can carry: control a displacement in place of the force, use 'arclength', or take more steps"
      : "the body may buckle or snap, or its energy have a kink: take more steps, or raise 'tolerance'",
  ): StepFailure {
    const relative = now.norm / Math.max(now.reference, now.norm);
    return unconverged(relative, worstPlace(balance, now), when, advice);
  }
}
