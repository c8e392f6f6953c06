import type { Crystallography } from "../relax/crystallography.ts";
import type { Laminate } from "../relax/laminate.ts";

/** A named quantity. `unit` is an SI symbol such as "Pa", or "" for none. */
export interface Quantity {
  readonly name: string;
  readonly unit: string;
}

/** One scalar field on one cut through a cell. */
export interface Slice {
  readonly quantity: Quantity;
  /** Whether the values are labels (phases, grains) and not magnitudes. */
  readonly categorical: boolean;
  /** Row by row from the lower left corner; NaN where there is no material. */
  readonly values: Float32Array;
}

/** A cut through a cell, with the same fields in every frame. */
export interface Cut {
  /** Names of the horizontal and vertical axes, such as ["x1", "x2"]. */
  readonly axes: readonly [string, string];
  /** Pixels along them. */
  readonly cells: readonly [number, number];
  /** Lengths along them. */
  readonly size: readonly [number, number];
  readonly frames: readonly {
    readonly step: number;
    readonly time: number;
    readonly slices: readonly Slice[];
  }[];
}

/** The visible surface of a body at one step: its cells in 2D, its outside in 3D. */
export interface MeshFrame {
  readonly step: number;
  readonly time: number;
  /** Three numbers for each vertex, at rest. Frames on the same mesh share these three arrays. */
  readonly positions: Float32Array;
  /** Three vertices each, anticlockwise from outside. Cells do not share vertices. */
  readonly triangles: Uint32Array;
  /** Two vertices each: the pieces of the cells' edges. */
  readonly edges: Uint32Array;
  /** Three numbers for each vertex. */
  readonly displacement: Float32Array;
  /** One value for each vertex; the same fields in every frame. */
  readonly fields: readonly Slice[];
}

/** A body as it deforms. */
export interface MeshPicture {
  readonly space: 2 | 3;
  /** "m", or "". */
  readonly lengthUnit: string;
  readonly frames: readonly MeshFrame[];
}

/** Errors or estimates on a sequence of meshes. */
export interface Convergence {
  readonly unknowns: readonly number[];
  readonly series: readonly (Quantity & {
    /** One for each mesh. */
    readonly values: readonly number[];
    /** The order in the cell size. */
    readonly rate: number;
  })[];
}

/** The laminates of an envelope study. Its history has the columns `energy`, `relaxed`, `lower` and `order`. */
export interface Relaxation {
  /** Gradients are `size` × `size`: F if `finite`, else that of the displacement. */
  readonly size: number;
  readonly finite: boolean;
  readonly energyUnit: string;
  readonly frames: readonly {
    readonly step: number;
    readonly time: number;
    readonly tree: Laminate;
  }[];
}

/** The best values that a fit has found, and its curves beside the data. */
export interface FitPicture {
  readonly converged: boolean;
  readonly values: readonly (Quantity & {
    readonly start: number;
    readonly value: number;
    /** NaN where there is none. */
    readonly error: number;
  })[];
  readonly warnings: readonly string[];
  /** `x` and `y` have the model's value at each step. */
  readonly plots: readonly {
    readonly curve: string;
    readonly x: Quantity & { readonly values: readonly number[] };
    readonly y: Quantity & { readonly values: readonly number[] };
    readonly points: readonly {
      readonly step: number;
      readonly value: number;
    }[];
  }[];
}

/** The outcome of one `expect` line. */
export interface CheckedExpectation {
  /** The line as the user wrote it. */
  readonly text: string;
  readonly expected: number;
  /** NaN if the run never reached it. */
  readonly actual: number;
  readonly passed: boolean;
  /** The SI unit of both numbers, if it is known. */
  readonly unit?: string;
}

/** Where one family of crystal directions points, in the sample's frame. */
export interface PoleFigure {
  readonly title: string;
  /** Unit vectors; `weight` is the volume fraction that each stands for. */
  readonly poles: readonly {
    readonly direction: readonly number[];
    readonly weight: number;
  }[];
}

/** All that `report.html` shows. Any text in it may come from a stranger's model. */
export interface ReportData {
  readonly study: string;
  readonly kind: string;
  /** The `##` comment above the study, or "". */
  readonly description: string;
  /** Why the run stopped early, if it did. */
  readonly failure?: string;
  /** Label and value: backend, grid, time taken and so on. */
  readonly facts: readonly (readonly [string, string])[];
  readonly parameters: readonly (Quantity & {
    readonly owner: string;
    readonly values: readonly number[];
  })[];
  /** The columns and rows of `history.csv`. */
  readonly columns: readonly Quantity[];
  readonly rows: readonly (readonly number[])[];
  /** The curves to show first, by column name. */
  readonly curves: readonly {
    readonly x: string;
    readonly y: readonly string[];
  }[];
  readonly expectations: readonly CheckedExpectation[];
  /** Six rows of six in Voigt order 11 22 33 23 13 12, for engineering shears. */
  readonly stiffness?: {
    readonly matrix: readonly (readonly number[])[];
    readonly unit: string;
  };
  readonly cuts: readonly Cut[];
  readonly mesh?: MeshPicture;
  /** One frame: the mode in which a body first loses its stability. */
  readonly mode?: MeshPicture;
  readonly convergence?: Convergence;
  readonly fit?: FitPicture;
  readonly relaxation?: Relaxation;
  readonly crystallography?: Crystallography;
  readonly poleFigures: readonly PoleFigure[];
  readonly source: { readonly file: string; readonly text: string };
}
