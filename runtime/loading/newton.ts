import type { StressControl } from "../../dsl/study.ts";
import { dot, largest, plus, zeros } from "../numerics/dense.ts";
import { DECREASE } from "../numerics/descent.ts";
import { dilation, linearise, type Means } from "./controls.ts";
import type { Keeper } from "./keeper.ts";
import {
  type Controls,
  type Direction,
  type Medium,
  type Response,
  StepFailure,
} from "./medium.ts";
import { NoAnswer } from "./no_answer.ts";
import {
  forcingTerm,
  isSettled,
  Unconverged,
  unconverged,
} from "./residual.ts";
import { afterRunning, type Excursion, Runaway } from "./runaway.ts";

const MOST_ITERATIONS = 60;
/** Once there has been negative curvature a pattern is forming, and its walls move slowly. */
const MOST_FOR_A_PATTERN = 4000;
const MOST_BACKTRACKS = 40;
/** How often a step is shortened for a rise of the potential that may be rounding. */
const MOST_DOUBTS = 6;
/** An iterate that cannot take this share of its step is held up by the edge of the material's domain. */
const AT_AN_EDGE = 1e-3;
/** Long steps after so many, with a residual that falls slowly, lead to a root at infinity. */
const MOST_STRIDES = 12;
const MOST_PRESSURE_UPDATES = 60;
/** The penalty on a change of volume, over the material's modulus. */
export const FIRST_PENALTY = 30;
const LAST_PENALTY = 1e4;
/** A strain that runs away under too large a load must not pass its residual off as rounding. */
const MOST_ROUNDED_STRAIN = 10;
/** Rounding explains no residual that calls for this share of the strain, unless it is below `NEGLIGIBLE` of the stress. */
const [LARGE_CORRECTION, NEGLIGIBLE] = [1e-3, 1e-10];

interface Iterate {
  readonly strain: readonly number[];
  readonly response: Response;
  readonly controls: Controls;
  /** Absent where equilibrium is not a minimum. */
  readonly potential?: number;
  /** NaN until it is asked for. */
  residual: number;
}

/** A medium has no state in which some stresses are zero. */
export class NoRelease extends Error {}

/** Finds equilibrium under mixed control: Newton's method with a line search. */
export class Newton {
  iterations = 0;
  /** The relative residuals of the last solve, one for each iterate. */
  residuals: number[] = [];
  /** Told the number of each iteration of a solve, as it starts. */
  onIteration?: (count: number) => void;
  /** The largest strain and stress so far. Rounding errors are relative to them. */
  #strainScale = 0;
  #stressScale = 0;
  #penalty = 1;
  #stresses: readonly StressControl[] = [];
  #targets: readonly number[] = [];
  /** What the last line search ran into just short of where it ended. */
  #obstacle?: StepFailure;
  /** Whether the last solve was still moving away at full stride when it ended. */
  #receded = false;

  constructor(
    private readonly medium: Medium,
    readonly tolerance: number,
    private readonly absolute: number = 0,
  ) {}

