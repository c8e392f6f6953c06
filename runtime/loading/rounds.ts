const MOST_ROUNDS = 30;

/** Alternates equilibrium with searches for better laminates, within one step. */
export class Rounds {
  #count = 0;

  /** A search has taken the potential from `before` to `after`. `scale` is the size of its terms. */
  goOn(before: number, after: number, scale: number): boolean {
    return ++this.#count < MOST_ROUNDS &&
      after < before - 1e-11 * Math.abs(before) - 1e-14 * scale;
  }
}
