import { StepFailure } from "../../loading/medium.ts";
import type { Balance, Imbalance } from "./balance.ts";

/** Rounding may keep conjugate gradients from doing better. Another Newton step then does. */
export const LEAST_RESIDUAL = 1e-9;

const OVERLOADED =
  "the load may be more than the body can carry: control a displacement, use 'arclength', or take more steps";

/** Says when Newton's method is done, and counts its iterations. */
export class Convergence {
  iterations = 0;
  /** The rounds of search for laminates. */
  searches = 0;
  /** The largest forces so far. Rounding errors are relative to them once the load is gone. */
  #peak = 0;

  /** `absolute` is a stress. With `lenient`, an incompressible body may be squeezed by the error of its boundary values. */
  constructor(
    readonly tolerance: number,
    private readonly absolute: number,
    private readonly lenient: boolean,
  ) {}

  goal({ scales, state }: Balance, now: Imbalance): number {
    return Math.max(
      this.tolerance * now.reference,
      this.absolute * scales.area,
      1e-16 * scales.rounding(state),
    );
  }

  /** `before` is the norm of the last iterate's residual. */
  isMet(balance: Balance, now: Imbalance, before: number): boolean {
    const { scales, state } = balance;
    const stalled = now.norm > 0.5 * before &&
      now.norm <= Math.max(1e-14 * scales.rounding(state), 1e-13 * this.#peak);
    if (!(now.norm <= this.goal(balance, now) || stalled)) return false;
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

  /** The relative residual for a linear solve: no less than the linearisation is good for (Eisenstat and Walker 1996). */
  forcing(balance: Balance, now: Imbalance, before: number): number {
    const enough = 0.3 * this.goal(balance, now) / now.norm;
    const useful = balance.linear
      ? 0
      : Math.min(0.03, before < Infinity ? 0.3 * (now.norm / before) ** 2 : 1);
    return Math.min(0.1, Math.max(useful, enough, LEAST_RESIDUAL));
  }

  failure(
    when: string,
    { norm, reference }: Imbalance,
    hint: string = OVERLOADED,
  ): StepFailure {
    return new StepFailure(
      `the relative residual is still ${
        (norm / Math.max(reference, norm)).toExponential(1)
      } ${when}`,
      hint,
    );
  }
}
