/**
 * Carries a run's state into a checkpoint, or out of one. Each part of a solver
 * has one method `keep` for both ways, so that the two cannot drift apart. Its
 * names are part of the stored format. One that restores can still be read
 * until the history gives its next row, by a part that must first be built.
 */
export interface Keeper {
  readonly restoring: boolean;
  /** Stores plain data, typed arrays included, and returns it; or returns what was stored. All ranks get rank 0's. */
  value<T>(name: string, present: T): T;
  /** Stores entries of a long array from `first` on, or fills `data` with them. Ranks each give their own part. */
  array(name: string, data: Float64Array, first?: number): void;
}

/** A checkpoint is whole, but does not fit the run that it is to restore. */
export class Misfit extends Error {}

/** Keeps what must not differ between the run that is stored and the one that goes on. */
export function keepFixed(keeper: Keeper, name: string, fact: unknown): void {
  if (JSON.stringify(keeper.value(name, fact)) !== JSON.stringify(fact)) {
    throw new Misfit(`its '${name}' differs from this run's`);
  }
}
