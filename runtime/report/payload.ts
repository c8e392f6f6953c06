import type { Matrix } from "./drawing/directional_modulus.ts";
import type { Column } from "./drawing/plot_layout.ts";
import type { Range } from "./drawing/range.ts";
import type { Cut, Quantity, Relaxation } from "./report_data.ts";

/** Numbers, deflated and in base 64; `pack.ts` describes the two encodings. */
export type Packed =
  | { readonly bytes: number; readonly data: string }
  | { readonly low: number; readonly step: number; readonly data: string };

export interface PackedColumn extends Omit<Column, "values"> {
  readonly values: Packed;
}

export interface PackedSlice extends Quantity {
  readonly categorical: boolean;
  /** The least and the greatest value, or null if the slice is empty. */
  readonly range: readonly [number, number] | null;
  /** The range on nearly all of a body, if the extremes lie far beyond it. */
  readonly bulk?: Range;
  /** An index into the `images` of the section. */
  readonly image: number;
}

export interface PackedCut extends Omit<Cut, "frames"> {
  /** The slices at each of `Fields.frames`. */
  readonly frames: readonly (readonly PackedSlice[])[];
}

export interface Fields {
  readonly names: readonly string[];
  /** A caption for each frame. */
  readonly frames: readonly string[];
  readonly cuts: readonly PackedCut[];
  readonly images: readonly Packed[];
}

/** Vertices in one place are one point, which is stored once. */
export interface PackedGeometry {
  /** The points at rest, an array for each axis. */
  readonly points: readonly Packed[];
  /** The point of each vertex. */
  readonly pointOf: Packed;
  readonly triangles: Packed;
  readonly edges: Packed;
}

export interface PackedMeshFrame {
  readonly caption: string;
  /** An index into `PackedMesh.geometries`. */
  readonly geometry: number;
  /** An index into `PackedMesh.images` for each axis. */
  readonly displacement: readonly number[];
  readonly fields: readonly PackedSlice[];
}

/** How much to magnify the displacement at first, and the room that takes. */
export interface Framing {
  readonly magnification: number;
  /** Along each of three axes, the extent of the body at rest. */
  readonly rest: readonly Range[];
  /** The same, widened to hold every frame at that magnification. */
  readonly swept: readonly Range[];
}

export interface PackedMesh extends Framing {
  readonly space: 2 | 3;
  readonly lengthUnit: string;
  readonly frames: readonly PackedMeshFrame[];
  readonly geometries: readonly PackedGeometry[];
  /** A value for each point where a field is continuous, or else for each vertex. */
  readonly images: readonly Packed[];
}

export interface History {
  readonly columns: readonly PackedColumn[];
  /** Indices into `columns`, for each of the fixed plots. */
  readonly curves: readonly {
    readonly x: number;
    readonly y: readonly number[];
  }[];
}

export interface Surface {
  readonly compliance: Matrix;
  readonly min: number;
  readonly max: number;
}

/** Markers in the unit disc. */
export interface Markers {
  readonly x: Packed;
  readonly y: Packed;
  readonly radius: Packed;
}

/** A node of a laminate's tree, cut to a size that can be read. */
export interface Sketch {
  readonly gradient: readonly number[];
  readonly energy: number;
  /** Of its parent. */
  readonly fraction: number;
  /** Of the whole. */
  readonly share: number;
  readonly normal?: readonly number[];
  /** Without a normal they are a lattice cell's corners, the largest first. */
  readonly layers?: readonly Sketch[];
  /** For a node without layers: its number, and how many leaves it stands for. */
  readonly colour?: number;
  readonly leaves?: number;
}

export interface LaminateFrame {
  readonly caption: string;
  readonly tree: Sketch;
  /** Where this step is in the plot of the energies. */
  readonly mark?: readonly [number, number];
}

export interface PackedRelaxation extends Omit<Relaxation, "frames"> {
  /** A list of `LaminateFrame`, as JSON, deflated and in base 64. */
  readonly frames: string;
}

/** What the script in the page is given, as JSON. */
export interface Payload {
  readonly history?: History;
  readonly fields?: Fields;
  readonly mesh?: PackedMesh;
  readonly mode?: PackedMesh;
  readonly relaxation?: PackedRelaxation;
  readonly surface?: Surface;
  readonly poleFigures?: readonly Markers[];
}
