/** A uniform phase, or a mixture of finer laminates. Matrices are flat, row by row. */
export interface Laminate {
  /** The mean F; at small strain, the displacement gradient. */
  readonly gradient: readonly number[];
  /** The mean of the leaves' energies. */
  readonly energy: number;
  /** Its share of its parent's volume. */
  readonly fraction: number;
  /** Absent for a leaf. Two, unless they are the corners of a lattice's cell. */
  readonly layers?: readonly Laminate[];
  /** Of the layers, at rest, and of unit length. Absent for the corners of a lattice's cell. */
  readonly normal?: readonly number[];
}

/** The relaxed energy at one gradient. */
export interface Relaxed {
  readonly energy: number;
  /** By the gradient's entries. */
  readonly stress: readonly number[];
  readonly tangent: readonly (readonly number[])[];
  readonly tree: Laminate;
}

/** The uniform phases, each with its share of the whole. */
export function leavesOf(tree: Laminate, share: number = 1): Laminate[] {
  return tree.layers?.flatMap((layer) =>
    leavesOf(layer, share * layer.fraction)
  ) ?? [{ ...tree, fraction: share }];
}

/** How often layers are nested. */
export function orderOf({ layers = [], normal }: Laminate): number {
  return Math.max(0, ...layers.map(orderOf)) + Number(normal !== undefined);
}
