import type { Relaxation } from "./material.ts";
import type { Common, Formula, Orientation } from "./study.ts";

/** A grid of gradients. Its lists have one number for each entry, row by row. */
export interface LatticeMethod {
  readonly kind: "lattice";
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly step: readonly number[];
  readonly directions: "reduced" | "full";
  readonly sweeps: number;
  /** Absent for one in proportion to the material's stiffness. */
  readonly tolerance?: number;
}

/** A laminate to start from. Its formulas read the gradient as their `sampled` inputs. */
export interface Start {
  /** Of the first layer. */
  readonly fraction: Formula;
  readonly jump: readonly Formula[];
  readonly normal: readonly Formula[];
  readonly layers: readonly (Start | undefined)[];
}

export interface EnvelopeStudy extends Common {
  readonly kind: "envelope";
  readonly orientation?: Orientation;
  readonly method: LatticeMethod | Relaxation & { readonly kind: "laminate" };
  readonly starts: readonly Start[];
}