  /**
   * Solves from the strain `rest`, with `stresses` at zero. If they leave none of the components `normal`
   * free, the pressure of an incompressible medium is open: it is set to cancel the mean stress.
   * Throws `NoRelease` if they only vanish at an infinite strain.
   */
  settle(
    rest: readonly number[],
    normal: readonly number[],
    stresses: readonly StressControl[],
  ): Means {
    const solve = (all: readonly StressControl[]): Means =>
      this.solve(rest, all, zeros(all.length));
    if (this.medium.incompressible) {
      const others = stresses.filter(({ free }) => !normal.includes(free[0]));
      this.medium.press(
        solve([...others, dilation(normal)]).strain,
        FIRST_PENALTY,
      );
    }
    const scales = [this.#strainScale, this.#stressScale];
    try {
      const means = solve(stresses);
      if (!this.#receded || stresses.length === 0) return means;
    } catch (error) {
      if (!(error instanceof Unconverged && this.#receded)) throw error;
    }
    [this.#strainScale, this.#stressScale] = scales;
    throw new NoRelease();
  }

  /** Where a step of length `dt` would end if it were elastic. Throws a `StepFailure`. */
  solveElastically(
    strain: readonly number[],
    stresses: readonly StressControl[],
    targets: readonly number[],
    dt: number,
  ): Means {
    const scales = [this.#strainScale, this.#stressScale];
    this.medium.retime!(0);
    try {
      return this.solve(strain, stresses, targets);
    } finally {
      this.medium.retime!(dt);
      [this.#strainScale, this.#stressScale] = scales;
    }
  }

  keep(keeper: Keeper): void {
    ({
      iterations: this.iterations,
      strainScale: this.#strainScale,
      stressScale: this.#stressScale,
    } = keeper.value("newton", {
      iterations: this.iterations,
      strainScale: this.#strainScale,
      stressScale: this.#stressScale,
    }));
  }

  /** Starts from `strain`, which has its prescribed components. Throws a `StepFailure`. */
  solve(
    strain: readonly number[],
    stresses: readonly StressControl[],
    targets: readonly number[],
  ): Means {
    const { medium } = this;
    [this.#stresses, this.#targets, this.residuals] = [stresses, targets, []];
    this.#penalty = medium.incompressible ? FIRST_PENALTY : 1;
    // The method of multipliers: each pass hands the penalty's force to the pressure.
    for (
      let pass = 0, before = Infinity;
      pass < MOST_PRESSURE_UPDATES;
      pass++
    ) {
      const { response, strain: reached } = this.#balance(strain);
      const { volumeError, stress, stressNorm } = response;
      const scale = Math.max(
        this.#strainScale,
        largest(strain = reached),
        // A pressure alone strains nothing.
        medium.incompressible ? largest(targets) / medium.moduli[1] : 0,
      );
      const allowed = this.tolerance *
        Math.min(scale, stressNorm / medium.moduli[0]);
      const stalled = volumeError > 0.9 * before &&
        this.#penalty === LAST_PENALTY;
      if (volumeError <= allowed + (stalled ? 1e-13 : 1e-15) * scale) {
        this.#strainScale = scale;
        this.#stressScale = Math.max(this.#stressScale, stressNorm);
        return { strain, stress };
      }
      if (stalled) break;
      if (volumeError > 0.1 * before) {
        this.#penalty = Math.min(
          LAST_PENALTY,
          5 * this.#penalty,
        );
      }
      medium.press(strain, this.#penalty);
      before = volumeError;
    }
    throw new StepFailure(
      "the load changes the volume of an incompressible material",
      stresses.length === 0
        ? "leave a normal component free, or prescribe a path that keeps the volume"
        : "the free components cannot make up for that: free a normal one if none is, or prescribe a path that keeps the volume",
    );
  }

  #at(strain: readonly number[]): Iterate {
    const response = this.medium.respond(strain);
    const controls = linearise(this.#stresses, this.#targets, {
      strain,
      stress: response.stress,
    });
    const minimises = this.medium.minimises && controls.work !== undefined;
    const potential = minimises
      ? response.potential + controls.work!
      : undefined;
    return { strain, response, controls, potential, residual: NaN };
  }

  #residual(now: Iterate): number {
    if (Number.isNaN(now.residual)) {
      now.residual = this.medium.imbalance(now.controls);
    }
    return now.residual;
  }

  #balance(start: readonly number[]): Iterate {
    const { medium, tolerance } = this;
    const [soft, stiff] = medium.moduli.map((modulus) =>
      modulus * this.#penalty
    );
    const first = this.#at(start);
    let now = first;
    if (!isFinite(now.response)) {
      throw now.response.trouble ?? new NoAnswer("", () => undefined);
    }
    [this.#obstacle, this.#receded] = [undefined, false];
    // A stress at no mean strain comes from an eigenstrain, which is a strain too.
    const leastScale = Math.max(
      this.#strainScale,
      now.response.stressNorm / stiff,
    );
    let [before, most] = [Infinity, medium.linear ? 8 : MOST_ITERATIONS];
    const [runaway, loaded] = [new Runaway(), largest(this.#targets) > 0];
    let change = zeros(start.length);
    for (let count = 0, best = Infinity;; count++) {
      const residual = this.#residual(now);
      const { stressNorm } = now.response;
      const scale = Math.max(leastScale, largest(now.strain));
      const nominal = soft * Math.min(scale, MOST_ROUNDED_STRAIN);
      const goal = Math.max(
        tolerance * stressNorm,
        this.absolute,
        (medium.uniform ? 1e-16 : 1e-15) * nominal,
      );
      const rounding = Math.max(
        1e-12 * nominal,
        Math.min(
          1e-12 * stiff *
            Math.min(scale, Math.max(leastScale, MOST_ROUNDED_STRAIN)),
          1e-6 * Math.max(stressNorm, this.#stressScale),
        ),
      );
      const explained = (): number =>
        loaded && largest(change) > LARGE_CORRECTION * scale
          ? Math.min(rounding, NEGLIGIBLE * stressNorm)
          : rounding;
      const relative = residual && residual / Math.max(stressNorm, residual);
      this.residuals.push(relative);
      if (isSettled(residual, before, goal, explained())) return now;
      const excursion = excursionOf(first, now);
      if (runaway.sees(excursion)) {
        this.#receded = true;
        throw this.#failure(now, relative, afterRunning(excursion));
      }
      if (count >= most || !Number.isFinite(residual)) {
        throw this.#failure(now, relative, `after ${count} Newton iterations`);
      }
      this.onIteration?.(count + 1);
      const loosest = most === MOST_FOR_A_PATTERN ? 0.1 : 0.3;
      const forcing = medium.linear
        ? 1e-12
        : forcingTerm(residual, before, 0.9, loosest);
      const reach = loaded && !medium.linear ? runaway.reach : Infinity;
      const direction = medium.direction(
        now.controls,
        Math.max(0.7 * goal, forcing * residual),
        reach,
      );
      this.iterations++;
      if (direction.truncated) most = MOST_FOR_A_PATTERN;
      change = now.controls.free.reduce<number[]>(
        (sum, free, k) => plus(sum, direction.amplitudes[k], free),
        start.map(() => 0),
      );
      const next = this.#search(
        now,
        change,
        direction,
        Math.min(1, reach / largest(change)),
        stiff * scale * scale,
        residual > Math.max(0.5 * best, rounding),
      );
      if (!next && residual <= explained()) return this.#at(now.strain);
      if (!next) throw this.#failure(now, relative, "and no step lowers it");
      const stride = largest(plus(next.strain, -1, now.strain));
      if (stride > 0) {
        this.#receded = count >= MOST_STRIDES &&
          stride > 0.01 * excursion.distance &&
          this.#residual(next) > 1e-3 * residual &&
          largest(next.controls.residual) > 0.1 * next.response.stressNorm;
      }
      [now, before, best] = [next, residual, Math.min(best, residual)];
    }
  }

  #failure({ strain }: Iterate, relative: number, when: string): StepFailure {
    const { medium } = this;
    if (this.#obstacle) return this.#obstacle;
    // A line search leaves the medium with the forces of its last trial.
    if (medium.worstPlace) this.#residual(this.#at(strain));
    return unconverged(
      relative,
      medium.worstPlace?.(),
      when,
      largest(this.#targets) > 0
        ? "the load may be more than the material can carry: control the strain in place of the applied stress, or take more steps"
        : "the energy may have a kink or no minimum there: check it, take more steps, or raise 'tolerance'",
    );
  }

  /**
   * Backtracks until the potential falls; or the residual, where there is no potential.
   * Full steps can go back and forth across a yield point, by less than the bound on
   * the potential's rounding. So a `stalled` iteration doubts that a rise is rounding.
   */
  #search(
    from: Iterate,
    change: readonly number[],
    { slope, slides }: Direction,
    longest: number,
    energyScale: number,
    stalled: boolean,
  ): Iterate | undefined {
    const { medium } = this;
    const noise = 1e-14 * (energyScale + Math.abs(from.response.potential));
    this.#obstacle = undefined;
    for (let length = longest, cut = 0; cut < MOST_BACKTRACKS; cut++) {
      medium.move(length);
      const next = this.#at(plus(from.strain, length, change));
      if (!isFinite(next.response)) {
        if (length < AT_AN_EDGE) this.#obstacle = next.response.trouble;
        length *= 0.25;
      } else if (medium.linear) return next;
      else if (next.potential === undefined) {
        const share = slides ? 1 + 1e-6 : 1 - DECREASE * length;
        if (this.#residual(next) <= share * from.residual) return next;
        length *= 0.4;
      } else {
        const gain = next.potential - from.potential!;
        const rise = gain - DECREASE * length * slope;
        if (rise <= 0) return next;
        if (
          rise <= noise && (!stalled || cut >= MOST_DOUBTS ||
            this.#residual(next) <= 0.5 * from.residual)
        ) return next;
        const parabola = -0.5 * length * slope / (gain - length * slope);
        length *= Math.min(0.5, Math.max(0.05, parabola || 0));
      }
    }
    medium.move(0);
    return undefined;
  }
}

function excursionOf(first: Iterate, now: Iterate): Excursion {
  const { free, residual } = now.controls;
  const change = plus(now.strain, -1, first.strain);
  const motion = free.map((way) => dot(way, change) / dot(way, way));
  const distance = Math.hypot(...motion);
  return {
    distance,
    pull: dot(motion, residual) / distance,
    fall: (first.potential ?? NaN) - (now.potential ?? NaN),
  };
}

function isFinite({ potential, stressNorm }: Response): boolean {
  return Number.isFinite(potential + stressNorm);
}
