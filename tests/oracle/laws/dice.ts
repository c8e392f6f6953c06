import fc from "fast-check";

/** The choices that make one law. They depend on the seed and the law's number alone. */
export class Dice {
  readonly #draw: fc.GeneratorValue;

  constructor(seed: number, index: number) {
    // Neighbouring seeds start fast-check's generator alike, so they are scattered first.
    let mixed = Math.imul(seed, 0x9e3779b1) + index | 0;
    for (const factor of [0x85ebca6b, 0xc2b2ae35]) {
      mixed = Math.imul(mixed ^ mixed >>> 15, factor);
    }
    [this.#draw] = fc.sample(fc.gen(), {
      seed: mixed,
      numRuns: 1,
      unbiased: true,
    });
  }

  integer(min: number, max: number): number {
    return this.#draw(fc.integer, { min, max });
  }

  /** With three digits, as people write numbers. */
  between(low: number, high: number): number {
    return short(low + (high - low) * this.integer(0, 1e6) / 1e6);
  }

  /** Evenly in the logarithm. */
  decades(low: number, high: number): number {
    return short(low * (high / low) ** (this.integer(0, 1e6) / 1e6));
  }

  chance(probability: number): boolean {
    return this.integer(0, 999) < 1000 * probability;
  }

  pick<T>(...options: T[]): T {
    return options[this.integer(0, options.length - 1)];
  }
}

export function short(value: number): number {
  return Number(value.toPrecision(3));
}
