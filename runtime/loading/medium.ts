import type { Matrix } from "../numerics/dense.ts";
import type { Keeper } from "./keeper.ts";

/** A step cannot be solved as it is, though a shorter one might. */
export class StepFailure extends Error {
  /** `advice` says what the user can try. */
  constructor(message: string, readonly advice: string) {
    super(message);
  }

  /** With all that can be said of it, once no shorter step is left to try. */
  explained(): StepFailure {
    return this;
  }
}

/** Volume means at one strain. A point's are its own values. */
export interface Response {
  /** W + dt D; NaN if the material has no answer somewhere. */
  readonly potential: number;
  readonly stress: readonly number[];
  /** The root mean square of the local stress, which residuals are relative to. */
  readonly stressNorm: number;
  /** The largest local change of volume of an incompressible material. */
  readonly volumeError: number;
  /** Where the material had no answer, and why. */
  readonly trouble?: StepFailure;
}

/**
 * The stress controls, linearised. Control k moves the mean strain along
 * `free[k]`, and asks for byStress[k]·dσ + byStrain[k]·dε = residual[k].
 */
export interface Controls {
  readonly free: Matrix;
  readonly byStress: Matrix;
  readonly byStrain: Matrix;
  readonly residual: readonly number[];
  /** For each, the Voigt place of the Cauchy stress that it controls at finite strain, if it does. */
  readonly cauchy?: readonly (number | undefined)[];
  /** The potential of the load, if it has one. */
  readonly work?: number;
}

/** A Newton direction. The medium keeps the part that is its fluctuation. */
export interface Direction {
  /** One for each control. */
  readonly amplitudes: readonly number[];
  /** The derivative of the total potential along it. */
  readonly slope: number;
  /** Whether it was cut short by a trust region. */
  readonly truncated: boolean;
  /** Whether it crosses a region without stiffness, where the residual need not fall. */
  readonly slides?: boolean;
}

/** Divides a load step into the time steps that a medium's own kinetics need. */
export interface Pacer {
  /** The next time step, of the `remaining` part of a load step that lasts `span`. */
  plan(remaining: number, span: number): number;
  /** Told that a time step has failed. Says whether a shorter one is worth trying. */
  retreat(dt: number): boolean;
}

/** Anything that a load path can drive by its mean strain: a point or a cell. */
export interface Medium {
  /** Whether one Newton step solves it. */
  readonly linear: boolean;
  /** Whether equilibrium minimises the potential. It is a saddle of an electric enthalpy. */
  readonly minimises: boolean;
  readonly incompressible: boolean;
  /** Whether it is one point, whose solves cost next to nothing. */
  readonly uniform?: boolean;
  /** Whether a step can start from its elastic solution, which `retime(0)` gives. */
  readonly yields?: boolean;
  /** The least and greatest of its materials' typical stiffnesses. */
  readonly moduli: readonly [number, number];
  /** Krylov iterations so far. */
  readonly iterations: number;
  /** Told what share of a long linear solve is done. */
  onProgress?: (share: number) => void;
  readonly pacer?: Pacer;
  /** Of a cell with the scheme `regularised`. */
  readonly regularisation?: { readonly modulus?: number };

  /**
   * Starts a step from the committed state, forgetting any failed attempt. The
   * fluctuation is extrapolated by `ahead` times its change in the last step.
   */
  begin(time: number, dt: number, ahead: number): void;
  /** Gives the step that has begun another length, and keeps its iterate. In a length of 0 nothing dissipative moves. */
  retime?(dt: number): void;
  /** Updates the material, its tangent and the forces for a mean strain. */
  respond(strain: readonly number[]): Response;
  /** The size, as a stress, of what is out of balance after `respond`. */
  imbalance(controls: Controls): number;
  /** Follows `imbalance`, and says for a message where most of that is, as in "in sig_11". Every rank is asked. */
  worstPlace?(): string;
  /** Follows `imbalance`, and solves until that would be `target`. No strain longer than `reach` is wanted. */
  direction(controls: Controls, target: number, reach: number): Direction;
  /** Puts the fluctuation at `length` along the last direction. */
  move(length: number): void;
  /** Moves each pressure on by the penalty's force at `strain`, and sets a new penalty. */
  press(strain: readonly number[], penalty: number): void;
  /**
   * Completes a solved step. Returns the means of the energy, the dissipated
   * energy and the outputs; and if asked keeps them, voxel by voxel, as fields.
   * The energy of a `regularisation` comes last.
   */
  observe(strain: readonly number[], fields: boolean): number[];
  /** Follows `observe`, and names the expression that has made one of its results not finite. */
  oddResult?(): string | undefined;
  /** Follows a solve at finite strain, which has taken the mean from `before`. Throws a `StepFailure` if some part has turned inside out. */
  requireUpright?(before: readonly number[], after: readonly number[]): void;
  /** Follows a solve, and moves whatever else has to settle. Says whether to solve again. */
  relax?(strain: readonly number[], tolerance: number): boolean;
  /** The least eigenvalue of the acoustic tensor at the last response, and its normal. */
  ellipticity(): number[];
  /** Accepts the step that has been observed. */
  commit(): void;
  /** The derivative of the mean stress by the mean strain, at the last response. */
  tangent(tolerance: number): Matrix;
  /** Between two steps. Without it, a run has no checkpoints. */
  keep?(keeper: Keeper): void;
}
