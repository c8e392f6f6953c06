import type { SingleSetup } from "./single/setup.ts";
import type { BuiltKernel } from "../kernel.ts";
import type { Binary } from "../native/binary.ts";
import type { FftwPlans } from "../native/fftw.ts";
import type { Rotation } from "../numerics/rotation.ts";
import type { Grid, Held } from "./grid.ts";
import type { Discretisation } from "./schemes.ts";
import type { FieldComponent } from "../../dsl/update/fields.ts";

/** What decides the code of a cell's loops. Sizes are their arguments. */
export interface CellShape {
  readonly scheme: Discretisation;
  readonly axes: Grid["axes"];
  /** The number of displacement components. */
  readonly displacements: number;
  /** Those, and the electric potential if there is one. */
  readonly components: number;
  readonly hasFields: boolean;
  /** For each strain variable, the entries [component, axis] of the gradient that it adds up. */
  readonly strain: readonly (readonly (readonly [number, number])[])[];
  readonly symmetric: boolean;
  /** Whether one tangent a region does, and none is stored for each point. */
  readonly linear: boolean;
  /** If so, row by row, the entries of the tangent that are zero in every region. */
  readonly vanishing?: readonly boolean[];
}

/** Voxels with the same material and orientation. Void has no material. */
export interface Region {
  readonly material?: number;
  readonly rotation?: Rotation;
}

/** A byte each, where there can be only few regions. */
export type RegionIds = Int32Array | Uint8Array;

export interface CellMaterial {
  readonly kernel: BuiltKernel;
  /** For each number that `observe` returns, the `finish` row that gives it, or −1. */
  readonly columns: readonly number[];
}

/** The displacement-like fields, by their index in `CellSetup.vectors`. */
export const VECTOR = {
  displacement: 0,
  residual: 1,
  search: 2,
  image: 3,
  /** The Newton direction. */
  change: 4,
  committed: 5,
  /** The change of the displacement in the last step. */
  drift: 6,
  /** For schemes at the voxels' centres: the derivative, or the traction, along z. */
  across: 7,
  /** For `regularised`: its forces along z. */
  excess: 8,
  /** The first of five more, for an unsymmetric solve. */
  spare: 9,
} as const;

export const VECTOR_COUNT = VECTOR.spare + 5;

/** Spectra are kept in rings, by the number of the time level. */
export const RINGS = { values: 4, rates: 3 } as const;

export function ringSlot(ring: keyof typeof RINGS, level: number): number {
  return (ring === "rates" ? RINGS.values : 0) +
    (level + RINGS[ring]) % RINGS[ring];
}

/** All that a thread or a rank needs to work on its slab of a cell. Threads share its arrays. */
export interface CellSetup extends CellShape {
  readonly grid: Grid;
  readonly held: Held;
  readonly loops: Binary;
  readonly fftw?: FftwPlans;
  readonly materials: readonly CellMaterial[];
  readonly regions: readonly Region[];
  /** The region of each voxel. */
  readonly regionOf: RegionIds;
  /** All are there, though few are touched. On a rank, each has room for the plane above. */
  readonly vectors: readonly Float64Array[];
  /** One plane for each thread: the forces of its elements on the next slab. A rank has that, and one to receive. */
  readonly halos: readonly Float64Array[];
  /** The strain, the stress and what `observe` returns, each as one number a voxel. */
  readonly fields: readonly Float64Array[];
  /** The states that the last step left, plane by plane, as `slab/points.ts` lays them out. */
  readonly states: Float64Array;
  /** As `moduliWeights` gives them. */
  readonly moduli: readonly (readonly number[])[];
  /** The row of a stored tangent that has each entry of the fourth-order tensor. */
  readonly fourthOrder: readonly number[];
  /** Absent if the cell is solved in double precision throughout. */
  readonly single?: SingleSetup;
  readonly kinetics?: {
    readonly components: readonly FieldComponent[];
    /** Whether the kernels read the gradients, and the gradient energy has no symbol. */
    readonly spatial: boolean;
    readonly uniformMobility: boolean;
    /** As `slab/spectra.ts` uses them. */
    readonly shared: readonly Float64Array[];
    /** The rings of `RINGS`, by block of this process's columns, then by component. */
    readonly spectra: readonly Float64Array[];
    /** Those blocks are from the first up to the second. */
    readonly blocks: readonly [number, number];
  };
}

/** Room before each row of the work array, and past it for a vector to run over. */
export const MARGIN = 8;

/** The quadrature points of a voxel, as coordinates in [−1, 1] along x, y and z. */
export function pointsOf({ scheme, axes }: CellShape): number[][] {
  return axes.reduce<number[][]>((points, axis) => {
    const along = scheme.kind === "element" && axis !== undefined
      ? scheme.points
      : [0];
    return along.flatMap((coordinate) =>
      points.map((point) => [...point, coordinate])
    );
  }, [[]]);
}
