import type { BodyMeasures } from "./body_measures.ts";
import type { Family } from "./family.ts";
import type { Mesh } from "./mesh.ts";
import type { Shaping } from "./shape.ts";
import type { Common, Formula, LoadBlock, Orientation } from "./study.ts";
import type { Span } from "./syntax/source.ts";

/** A built-in mesh: a plane figure, which a `height` extrudes. */
export interface Figure {
  readonly kind: "box" | "disc" | "annulus" | "lshape";
  /** A box's edges, the radii, or the width of an arm. */
  readonly sizes: readonly number[];
  /** Of an annulus, in turns. */
  readonly turns: number;
  readonly height?: number;
  /** Both by direction of the figure, the height last. */
  readonly cells: readonly number[];
  readonly grading: readonly number[];
  /** How each quadrilateral is cut into triangles. */
  readonly cut: "none" | "diagonal" | "crossed";
  /** The share of a cell that each ring of an annulus is turned by. */
  readonly stagger?: number;
  /** The centre and radius of each. `cells` then count across the figure, and round a hole. */
  readonly holes?: readonly (readonly number[])[];
}

export type MeshSource = Figure | Readonly<{ kind: "file"; mesh: Mesh }>;

/** How a plane mesh stands for a solid. */
export type Hypothesis = "plane strain" | "plane stress" | "axisymmetric";

/** Part of a body: all that is in any of `groups` and meets `where`, or one point. */
export interface Place {
  readonly groups?: readonly string[];
  /** Whether the groups were named by `in`, and so stand for their cells. */
  readonly inside?: boolean;
  readonly where?: Formula;
  readonly point?: readonly number[];
  readonly span: Span;
}

/** The first `sampled` input of each thing that a formula on a body can read. */
export const SAMPLED = {
  normal: 0,
  u: 3,
  reaction: 6,
  voltage: 9,
  charge: 10,
  /** The columns of the history that have a value at each point, from the strain on. */
  columns: 11,
} as const;

/** One line of a load. */
export interface Condition {
  readonly kind: "u" | "voltage" | "traction" | "pressure" | "force";
  readonly ramp: boolean;
  /** By component; absent for one that the line leaves alone. */
  readonly values: readonly (Formula | undefined)[];
  readonly readsTime: boolean;
  readonly place: Place;
  /** For a load that an exact solution needs: the material that it acts on. */
  readonly material?: number;
}

export interface Adaptivity {
  /** The most refinements in one step. */
  readonly cycles: number;
  /** It stops at this estimate, or at this many unknowns. */
  readonly below: number;
  readonly unknowns: number;
}

/** Its `strains` are the means of a periodic body. */
export interface BodyLoad extends LoadBlock {
  readonly conditions: readonly Condition[];
  /** Steps of this root mean square displacement, with the load as an unknown. */
  readonly arc?: { readonly length?: number };
  readonly adapt?: Adaptivity;
}

export interface Probe {
  readonly how:
    | "point"
    | "support"
    | "integral"
    | "mean"
    | "maximum"
    | "minimum";
  readonly place: Place;
  /** Whether it is taken over facets and not over cells. */
  readonly surface: boolean;
  /** One for each of its columns. */
  readonly values: readonly Formula[];
  /** The pointwise columns that they read. */
  readonly reads: readonly number[];
}

/** A solution that is known. Tensors are `space` × `space`, row by row. */
export interface Exact {
  readonly u: readonly Formula[];
  readonly gradient: readonly Formula[];
  readonly pressure?: Formula;
  /** By material: σ in Voigt order, or P. */
  readonly stress: readonly (readonly Formula[])[];
}

export interface BodyStudy extends Common, BodyMeasures {
  readonly kind: "body";
  readonly mesh: MeshSource;
  readonly meshSpan: Span;
  /** Moves the mesh's nodes. */
  readonly map?: readonly Formula[];
  /** If the study looks for the best shape of its mesh. */
  readonly shaping?: Shaping;
  readonly space: 2 | 3;
  /** Absent in three dimensions. */
  readonly hypothesis?: Hypothesis;
  readonly family: Family;
  /** `material` indexes `materials`, and is absent for void. */
  readonly phases: readonly Readonly<{ place: Place; material?: number }>[];
  readonly orientations: readonly Readonly<
    { place: Place; spec: Orientation }
  >[];
  /** The second of each pair is a shifted copy of the first. */
  readonly periodic: readonly (readonly [Place, Place])[];
  readonly loads: readonly BodyLoad[];
  readonly probes: readonly Probe[];
  readonly exact?: Exact;
  /** The study is also run on meshes halved up to this many times. */
  readonly refinements: number;
  /** The displacement that the search for the first equilibrium starts from. */
  readonly start?: Readonly<{ values: readonly Formula[]; span: Span }>;
  readonly solver?: "direct" | "suitesparse" | "multigrid" | "flow";
  /** The number of columns that have a value at each point. They follow `t`. */
  readonly pointwise: number;
  /** The results that a sequence of meshes gives: `rate_l2` is that of the column `error_l2`. With `shaping`, its results. */
  readonly rates: readonly string[];
  /** "m", or "" if the mesh has no unit. */
  readonly lengthUnit: string;
  readonly saveEvery: number;
}
