import type { Kinematics, Material, Named } from "./material.ts";
import type { Span } from "./syntax/source.ts";
import type { BodyStudy } from "./body.ts";
import type { EnvelopeStudy } from "./envelope.ts";
import type { FitStudy } from "./fit.ts";

/** A function of the array [t, x₁, x₂, x₃, grain, ...sampled]. Conditions give 0 or 1. */
export type Formula = (at: Float64Array) => number;

/** Where a load takes one quantity: `-> value` ramps, `= value` follows the time. */
export interface Target {
  readonly ramp: boolean;
  readonly value: (time: number) => number;
}

/** A stress that is controlled, and the strain that is left free for it. */
export interface StressControl extends Target {
  /** The variables that move, all by the same amount. */
  readonly free: readonly number[];
  /**
   * With this, the Cauchy stress of that Voigt place at finite strain is meant.
   * Otherwise it is the sum of the stresses conjugate to `free`.
   */
  readonly cauchy?: number;
}

/** Variables that appear in neither list are held. */
export interface LoadBlock {
  readonly steps: number;
  readonly duration: number;
  readonly strains: readonly (Target & { readonly variable: number })[];
  readonly stresses: readonly StressControl[];
  readonly span: Span;
}

export interface Expectation {
  readonly name: string;
  readonly value: number;
  /** Absent for the last step, and for results. */
  readonly step?: number;
  /** The largest difference that passes. */
  readonly tolerance: number;
  readonly span: Span;
}

export interface Column {
  readonly name: string;
  readonly unit: string;
}

/** An output of one or more of a study's materials, with a column for each entry. */
export interface Reported extends Named {
  readonly columns: readonly string[];
  /** The entry of the output that each column shows. */
  readonly entries: readonly number[];
}

export type Measure = "stiffness" | "ellipticity" | "twins";

/** Something that has a value in each voxel: noise, or a column of an earlier cell as it ends. */
export type Sampled = Readonly<
  { seed: number } | { study: CellStudy; column: string }
>;

/** One integer id a voxel, x running fastest. */
export interface GrainImage {
  readonly cells: readonly number[];
  readonly spacing?: readonly number[];
  readonly ids: Int32Array;
  readonly orientations?: ReadonlyMap<number, readonly number[]>;
}

export type Grains =
  | { readonly kind: "voronoi"; readonly count: number; readonly seed: number }
  | { readonly kind: "image"; readonly image: GrainImage };

/** Three Bunge angles in radians, or the four parts of a quaternion. */
export type Attitude = readonly number[];

export type Orientation = Readonly<
  | { kind: "fixed"; attitude: Attitude }
  | { kind: "random"; seed: number }
  | { kind: "texture"; attitude: Attitude; spread: number; seed: number }
  | {
    kind: "fibre";
    crystal: readonly number[];
    sample: readonly number[];
    spread: number;
    seed: number;
  }
  | { kind: "table"; attitudes: ReadonlyMap<number, Attitude> }
  | { kind: "image" }
>;

/** A line that applies to part of a cell. Later ones overwrite earlier ones. */
export interface Painted {
  readonly where?: Formula;
  readonly span: Span;
}

export interface Scheme {
  readonly name: "willot" | "hex8" | "fourier" | "central" | "regularised";
  /** Of central differences. */
  readonly order?: number;
  /** Of `regularised`; by default the cell's mean shear modulus at rest. */
  readonly modulus?: number;
}

/** What all kinds of study have. */
export interface Common {
  readonly name: string;
  readonly description: string;
  readonly span: Span;
  readonly size: number;
  readonly kinematics: Kinematics;
  readonly materials: readonly Material[];
  readonly loads: readonly LoadBlock[];
  readonly tolerance?: number;
  /** A residual stress that is small enough, whatever the stress. */
  readonly residual?: number;
  readonly measures: ReadonlySet<Measure>;
  readonly columns: readonly Column[];
  readonly reported: readonly Reported[];
  readonly expectations: readonly Expectation[];
  /** "Pa", or "" in a model without units. */
  readonly stressUnit: string;
  /** With an electric field: the unit of its variables, which follow the strain's. */
  readonly fieldScale?: number;
}

export interface PointStudy extends Common {
  readonly kind: "point";
  readonly orientation?: Orientation;
}

export interface CellStudy extends Common {
  readonly kind: "cell";
  /** Two numbers or three. */
  readonly cells: readonly number[];
  readonly lengths: readonly number[];
  readonly scheme: Scheme;
  readonly grains?: Grains;
  /** `material` indexes `materials`, and is absent for void. */
  readonly phases: readonly (Painted & { readonly material?: number })[];
  readonly orientations: readonly (Painted & { readonly spec: Orientation })[];
  /** For each pole figure: a family of crystal directions, or the name of a vector output. */
  readonly poles: readonly (string | readonly (readonly number[])[])[];
  /** Fields are saved at multiples of this step and at the last; never if 0. */
  readonly saveEvery: number;
  /** What its formulas read besides the position and the grain. */
  readonly sampled: readonly Sampled[];
  /** For each material, where each component of the fields starts. */
  readonly initial: readonly (readonly Formula[])[];
  /** The relative error that one time step of the fields may make. */
  readonly accuracy?: number;
  /** Noise on the displacement at the start of each step, as a root mean square strain. */
  readonly perturbation?: { readonly amplitude: number; readonly seed: number };
  readonly nuclei: readonly Nucleus[];
}

/** A ball that starts each step at a strain of its own. */
export interface Nucleus {
  /** The variables of the strain, or of F. */
  readonly strain: readonly number[];
  readonly radius: number;
  readonly centre: readonly number[];
}

/** One that is loaded by its mean strain and stress. */
export type UniformStudy = PointStudy | CellStudy | EnvelopeStudy;

export type Study = UniformStudy | BodyStudy | FitStudy;
